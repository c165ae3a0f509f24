"""Writes the exact finite element solutions of a parametric NeuROM job, by a solver that shares nothing with mor."""

from collections.abc import Callable

import numpy as np
from elasticity import Body
from protocol import request, send

WEIGHT = 9.81e-6

body = Body(request["mesh"], request["nu"], request["clamped"])


def gravity(theta: float) -> np.ndarray:
    return WEIGHT * np.array([np.sin(theta), -np.cos(theta), 0.0])[: body.dimension]


def angle_stiffness() -> Callable[[float, float], np.ndarray]:
    # The solution is linear in the load and in 1 / E, so two solves give all of them.
    down, sideways = (body.solve_linear(1.0, gravity(theta)) for theta in (0.0, np.pi / 2))
    return lambda young, theta: (np.cos(theta) * down + np.sin(theta) * sideways) / young


def saint_venant_kirchhoff() -> Callable[[float, float], np.ndarray]:
    return lambda young, theta: body.solve_saint_venant_kirchhoff(young, gravity(theta))


def bi_stiffness() -> Callable[[float, float], np.ndarray]:
    x = body.nodes[body.cells, 0].mean(axis=1)
    base = request["base"]
    return lambda step, at: body.solve_linear(base + step * (x >= at), gravity(0.0))


problems = {"AngleStiffness": angle_stiffness, "AngleStiffnessKSV": saint_venant_kirchhoff, "BiStiffness": bi_stiffness}
solve = problems[request["problem"]]()
np.array([solve(*sample) for sample in request["samples"]]).tofile(request["values"])
send({})
