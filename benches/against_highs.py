"""Compare with the model that a planner would write for HiGHS, and with spopt's LSCP.

Usage: python3 benches/against_highs.py QUESTION...   (needs fpls_par, highspy, and for LSCP spopt)

A question is the arguments of `fpls-par exact`, in quotes. Our time is that of the whole process,
from the tables to a verified file. HiGHS is timed only while it solves, and is given the finished
model of `--write-model`: a row for each client, and a flow where the plan must be connected. Both
have two threads.
"""

import json
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import highspy

LIMIT = 20.0


def highs(model: Path) -> tuple[float | None, float]:
    """The optimum, if it was proved, and the seconds."""
    solver = highspy.Highs()
    for name, value in [
        ("output_flag", False),
        ("threads", 2),
        ("mip_rel_gap", 0.0),
        ("time_limit", LIMIT),
    ]:
        solver.setOptionValue(name, value)
    solver.readModel(str(model))
    start = time.perf_counter()
    solver.run()
    is_proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(solver.getObjectiveValue(), 6) if is_proved else None, time.perf_counter() - start


def lscp(words: list[str]) -> tuple[float, float] | None:
    """For a table of all distances, with `--columns`, `--candidates-in` and `--max`."""
    flags = dict(zip(words[1::2], words[2::2], strict=False))
    if not {"--columns", "--candidates-in", "--max"} <= flags.keys():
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
    command = ["fpls-par", "exact", *words, "--threads", "2", "--quiet", "--output", str(plan)]
    subprocess.run([*command, "--write-model", str(model)], check=True)
    start = time.perf_counter()
    subprocess.run(command, check=True)
    ours, answer = time.perf_counter() - start, json.loads(plan.read_text())
    optimum, theirs = highs(model)
    row = f"| `{question}` | {answer.get('cost', answer['size'])} | {ours:.2f} | {optimum} | {theirs:.2f} |"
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
