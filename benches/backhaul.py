"""Dominating trees: the published graphs, and growth on points.

Usage: python3 benches/backhaul.py proofs FILE...   30 s of `exact` on each table, whose costs are in `length`
       python3 benches/backhaul.py growth           100,000 unit-disk points, and a tenth of that

It needs fpls-par on the path. Our times are those of the whole process.
"""

import math
import random
import sys
from pathlib import Path
from typing import Any

from capacity import even, write_points

from ground import in_scratch_folder, run

DEGREE = 15


def outcome(plan: dict[str, Any]) -> str:
    return f"{plan['cost']:.2f}, with a gap of {1 - plan['cost_bound'] / plan['cost']:.1%}"


def proofs(paths: list[Path]) -> None:
    for path in paths:
        seconds, _, plan = run(f"exact {path} --link-cost length --time-limit 30", 1)
        print(f"{path.name}: {outcome(plan)}, in {seconds:.2f} s", flush=True)


def growth() -> None:
    for count in (10_000, 100_000):
        write_points("points.csv", even(count, math.sqrt(count * math.pi / DEGREE) * 100))
        question = "solve points.csv --radius 100 --link-price 1 --components largest"
        first, _, _ = run(f"{question} --time-limit 0")
        _, memory, plan = run(f"{question} --time-limit 30", 1)
        print(f"{count} points: first in {first:.2f} s; then {outcome(plan)}, {memory:.0f} MiB")


def main() -> None:
    job, paths = sys.argv[1:2], [Path(path).resolve() for path in sys.argv[2:]]
    random.seed(1)
    with in_scratch_folder():
        if job == ["proofs"] and paths:
            proofs(paths)
        elif job == ["growth"]:
            growth()
        else:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
