"""The block by FEniCSx and MUMPS: one solve for each of the request's cases, written at the probes."""

import time

import basix.ufl
import dolfinx
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI
from protocol import peak_megabytes, request, send

arrays = np.load(request["arrays"])
nodes = arrays["nodes"]
geometry = ufl.Mesh(basix.ufl.element("Lagrange", "tetrahedron", 1, shape=(3,)))
domain = mesh.create_mesh(MPI.COMM_SELF, cells=arrays["corners"], e=geometry, x=nodes[arrays["vertices"]])

V = fem.functionspace(domain, ("Lagrange", 2, (3,)))
young = fem.Function(fem.functionspace(domain, ("DG", 0)))
poisson = fem.Constant(domain, 0.3)
force = fem.Constant(domain, np.zeros(3))
u, v = ufl.TrialFunction(V), ufl.TestFunction(V)
strain = ufl.sym(ufl.grad(u))
stress = young / (1 + poisson) * (strain + poisson / (1 - 2 * poisson) * ufl.tr(strain) * ufl.Identity(3))

wall = mesh.locate_entities_boundary(domain, 2, lambda x: np.isclose(x[0], 0))
problem = LinearProblem(
    ufl.inner(stress, ufl.grad(v)) * ufl.dx,
    ufl.dot(force, v) * ufl.dx,
    bcs=[fem.dirichletbc(np.zeros(3), fem.locate_dofs_topological(V, 2, wall), V)],
    petsc_options_prefix="block_",
    petsc_options={
        "ksp_type": "preonly",
        "pc_type": "cholesky",
        "pc_factor_mat_solver_type": "mumps",
        "ksp_error_if_not_converged": True,
    },
    jit_options={"cache_dir": request["forms"]},
)


def solve(case: dict) -> np.ndarray:
    moduli = np.array(case["moduli"], dtype=float)
    young.interpolate(lambda x: moduli[(len(moduli) * x[0] / nodes[:, 0].max()).astype(int)])
    poisson.value = case["nu"]
    force.value[:] = case["force"]
    return problem.solve().x.array.reshape(-1, 3).copy()


solutions = [solve(case) for case in request["cases"]]
report = {"finished": time.time(), "megabytes": peak_megabytes(), "versions": {"FEniCSx": dolfinx.__version__}}

if solutions:
    places = V.tabulate_dof_coordinates()
    points = nodes[arrays["probes"]]
    dofs = [((places - point) ** 2).sum(axis=1).argmin() for point in points]
    np.array([points, *(solution[dofs] for solution in solutions)]).tofile(request["values"])
    report["residual"] = (problem.A @ problem.x - problem.b).norm() / problem.b.norm()
send(report)
