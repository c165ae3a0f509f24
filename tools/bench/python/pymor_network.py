"""pyMOR's side of row M7: POD-NN. Its twin is ../ours/network.mjs."""

import numpy as np
import torch  # noqa: F401 (loaded before the clock starts, as every import is)
from protocol import measurement, request, send, timed
from pymor.basic import (
    ExpressionFunction,
    LincombFunction,
    ProjectionParameterFunctional,
    RectDomain,
    StationaryProblem,
    discretize_stationary_cg,
    set_log_levels,
)
from pymor.reductors.neural_network import NeuralNetworkReductor


def affine(slope: str, constant: str) -> LincombFunction:
    return LincombFunction(
        [ExpressionFunction(slope, 2), ExpressionFunction(constant, 2)], [ProjectionParameterFunctional("mu"), 1.0]
    )


set_log_levels({"pymor": "ERROR"})
problem = StationaryProblem(
    domain=RectDomain(),
    diffusion=affine("1 - x[0]", "x[0]"),
    rhs=affine("10", "0.1"),
    dirichlet_data=affine("2 * x[0]", "0.5"),
)
fom, _ = discretize_stationary_cg(problem, diameter=1 / request["cells"])
training, validation, test = (
    [fom.parameters.parse(value) for value in request[name]] for name in ("training", "validation", "test")
)


def reduce() -> tuple[NeuralNetworkReductor, object]:
    reductor = NeuralNetworkReductor(fom, training, validation, l2_err=request["l2Err"], ann_mse=request["annMse"])
    return reductor, reductor.reduce(restarts=request["restarts"])


(reductor, rom), seconds = timed(reduce)
result = measurement(seconds, 0, modes=len(reductor.reduced_basis))
exact = [fom.solve(mu) for mu in test]
errors = [(u - reductor.reconstruct(rom.solve(mu))).norm()[0] / u.norm()[0] for u, mu in zip(exact, test, strict=True)]
send({"reduce": result | {"error": float(np.mean(errors)), "answer": [exact[0].dim, float(exact[0].norm()[0])]}})
