"""Capacities and the shortest reach: their growth, and their time beside spopt.

Usage: python3 benches/capacity.py capacity        100,000 clients and 10,000 candidates, and a tenth of that
       python3 benches/capacity.py reach           100 centres for a million points, even and in towns
       python3 benches/capacity.py spopt FILE.csv  San Francisco's distances, beside PCenter and capacitated LSCP

It needs fpls-par on the path, and for the last spopt and pandas. Our times are those of the whole process.
"""

import math
import random
import sys
import time
from pathlib import Path
from statistics import median
from typing import Any

from ground import RUNS, in_scratch_folder, run

IN_REACH = 100
CAPACITY = 25


def write_points(name: str, places: list[tuple[float, float]]) -> None:
    rows = (f"{name[0]}{at},{x:.3f},{y:.3f}\n" for at, (x, y) in enumerate(places))
    Path(name).write_text("id,x,y\n" + "".join(rows))


def even(count: int, side: float) -> list[tuple[float, float]]:
    return [(random.uniform(0, side), random.uniform(0, side)) for _ in range(count)]


def in_towns(count: int, side: float) -> list[tuple[float, float]]:
    towns = [(x, y, random.uniform(0.002, 0.02) * side) for x, y in even(60, side)]
    drawn = random.choices(towns, k=count)
    return [(random.gauss(x, spread), random.gauss(y, spread)) for x, y, spread in drawn]


def capacity() -> None:
    for clients in (10_000, 100_000):
        side = math.sqrt(clients * math.pi / IN_REACH) * 100
        write_points("homes.csv", even(clients, side))
        write_points("sites.csv", even(clients // 10, side))
        question = "solve homes.csv --candidates sites.csv --radius 100 --skip-unreachable"
        first, _, _ = run(f"{question} --capacity {CAPACITY} --time-limit 0")
        _, memory, plan = run(f"{question} --capacity {CAPACITY} --time-limit 30", 1)
        size, bound = plan["size"], plan["lower_bound"]
        print(
            f"{clients} clients: first in {first:.2f} s; then {size}, bound {bound}, {memory:.0f} MiB"
        )


def reach() -> None:
    for places in (even, in_towns):
        write_points("points.csv", places(1_000_000, 100_000))
        seconds, memory, plan = run("solve points.csv --shortest-reach --budget 100 -t 60", 1)
        found, bound = plan["reach"], plan["reach_bound"]
        excess = f"{found / bound - 1:.1%} above {bound:.0f}"
        print(f"{places.__name__}: {found:.0f}, {excess}, in {seconds:.1f} s and {memory:.0f} MiB")


def beside_spopt(path: Path) -> None:
    import pandas
    import pulp
    from spopt.locate import LSCP, PCenter

    def theirs(is_centre: bool) -> tuple[float, float]:
        start, table = time.perf_counter(), pandas.read_csv(path)
        matrix = table.pivot_table("distance", "DestinationName", "name").to_numpy()
        demands = table.groupby("DestinationName")["demand"].first().to_numpy()
        capacities: Any = pandas.Series([120_000] * matrix.shape[1]).to_numpy()
        if is_centre:
            model = PCenter.from_cost_matrix(matrix, p_facilities=4)
        else:
            model = LSCP.from_cost_matrix(
                matrix, 5000, demand_quantity_arr=demands, facility_capacity_arr=capacities
            )
        solved = model.solve(pulp.PULP_CBC_CMD(msg=False), results=False)
        return time.perf_counter() - start, solved.problem.objective.value()

    question = f"exact {path} --columns name,DestinationName --candidates-in name"
    for key, flags in [
        ("reach", "--max distance=30000 --shortest-reach --budget 4"),
        ("size", "--max distance=5000 --demand demand --capacity 120000"),
    ]:
        ours, _, plan = run(f"{question} {flags}")
        runs = [theirs(key == "reach") for _ in range(RUNS)]
        seconds = median(seconds for seconds, _ in runs)
        print(f"{key}: {plan[key]} in {ours:.3f} s; spopt {runs[0][1]} in {seconds:.3f} s")


def main() -> None:
    job, paths = sys.argv[1:2], [Path(path).resolve() for path in sys.argv[2:]]
    random.seed(1)
    with in_scratch_folder():
        if job == ["spopt"] and paths:
            beside_spopt(paths[0])
        elif job in (["capacity"], ["reach"]):
            capacity() if job == ["capacity"] else reach()
        else:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
