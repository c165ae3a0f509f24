"""The block by CalculiX, in the working folder. Only the process `ccx` is measured."""

import re
import resource
import subprocess
from pathlib import Path

import numpy as np
from protocol import request, send, timed

arrays = np.load(request["arrays"])
nodes, probes = arrays["nodes"], arrays["probes"]
(case,) = request["cases"]
weight = np.linalg.norm(case["force"])

# A field of the deck holds at most 20 characters.
deck = [
    "*NODE",
    *(f"{k}, {x:.13e}, {y:.13e}, {z:.13e}" for k, (x, y, z) in enumerate(nodes, 1)),
    "*ELEMENT, TYPE=C3D10, ELSET=BODY",
    *(", ".join(map(str, [k, *cell])) for k, cell in enumerate(arrays["cells"] + 1, 1)),
    "*NSET, NSET=WALL",
    *map(str, np.flatnonzero(np.isclose(nodes[:, 0], 0)) + 1),
    "*NSET, NSET=PROBES",
    *map(str, np.unique(probes) + 1),
    "*MATERIAL, NAME=SOLID",
    f"*ELASTIC\n{case['moduli'][0]}, {case['nu']}",
    "*DENSITY\n1.",
    "*SOLID SECTION, ELSET=BODY, MATERIAL=SOLID",
    "*BOUNDARY\nWALL, 1, 3",
    "*STEP\n*STATIC",
    f"*DLOAD\nBODY, GRAV, {weight}, " + ", ".join(str(component / weight) for component in case["force"]),
    "*NODE PRINT, NSET=PROBES\nU",
    "*END STEP",
]
Path("block.inp").write_text("\n".join(deck) + "\n")

run, seconds = timed(lambda: subprocess.run(["ccx", "block"], capture_output=True, text=True, check=True))
# It ends with status 0 after most of its errors.
if "*ERROR" in run.stdout:
    raise RuntimeError(" ".join(run.stdout[run.stdout.index("*ERROR") :].split())[:200])

rows = [line.split() for line in Path("block.dat").read_text().splitlines()]
displacements = {int(row[0]): row[1:] for row in rows if len(row) == 4}
np.array([displacements[node + 1] for node in probes], dtype=float).tofile(request["values"])
megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6
send(
    {
        "seconds": seconds,
        "megabytes": megabytes,
        "versions": {"CalculiX": re.search(r"Version ([\d.]+)", run.stdout)[1]},
    }
)
