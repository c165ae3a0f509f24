"""Writes the exact finite element solutions of a parametric NeuROM job, by a solver that shares nothing with mor."""

import sys
from collections.abc import Callable

import numpy as np
from protocol import request, send

sys.path.insert(0, request["reference"])
import fe_oracle as oracle  # noqa: E402

WEIGHT = 9.81e-6

mesh = oracle.read_msh(request["mesh"])
dimension = mesh.nodes.shape[1]
lame = oracle.lame(1.0, request["nu"])
held = [(tag, component, 0.0) for tag in request["clamped"] for component in range(dimension)]


def gravity(theta: float) -> np.ndarray:
    return WEIGHT * np.array([np.sin(theta), -np.cos(theta), 0.0])[:dimension]


def angle_stiffness() -> Callable[[float, float], np.ndarray]:
    # The solution is linear in the load and in 1 / E, so two solves give all of them.
    down, sideways = (oracle.solve_linear(mesh, *lame, held, gravity(theta))[0] for theta in (0.0, np.pi / 2))
    return lambda young, theta: (np.cos(theta) * down + np.sin(theta) * sideways) / young


def saint_venant_kirchhoff() -> Callable[[float, float], np.ndarray]:
    return lambda young, theta: oracle.solve_svk(mesh, *lame, held, gravity(theta), young)[0]


def bi_stiffness() -> Callable[[float, float], np.ndarray]:
    x = mesh.nodes[mesh.cells, 0].mean(axis=1)
    base = request["base"]
    return lambda step, at: oracle.solve_linear(mesh, *lame, held, gravity(0.0), base + step * (x >= at))[0]


problems = {"AngleStiffness": angle_stiffness, "AngleStiffnessKSV": saint_venant_kirchhoff, "BiStiffness": bi_stiffness}
solve = problems[request["problem"]]()
np.array([solve(*sample) for sample in request["samples"]]).tofile(request["values"])
send({})
