"""pyMOR's side of rows M1 to M6. Each workload has a twin of the same name in ../ours."""

from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np
from protocol import Report, measurement, request, send, timed
from pymor.algorithms.preassemble import preassemble
from pymor.basic import (
    CoerciveRBReductor,
    ExpressionFunction,
    ExpressionParameterFunctional,
    RectGrid,
    StationaryModel,
    burgers_problem_2d,
    discretize_instationary_fv,
    discretize_stationary_cg,
    pod,
    rb_greedy,
    set_log_levels,
    thermal_block_problem,
)
from pymor.discretizers.builtin.grids.boundaryinfos import EmptyBoundaryInfo


def fingerprint(values: np.ndarray, points: np.ndarray) -> list[float]:
    """Numbers that tell fields apart, mirrored ones too, whatever the order of their unknowns."""
    weights = np.exp(points[:, 0] + points[:, 1] / 2)
    return [len(values), float(np.linalg.norm(values)), float(values.max()), float(values @ weights)]


def thermal_block() -> Report:
    def discretize() -> tuple[StationaryModel, dict[str, Any]]:
        problem = thermal_block_problem((2, 2))
        fom, data = discretize_stationary_cg(problem, diameter=1 / request["cells"], preassemble=request["products"])
        return fom if request["products"] else StationaryModel(preassemble(fom.operator), preassemble(fom.rhs)), data

    (fom, data), setup = timed(discretize)

    def solve(diffusion: list[float]) -> Report:
        mu = fom.parameters.parse(diffusion)
        u, seconds = timed(lambda: fom.solve(mu))
        result = measurement(seconds, 0)
        load = fom.rhs.as_vector(mu)
        result["error"] = float((fom.operator.apply(u, mu) - load).norm()[0] / load.norm()[0])
        return result | {"answer": fingerprint(u.to_numpy().ravel(), data["grid"].centers(2))}

    first, *further = map(solve, request["diffusions"])
    first["seconds"] += setup
    return {"first": first, "further": further[-1] | {"seconds": median(run["seconds"] for run in further)}}


def greedy() -> Report:
    def reduce() -> tuple[Any, ...]:
        problem = thermal_block_problem((3, 2), (0.1, 1))
        fom, _ = discretize_stationary_cg(problem, diameter=1 / 100)
        bound = ExpressionParameterFunctional("min(diffusion)", fom.parameters)
        reductor = CoerciveRBReductor(
            fom, product=fom.h1_0_semi_product, coercivity_estimator=bound, check_orthonormality=False
        )
        training = problem.parameter_space.sample_uniformly(request["grid"])
        return fom, reductor, rb_greedy(fom, reductor, training, max_extensions=request["vectors"])

    (fom, reductor, result), seconds = timed(reduce)
    rom, estimates = result["rom"], result["max_errs"]
    offline = measurement(seconds, estimates[request["vectors"] - 1], answer=[float(estimates[0])])

    mu = fom.parameters.parse(request["test"])
    error = (fom.solve(mu) - reductor.reconstruct(rom.solve(mu))).norm(fom.h1_0_semi_product)[0]
    bound = float(np.ravel(rom.estimate_error(mu))[0])
    random = np.random.default_rng(1)

    def online(call: Callable[[Any], object]) -> Report:
        def batch() -> float:
            mus = [rom.parameters.parse(values) for values in random.uniform(0.1, 1, (request["calls"], 6))]
            return timed(lambda: [call(mu) for mu in mus])[1] / len(mus)

        return measurement(median(batch() for _ in range(request["batches"])), error, bound=bound)

    return {
        "offline": offline,
        "solve": online(rom.solve),
        "estimate": online(lambda mu: rom.compute(solution=True, solution_error_estimate=True, mu=mu)),
    }


def snapshots_pod() -> Report:
    fom, data = discretize_stationary_cg(thermal_block_problem((1, 1)), diameter=1 / request["cells"])
    x, y = np.pi * data["grid"].centers(2).T
    waves = request["waves"]
    along_x, along_y = ({k: np.sin(k * axis) for k in range(1, 16)} for axis in (x, y))
    values = np.empty((len(waves), len(x)))
    for row, (k, m, amplitude) in zip(values, waves, strict=True):
        row[:] = amplitude * along_x[k] * along_y[m]
    values -= 2 * values.mean(axis=0)
    snapshots = fom.solution_space.from_numpy(values.T)

    def decompose(product: Any, exact: list[float]) -> Report:
        (modes, singular_values), seconds = timed(lambda: pod(snapshots, product=product, modes=len(exact)))
        result = measurement(seconds, 0)
        skew = np.abs(modes.gramian(product) - np.eye(len(exact))).max()
        return result | {"error": float(max(skew, np.abs(singular_values / exact - 1).max()))}

    return {
        "euclidean": decompose(None, request["euclidean"]),
        "h1": decompose(fom.h1_0_semi_product, request["h1"]),
    }


def burgers() -> Report:
    problem = burgers_problem_2d()
    if drift := request["drift"]:
        flux, speed = (
            ExpressionFunction(f"({text}) * [1.0, 1.0]", 1, {"exponent": 1})
            for text in (
                f"abs(x[0])**exponent[0] + {drift} * x[0]",
                f"exponent[0] * abs(x[0])**(exponent[0] - 1) * sign(x[0]) + {drift}",
            )
        )
        problem = problem.with_stationary_part(nonlinear_advection=flux, nonlinear_advection_derivative=speed)
    grid = RectGrid(request["cells"], problem.stationary_part.domain.domain, True, True)
    fom, _ = discretize_instationary_fv(
        problem, grid=grid, boundary_info=EmptyBoundaryInfo(grid), num_flux=request["flux"], nt=request["steps"]
    )
    states, seconds = timed(lambda: fom.solve(request["exponent"]))
    last = states[-1].to_numpy().ravel()
    return {"solve": measurement(seconds, abs(2 * last.mean() - 1), answer=fingerprint(last, grid.centers(0)))}


set_log_levels({"pymor": "ERROR"})
workloads = {"thermal-block": thermal_block, "greedy": greedy, "pod": snapshots_pod, "burgers": burgers}
send(workloads[request["workload"]]())
