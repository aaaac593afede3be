"""Backup cover, failures, budgets and shares."""

import pickle
import subprocess
import sys
from pathlib import Path

import fpls_par
import networkx as nx
import numpy as np
import pandas as pd
import pytest

HOMES = pd.DataFrame(
    {"id": list("abcde"), "x": [0, 1, 2, 10, 20], "y": 0, "people": [10, 20.5, 0, 40, 5]}
)
PEOPLE = dict(zip(HOMES["id"], HOMES["people"], strict=True))


def test_a_plan_that_survives_is_valid_without_each_node() -> None:
    graph = nx.lollipop_graph(4, 2)
    nx.add_cycle(graph, [5, 6, 7, 8, 9])
    found = fpls_par.exact(graph, survive=True)
    assert found.optimal and found.failures() == [] and "fails" in found.question
    for node in graph:
        fpls_par.verify(graph.subgraph(set(graph) - {node}), found.vertices - {node})
    weak = fpls_par.exact(graph)
    assert weak.failures() == fpls_par.failures(graph, weak) != []
    with pytest.raises(fpls_par.Rejection) as refusal:
        fpls_par.verify(graph, weak, survive=True)
    assert refusal.value.kind == "failure" and refusal.value.witness[0] in graph


def test_cover_is_one_number_a_mapping_or_an_attribute() -> None:
    ring = nx.cycle_graph(6)
    nx.set_node_attributes(ring, {0: 0, 1: 0, 2: 0, 3: 3, 4: 1, 5: 0}, "need")
    assert fpls_par.exact(ring, problem="plain", cover=2).size == 3
    assert fpls_par.exact(ring, problem="plain", cover="need").vertices == {3}
    assert fpls_par.exact(ring, problem="plain", cover=[0, 0, 0, 3, 1, 0]).vertices == {3}
    with pytest.raises(fpls_par.NoAnswer) as refusal:
        fpls_par.exact(ring, problem="total", cover={2: 3})
    assert refusal.value.witness == (2,)
    for cover in (0, 1.5, True):
        with pytest.raises(ValueError, match="whole number"):
            fpls_par.exact(ring, cover=cover)


def test_demands_come_in_every_form(tmp_path: Path) -> None:
    HOMES.to_csv(tmp_path / "homes.csv", index=False)
    HOMES[["id", "people"]].to_csv(tmp_path / "sites.csv", index=False)
    graph = nx.Graph([("a", "b"), ("b", "c"), ("d", "d"), ("e", "e")])
    nx.set_node_attributes(graph, PEOPLE, "people")
    links = pd.DataFrame({"mast": list("aaadd"), "home": list("abcde"), "people": HOMES["people"]})
    masts = pd.DataFrame({"id": ["a", "d"], "x": [1, 10], "y": 0})
    matrix = np.array([[1, 1, 1, 0, 0], [0, 0, 0, 1, 0]])
    for source, keywords in [
        (tmp_path / "homes.csv", {"radius": 1.5, "demand": "people"}),
        (HOMES, {"radius": 1.5, "demand": "people"}),
        (HOMES, {"radius": 1.5, "demand": HOMES["people"]}),
        (HOMES, {"radius": 1.5, "demand": "people", "candidates": masts}),
        (HOMES, {"radius": 1.5, "demand": HOMES["people"], "candidates": masts}),
        (graph, {"demand": "people"}),
        (graph, {"demand": PEOPLE}),
        (list(graph.edges), {"demand": "people", "sites": tmp_path / "sites.csv"}),
        (links, {"demand": "people", "candidates_in": "mast"}),
        (matrix, {"demand": HOMES["people"].to_numpy(), "candidates_in": "rows"}),
    ]:
        found = fpls_par.exact(source, budget=1, **keywords)
        covered = 45 if source is links else 40
        assert (found.covered, found.covered_bound, found.demand) == (covered, covered, 75.5)
        assert found.optimal and found.problem == "plain"


def test_a_limit_stays_with_its_solution(tmp_path: Path) -> None:
    graph = fpls_par.from_points(HOMES, 1.5, demand="people")
    for share in ("90%", 90, 0.9):
        assert fpls_par.exact(graph, share=share).size == 2
    found = fpls_par.solve(graph, budget=2)
    assert found.uncovered == {"e"} and found.history[-1]["covered"] == 70.5
    assert repr(found) == "<fpls_par.Solution: size 2, cost 2, covers 70.5, optimal>"
    assert pickle.loads(pickle.dumps(found)).covered == 70.5
    assert fpls_par.prove(graph, found).covered_bound == 70.5
    assert fpls_par.prove(graph, {"e"}, budget=1).better in ({"a"}, {"b"}, {"d"})
    found.draw(tmp_path / "plan.svg", failures=True)
    assert "whose failure" in (tmp_path / "plan.svg").read_text()
    with pytest.raises(ValueError, match="demand needs budget or share"):
        fpls_par.solve(graph)
    with pytest.raises(ValueError, match="verify --prove"):
        fpls_par.exact(graph, budget=2, certificate=tmp_path / "proof")


@pytest.mark.parametrize(
    "flags", ["--problem total --hops 2", "--problem plain --cover 2", "--survive", "--share 80%"]
)
def test_a_stored_question_is_resumed_as_the_command_does(flags: str, tmp_path: Path) -> None:
    graph, ours, theirs = (tmp_path / name for name in ("graph.txt", "ours.json", "theirs.json"))
    nx.write_edgelist(nx.random_regular_graph(4, 40, 1), graph, data=False)

    def command(*words: object) -> None:
        line = [sys.executable, "-m", "fpls_par", "solve", graph, "-q", "-o", theirs, *words]
        subprocess.run(list(map(str, line)), check=True)

    command(*flags.split(), "-t", 0)
    ours.write_bytes(theirs.read_bytes())
    question = fpls_par.load(ours).question
    command("--restarts", 3, "-j", 1, "--resume")
    found = fpls_par.solve(graph, restarts=3, threads=1, output=ours, resume=True)
    assert (found.question, found.vertices) == (question, fpls_par.load(theirs).vertices)
