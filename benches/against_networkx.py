"""Compare fpls-par with NetworkX's connected dominating set, which is a WCDS too.

Usage: python3 benches/against_networkx.py GRAPH...   (needs networkx 3.5 or later)

Both work on the largest component. The time of fpls-par takes in reading,
verifying and writing; that of NetworkX is its one call alone.
"""

import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import networkx as nx

BINARY = Path(__file__).parent.parent / "target/release/fpls-par"
SOLVE = [str(BINARY), "solve", "--quiet", "--threads", "2", "--components", "largest"]


def solve(*arguments: str, piped: bytes = b"") -> tuple[dict[str, Any], float]:
    start = time.perf_counter()
    ended = subprocess.run(
        [*SOLVE, *arguments], input=piped, stdout=subprocess.PIPE, check=True
    )
    seconds = time.perf_counter() - start
    return json.loads(ended.stdout), seconds


def compare(path: Path) -> str:
    # A piped graph comes back in the solution, which spares a reader for each format.
    solution, _ = solve("--time-limit", "0", piped=path.read_bytes())
    graph = nx.from_edgelist(solution["graph"]["embedded"]["edges"])
    start = time.perf_counter()
    theirs = len(nx.connected_dominating_set(graph))
    their_seconds = time.perf_counter() - start
    _, to_match = solve(str(path), "--target", str(theirs))
    ours, seconds = solve(str(path), "--time-limit", "2")
    name = path.name.split(".")[0]
    cells = [name, theirs, f"{their_seconds:.2f}", f"{to_match:.2f}"]
    return " | ".join(map(str, [*cells, ours["size"], f"{seconds:.2f}"]))


def main() -> None:
    print("| graph | NetworkX size | s | s for fpls-par to match | fpls-par size | s |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name in sys.argv[1:]:
        print(f"| {compare(Path(name))} |", flush=True)


if __name__ == "__main__":
    main()
