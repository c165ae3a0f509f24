"""Elasticity on linear triangles (plane strain) and tetrahedra. It judges both sides, and shares no code with either.

The formulation is total Lagrangian: F = I + grad u, the Green strain E = (F^T F - I) / 2, and the stress
S = lambda tr(E) I + 2 mu E of Saint Venant and Kirchhoff. Its tangent at u = 0 is linear elasticity.
"""

import math

import meshio
import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import splu

SIMPLICES = {2: "triangle", 3: "tetra"}
LOAD_STEPS = 4
NEWTON_STEPS = 30


class Body:
    """The mesh in a Gmsh file of version 2.2, held at the boundary groups `clamped`."""

    def __init__(self, file: str, poisson: float, clamped: list[int]) -> None:
        mesh = meshio.read(file, file_format="gmsh")
        self.dimension = d = max(block.dim for block in mesh.cells)
        self.nodes = mesh.points[:, :d]
        # The file lists a cell once for each group that it is in.
        self.cells = np.unique(mesh.cells_dict[SIMPLICES[d]], axis=0)
        # For a Young's modulus of 1.
        self.lam = poisson / ((1 + poisson) * (1 - 2 * poisson))
        self.mu = 1 / (2 * (1 + poisson))

        edges = self.nodes[self.cells[:, 1:]] - self.nodes[self.cells[:, :1]]
        self.volumes = np.abs(np.linalg.det(edges)) / math.factorial(d)
        inner = np.linalg.inv(edges).transpose(0, 2, 1)
        # Of the barycentric coordinates, which sum to 1: (cell, corner, direction).
        self.gradients = np.concatenate([-inner.sum(axis=1, keepdims=True), inner], axis=1)
        self.dofs = (d * self.cells[:, :, None] + np.arange(d)).reshape(len(self.cells), -1)

        free = np.zeros(self.nodes.shape, dtype=bool)
        free[self.cells] = True
        for block, tags in zip(mesh.cells, mesh.cell_data["gmsh:physical"], strict=True):
            if block.dim == d - 1:
                free[block.data[np.isin(tags, clamped)]] = False
        self.free = np.flatnonzero(free)

    def solve_linear(self, young: float | np.ndarray, force: np.ndarray) -> np.ndarray:
        """The displacement under a force per volume. `young` may have a value for each cell."""
        _, stiffness = self.linearize(np.zeros(self.nodes.shape), young)
        return self.solve(stiffness, self.load(force))

    def solve_saint_venant_kirchhoff(self, young: float, force: np.ndarray) -> np.ndarray:
        """Newton's method. The load comes on in steps, to stay on the branch that starts at rest."""
        u = np.zeros(self.nodes.shape)
        for step in range(1, LOAD_STEPS + 1):
            load = self.load(force * step / LOAD_STEPS)
            for _ in range(NEWTON_STEPS):
                internal, tangent = self.linearize(u, young)
                change = self.solve(tangent, load - internal)
                u += change
                if np.linalg.norm(change) <= (1e-10 if step == LOAD_STEPS else 1e-2) * np.linalg.norm(u):
                    break
            else:
                raise RuntimeError(f"Newton's method does not converge for E = {young} and the force {force}.")
        return u

    def linearize(self, u: np.ndarray, young: float | np.ndarray) -> tuple[np.ndarray, csr_array]:
        """The internal forces at `u`, and their derivative."""
        identity, G = np.eye(self.dimension), self.gradients
        F = identity + np.einsum("cai,caj->cij", u[self.cells], G)
        E = (F.transpose(0, 2, 1) @ F - identity) / 2
        S = self.lam * np.einsum("cii->c", E)[:, None, None] * identity + 2 * self.mu * E
        FG = np.einsum("cij,caj->cai", F, G)
        forces = np.einsum("cij,caj->cai", F @ S, G)
        tangents = (
            np.einsum("cab,ik->caibk", G @ S @ G.transpose(0, 2, 1), identity)
            + self.lam * np.einsum("cai,cbk->caibk", FG, FG)
            + self.mu * np.einsum("cbi,cak->caibk", FG, FG)
            + self.mu * np.einsum("cab,cik->caibk", G @ G.transpose(0, 2, 1), F @ F.transpose(0, 2, 1))
        )
        weights = young * self.volumes
        size, width = self.nodes.size, self.dofs.shape[1]
        places = (np.repeat(self.dofs, width, axis=1).ravel(), np.tile(self.dofs, width).ravel())
        values = (weights[:, None] * tangents.reshape(len(weights), -1)).ravel()
        return self.gather(weights[:, None, None] * forces), coo_array((values, places), shape=(size, size)).tocsr()

    def load(self, force: np.ndarray) -> np.ndarray:
        corners = self.dimension + 1
        return self.gather(np.outer(self.volumes / corners, np.tile(force, corners)))

    def gather(self, of_cells: np.ndarray) -> np.ndarray:
        return np.bincount(self.dofs.ravel(), of_cells.ravel(), minlength=self.nodes.size)

    def solve(self, matrix: csr_array, rhs: np.ndarray) -> np.ndarray:
        block = matrix[self.free][:, self.free].tocsc()
        factor = splu(block, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
        u = np.zeros(self.nodes.size)
        u[self.free] = factor.solve(rhs[self.free])
        return u.reshape(self.nodes.shape)
