"""Measures lacevm beside the PyPI package `copperlace`, in one process and on one thread.

Install both, lacevm from an optimised build. Each figure is the best of many short rounds that alternate.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import copperlace

import lacevm

WORKLOADS = Path(__file__).parents[2] / "benches/workloads"
OPTIONS: dict[str, dict[str, Any]] = {"story": {}, "names": {}, "logs": {}, "query": {"max_recursion_depth": 6}}
ROUNDS = 30


def measure(name: str, options: dict[str, Any]) -> list[float]:
    """Nanoseconds an item: copperlace, then lacevm's single calls, list and table."""
    path = WORKLOADS / f"{name}.conf"
    rival, program = copperlace.Copperlace.from_file(path), lacevm.compile_file(path)

    def calls(renderer: Any) -> Callable[[int], object]:
        if options:
            return lambda count: [renderer.render("origin", **options) for _ in range(count)]
        return lambda count: [renderer.render("origin") for _ in range(count)]

    # copperlace has no batches, so its loop is the baseline for all. The counts make rounds of about equal length.
    runs: list[tuple[int, Callable[[int], object]]] = [
        (500, calls(rival)),
        (10_000, calls(program)),
        (20_000, lambda count: program.batch("origin", count=count, threads=1, **options)),
        (20_000, lambda count: program.batch_arrow("origin", count=count, threads=1, **options)),
    ]
    rounds = [[time_one(count, run) for count, run in runs] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def time_one(count: int, run: Callable[[int], object]) -> float:
    start = time.perf_counter_ns()
    run(count)
    return (time.perf_counter_ns() - start) / count


def main() -> None:
    print(f"{'ns an item':10}{'copperlace':>12}{'render':>16}{'batch':>16}{'batch_arrow':>16}")
    for name in sys.argv[1:] or OPTIONS:
        rival, *ours = measure(name, OPTIONS.get(name, {}))
        print(f"{name:10}{rival:12.0f}" + "".join(f"{nanos:8.0f}{rival / nanos:7.1f}x" for nanos in ours))


if __name__ == "__main__":
    main()
