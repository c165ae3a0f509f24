"""Turns the block's mesh into the arrays that the peers read, and picks the nodes at which answers are compared."""

import meshio
import numpy as np
from protocol import request, send

mesh = meshio.read(request["mesh"], file_format="gmsh")
nodes = mesh.points
tip = np.linalg.norm(nodes - request["tip"], axis=1).argmin()
probes = np.concatenate([[tip], np.arange(0, len(nodes), 20)])
# meshio orders the nodes of a cell as VTK does, and so does CalculiX.
cells = mesh.cells_dict["tetra10"]
vertices, corners = np.unique(cells[:, :4], return_inverse=True)
with open(request["arrays"], "wb") as file:
    np.savez(file, nodes=nodes, cells=cells, vertices=vertices, corners=corners.reshape(-1, 4), probes=probes)
send({})
