"""Seconds to a proof with random costs, beside the textbook model in CP-SAT and in HiGHS.

Usage: python3 benches/rivals.py [SEED]   (needs fpls_par, networkx, ortools and highspy)

Each solver has one thread, and a process of its own. The rivals are timed only while they solve. Where
the set must be connected, they solve again and again, with a cut around each piece of their last answer.
"""

import multiprocessing
import random
import sys
import time
from collections.abc import Callable, Iterator
from typing import Literal

import networkx as nx

LIMIT = 20.0
Problem = Literal["plain", "weakly-connected", "connected"]
# Takes more rows and the seconds that are left, and gives an optimal choice if it proves one.
Solver = Callable[[list[set[int]], float], set[int] | None]


def questions(seed: int) -> Iterator[tuple[Problem, str, "nx.Graph[int]"]]:
    def grid(side: int) -> tuple[str, "nx.Graph[int]"]:
        return f"grid of side {side}", nx.convert_node_labels_to_integers(
            nx.grid_2d_graph(side, side)
        )

    def sparse(count: int) -> tuple[str, "nx.Graph[int]"]:
        return f"random, {count} vertices", nx.gnm_random_graph(count, 2 * count, seed)

    def disks(count: int) -> tuple[str, "nx.Graph[int]"]:
        return f"unit-disk, {count} vertices", nx.random_geometric_graph(
            count, 1.8 / count**0.5, seed=seed
        )

    cubic = "cubic, 10000 vertices", nx.random_regular_graph(3, 10_000, seed)
    yield from (
        ("plain", *named) for named in [grid(60), grid(120), cubic, sparse(3000), disks(20_000)]
    )
    yield from (("weakly-connected", *named) for named in [grid(14), sparse(1000), disks(2000)])
    yield from (("connected", *named) for named in [grid(8), sparse(300), disks(120)])


def cp_sat(costs: list[int]) -> Solver:
    from ortools.sat.python import cp_model

    model, engine = cp_model.CpModel(), cp_model.CpSolver()
    is_chosen = [model.new_bool_var(str(vertex)) for vertex in range(len(costs))]
    model.minimize(sum(cost * variable for cost, variable in zip(costs, is_chosen, strict=True)))
    engine.parameters.num_workers = 1
    engine.parameters.linearization_level = 2

    def solve(rows: list[set[int]], seconds: float) -> set[int] | None:
        for row in rows:
            model.add_at_least_one(is_chosen[vertex] for vertex in row)
        engine.parameters.max_time_in_seconds = seconds
        if engine.solve(model) != cp_model.OPTIMAL:
            return None
        return {vertex for vertex, variable in enumerate(is_chosen) if engine.value(variable)}

    return solve


def highs(costs: list[int]) -> Solver:
    import highspy

    engine = highspy.Highs()
    for name, value in [("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)]:
        engine.setOptionValue(name, value)
    engine.addBinaries(len(costs), obj=costs)

    def solve(rows: list[set[int]], seconds: float) -> set[int] | None:
        for row in rows:
            engine.addRow(1, highspy.kHighsInf, len(row), sorted(row), [1.0] * len(row))
        engine.setOptionValue("time_limit", seconds)
        engine.run()
        if engine.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return {
            vertex for vertex, value in enumerate(engine.getSolution().col_value) if value > 0.5
        }

    return solve


def cuts(graph: "nx.Graph[int]", problem: Problem, chosen: set[int]) -> list[set[int]]:
    is_backbone = problem == "connected"
    kept = graph.subgraph(chosen) if is_backbone else nx.Graph(graph.edges(chosen))
    pieces = list(nx.connected_components(kept))
    if problem == "plain" or len(pieces) == 1:
        return []
    return [
        {end for edge in nx.edge_boundary(graph, piece) for end in edge[is_backbone:]}
        for piece in pieces
    ]


def timed(
    name: str, graph: "nx.Graph[int]", problem: Problem, costs: list[int]
) -> tuple[int | None, float]:
    """The optimum, if it was proved, and the seconds."""
    if name == "fpls-par":
        import fpls_par

        start = time.perf_counter()
        plan = fpls_par.exact(
            graph, problem=problem, cost=dict(enumerate(costs)), threads=1, time_limit=LIMIT
        )
        return sum(
            costs[vertex] for vertex in plan.vertices
        ) if plan.optimal else None, time.perf_counter() - start
    solve, seconds = {"CP-SAT": cp_sat, "HiGHS": highs}[name](costs), 0.0
    rows = [{vertex, *graph[vertex]} for vertex in graph]
    while seconds < LIMIT:
        start = time.perf_counter()
        chosen = solve(rows, LIMIT - seconds)
        seconds += time.perf_counter() - start
        if chosen is None:
            break
        if not (rows := cuts(graph, problem, chosen)):
            return sum(costs[vertex] for vertex in chosen), seconds
    return None, seconds


def main() -> None:
    seed = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for problem, title, whole in questions(seed):
            largest = whole.subgraph(max(nx.connected_components(whole), key=len))
            graph = nx.relabel_nodes(largest, {vertex: at for at, vertex in enumerate(largest)})
            costs = random.Random(seed).choices(range(1, 101), k=len(graph))
            results = [
                pool.apply(timed, (name, graph, problem, costs))
                for name in ("fpls-par", "CP-SAT", "HiGHS")
            ]
            if len({optimum for optimum, _ in results} - {None}) > 1:
                sys.exit(f"the optima of {title} differ: {results}")
            cells = [
                "no proof" if optimum is None else f"{seconds:.2f}" for optimum, seconds in results
            ]
            print(f"| {problem} | {title} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
