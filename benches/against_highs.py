"""Compare with the model that a planner would write for HiGHS, and with spopt's LSCP.

Usage: python3 benches/against_highs.py QUESTION...   (needs fpls_par, highspy, networkx, and for LSCP spopt)

A question is the arguments of `fpls-par exact`, in quotes. Our time is that of the whole process,
from the tables to a verified file. HiGHS is timed only while it solves, and is given the finished
model of `--write-model`: a row for each client, and a flow where the plan must be connected. With
backup and no backhaul it gets cuts in place of the flows, as it needs them, which suits it far better. Both have two
threads.
"""

import json
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import highspy
import networkx as nx

LIMIT = 60.0
Cuts = Callable[[set[int]], Iterator[set[int]]]


def highs(model: Path, cuts: Cuts | None) -> tuple[float | None, float]:
    """The optimum, if it was proved, and the seconds."""
    solver, seconds = highspy.Highs(), 0.0
    for name, value in [("output_flag", False), ("threads", 2), ("mip_rel_gap", 0.0)]:
        solver.setOptionValue(name, value)
    solver.readModel(str(model))
    while seconds < LIMIT:
        solver.setOptionValue("time_limit", LIMIT - seconds)
        start = time.perf_counter()
        solver.run()
        seconds += time.perf_counter() - start
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        chosen = {v for v, value in enumerate(solver.getSolution().col_value) if value > 0.5}
        broken = {frozenset(cut) for cut in cuts(chosen)} if cuts else set()
        if not broken:
            return round(solver.getObjectiveValue(), 6), seconds
        for cut in broken:
            solver.addRow(1, highspy.kHighsInf, len(cut), sorted(cut), [1.0] * len(cut))
    return None, seconds


def network_cuts(plain_model: Path, is_backbone: bool, survives: bool) -> Cuts:
    """Sets of which a plan needs a vertex and `chosen` has none. The model's rows give the graph."""
    solver = highspy.Highs()
    graph: nx.Graph[int] = nx.Graph()
    solver.silent()
    solver.readModel(str(plain_model))
    for row, name in enumerate(solver.getLp().row_names_):
        vertex = int(name.removeprefix("dominate"))
        graph.add_edges_from((vertex, int(other)) for other in solver.getRowEntries(row)[1])
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))

    def cuts(chosen: set[int]) -> Iterator[set[int]]:
        for failed in [None, *(graph if survives else [])]:
            for vertices in nx.connected_components(graph.subgraph(set(graph) - {failed})):
                rest = graph.subgraph(vertices)
                kept = rest.subgraph(chosen) if is_backbone else nx.Graph(rest.edges(chosen))
                pieces = list(nx.connected_components(kept))
                for piece in pieces if len(pieces) > 1 else []:
                    across = nx.edge_boundary(rest, piece)
                    yield {end for edge in across for end in edge[is_backbone:]}

    return cuts


def lscp(words: list[str]) -> tuple[float, float] | None:
    """For a table of all distances, with `--columns`, `--candidates-in` and `--max`."""
    flags = dict(zip(words[1::2], words[2::2], strict=False))
    if not {"--columns", "--candidates-in", "--max"} <= flags.keys():
        return None
    if {"--cover", "--survive", "--budget", "--share", "--capacity"} & set(words):
        return None
    import pandas
    import pulp
    from spopt.locate import LSCP

    (name, limit), site = flags["--max"].split("="), flags["--candidates-in"]
    client = next(end for end in flags["--columns"].split(",") if end != site)
    start = time.perf_counter()
    matrix = pandas.read_csv(words[0]).pivot_table(name, client, site).to_numpy()
    model = LSCP.from_cost_matrix(matrix[matrix.min(axis=1) <= float(limit)], float(limit))
    solved = model.solve(pulp.PULP_CBC_CMD(msg=False))
    return solved.problem.objective.value(), time.perf_counter() - start


def compare(question: str, folder: Path) -> tuple[str, float, float]:
    words, model, plan = shlex.split(question), folder / "model.lp", folder / "plan.json"

    def run(*flags: str) -> None:
        settings = ["--threads", "2", "--quiet", "--output", str(plan)]
        subprocess.run(["fpls-par", "exact", *flags, *settings], check=True)

    start = time.perf_counter()
    run(*words)
    ours, answer, cuts = time.perf_counter() - start, json.loads(plan.read_text()), None
    problem, writing = answer.get("problem"), ["--time-limit", "0", "--write-model", str(model)]
    has_backup = {"--cover", "--survive"} & set(words) and "backhaul" not in answer
    if has_backup and problem in ("weakly-connected", "connected"):
        at = words.index("--problem") if "--problem" in words else len(words)
        words[at : at + 2] = ["--problem", "plain"]
        run(*words, *writing)
        cuts = network_cuts(model, problem == "connected", "--survive" in words)
    else:
        run(*words, *writing)
    optimum, theirs = highs(model, cuts)
    value = (
        answer["covered"]
        if "--budget" in words and "covered" in answer
        else answer.get("cost", answer["size"])
    )
    value = answer.get("reach", value)
    row = f"| `{question}` | {value} | {ours:.2f} | {optimum} | {theirs:.2f} |"
    return (
        row
        + "".join(
            f" LSCP {size} in {seconds:.2f}" for size, seconds in filter(None, [lscp(words)])
        ),
        ours,
        theirs,
    )


def main() -> None:
    totals = [0.0, 0.0]
    with tempfile.TemporaryDirectory() as folder:
        for question in sys.argv[1:]:
            row, *seconds = compare(question, Path(folder))
            totals = [total + more for total, more in zip(totals, seconds, strict=True)]
            print(row, flush=True)
    print(f"in all: {totals[0]:.2f} s, against {totals[1]:.2f} s")


if __name__ == "__main__":
    main()
