"""Runs one job as NeuROM's command does, stops the clock where training ends, and evaluates the trained model."""

import gc
import io
import os
import sys
import time
from contextlib import redirect_stdout, suppress
from typing import Any

from protocol import Report, peak_megabytes, request, send


class Trained(BaseException):
    """Leaves NeuROM before its plots and exports, some of which need LaTeX or a display."""


class Watcher(io.StringIO):
    """Standard output, which tells when training is over. The models are collected while they are still alive."""

    report: Report
    objects: list[Any]

    def write(self, text: str) -> int:
        if "POST-PROCESSING" not in text:
            return len(text)
        self.report = {"finished": time.time(), "cpuSeconds": time.process_time(), "megabytes": peak_megabytes()}
        self.objects = gc.get_objects()
        raise Trained


def instances(objects: list[Any], name: str) -> list[Any]:
    return [item for item in objects if type(item).__name__ == name and type(item).__module__.startswith("neurom")]


def study(objects: list[Any]) -> Report:
    """Writes the displacement at every node of the finest mesh, for each sample."""
    import numpy as np
    import torch

    model = max(instances(objects, "NeuROM"), key=lambda rom: rom.Space_modes[0].mesh.NNodes)
    model.eval()
    nodes = torch.tensor(np.array(model.Space_modes[0].mesh.Nodes)[:, 1 : 1 + request["dimension"]])
    samples = torch.tensor(request["samples"], dtype=torch.float64)
    with torch.no_grad():
        # The result is indexed (component, point, first parameter, second parameter).
        grid = model(nodes, [samples[:, :1], samples[:, 1:]])
    grid.diagonal(dim1=2, dim2=3).permute(2, 1, 0).numpy().tofile(request["values"])
    return {"modes": int(model.n_modes_truncated)}


def bar(objects: list[Any]) -> Report:
    """Writes the displacement at the points."""
    import torch

    (model,) = instances(objects, "MeshNN_1D")
    model.eval()
    points = torch.tensor(request["points"], dtype=torch.float64)
    cells = torch.tensor(model.mesh.GetCellIds(points), dtype=torch.int)
    model(points, cells).detach().numpy().tofile(request["values"])
    return {}


def plate(objects: list[Any]) -> Report:
    """Reports the area and the displacement gradient of each triangle."""
    import torch

    (model,) = instances(objects, "MeshNN_2D")
    model.train()
    displacement, centroids, areas = model()
    rows = [torch.autograd.grad(part.sum(), centroids, retain_graph=True)[0] for part in displacement]
    return {"areas": areas.abs().flatten().tolist(), "gradients": torch.cat(rows, dim=1).tolist()}


def main() -> None:
    watcher = Watcher()
    # NeuROM reads its arguments when it is imported.
    sys.argv = ["neurom", "-cf", request["job"]]
    with redirect_stdout(watcher), suppress(Trained):
        import neurom

        neurom.main()
    evaluate = {"study": study, "bar": bar, "plate": plate}[request["kind"]]
    send({**watcher.report, **evaluate(watcher.objects)})
    # Tearing down PyTorch takes seconds, and nothing is left to save.
    os._exit(0)


main()
