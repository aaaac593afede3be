"""What each method gives: a question that it suits, with all methods and without that one.

Usage: python3 benches/methods.py GRAPHS   (needs the command fpls-par)
"""

import json
import subprocess
import sys

QUESTIONS = {
    "loosening": "solve large/road-berlin.gr.gz --capacity 3 -t 9",
    "reductions": "exact large/ca-CondMat.txt.gz -t 3",
    "greedy": "solve pace/private_heuristic_003.gr.xz --problem plain --restarts 2",
    "cores": "solve set-cover/rail582.txt.xz --format rail -t 3",
    "beliefs": "solve pace/private_heuristic_005.gr.xz --problem plain -t 3",
    "swapping": "solve large/wave.graph.bz2 -t 4",
    "annealing": "solve large/road-berlin.gr.gz -t 3",
    "weighting": "solve streets/leeds.txt.xz --problem plain --cover 4 -t 2",
    "districts": "solve large/road-berlin.gr.gz -t 4",
    "lagrangian": "solve large/road-berlin.gr.gz -t 3",
    "ascent": "solve tsplib/pcb3038.tsp.xz --radius 200 --link-price 1 -t 3",
    "relax-and-cut": "exact ndr/delaunay_n13.mtx -t 3",
    "regions": "exact ndr/delaunay_n13.mtx --problem plain --certificate /dev/null -t 3",
    "cliques": "exact pace/exact_060.gr.xz --problem plain -t 3",
    "branch": "exact ndr/DSJC500-5.col -t 3",
    "simplex": "exact streets/glasgow.txt.xz --problem plain --cover 2 -t 3",
    "sweep": "exact families/grid12.txt -t 3",
    "decomposition": "exact families/prism100.txt --problem connected -t 4",
    "maxsat": "exact ndr/DD_g140.edges -t 3",
    "shortening": "exact blocks/NewYork.csv --candidates planning/nyc-kiosks.csv --radius 500"
    " --skip-unreachable",
}


def outcome(question: str) -> str:
    command = ["fpls-par", *question.split(), "--quiet", "--threads", "2"]
    answer = json.loads(subprocess.check_output(command, cwd=sys.argv[1]))
    if "mean_distance" in answer:
        return f"{answer['size']}, at a mean distance of {answer['mean_distance']:.0f}"
    if answer["optimal"]:
        return f"proved in {answer['run']['seconds']:.2f} s"
    bound = answer.get("cost_bound", answer["lower_bound"])
    return f"{answer.get('cost', answer['size'])}, bound {bound}"


if __name__ == "__main__":
    for method, question in QUESTIONS.items():
        both = [outcome(question), outcome(f"{question} --without {method}")]
        print(f"| `{method}` | `{question}` | {' | '.join(both)} |", flush=True)
