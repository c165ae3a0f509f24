"""How a Python script talks to the harness: a JSON request as its argument, and a JSON report in a file."""

import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
Report = dict[str, Any]

request: dict[str, Any] = json.loads(sys.argv[1])


def timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.perf_counter()
    result = work()
    return result, time.perf_counter() - start


def peak_megabytes() -> float:
    # On Linux, getrusage also counts the parent's memory at the time of the fork.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def measurement(seconds: float, error: float, **details: Any) -> Report:
    return {"seconds": seconds, "error": float(error), "megabytes": peak_megabytes(), **details}


def send(report: Report) -> None:
    Path(request["report"]).write_text(json.dumps(report, allow_nan=False))
