"""What the library gives all fronts: statistics, proofs, resuming, models and errors."""

import importlib.metadata
import json
import pickle
from pathlib import Path

import fpls_par
import networkx as nx
import pytest


def test_stats_name_the_methods_and_without_switches_them_off() -> None:
    grid = nx.grid_2d_graph(7, 7)
    found = fpls_par.exact(grid, without=["branch", "maxsat", "mip", "reductions"])
    gains = {method["name"]: method["bound_gain"] for method in found.stats}
    assert sum(gains.values()) == found.size and gains["sweep"] > 0
    assert not {"branch", "reductions"} & gains.keys()
    assert fpls_par.solve(nx.path_graph(9)).stats[0]["removed"] == {"sets": 9, "elements": 9}


def test_prove_settles_a_set_or_finds_a_cheaper_one() -> None:
    path, cost = nx.path_graph(3), {0: 1, 1: 5, 2: 1.5}
    assert fpls_par.prove(path, [1], cost=cost) == fpls_par.Proof(False, None, 0, {0, 2})
    assert fpls_par.prove(path, [0, 2], cost=cost, prover="sweep").cost_bound == 2.5
    with pytest.raises(fpls_par.Rejection):
        fpls_par.prove(path, [0])


def test_a_resumed_run_keeps_the_earlier_set_and_bound(tmp_path: Path) -> None:
    grid, file = nx.grid_2d_graph(7, 7), tmp_path / "sol.json"
    proved = fpls_par.exact(grid, output=file, resume=True)
    again = fpls_par.solve(grid, output=file, resume=True, time_limit=0)
    assert again.optimal and again.size == proved.size == fpls_par.load(file).lower_bound
    assert json.loads(file.read_text())["run"]["bound_inherited"]
    with pytest.raises(fpls_par.ReadError, match="another graph"):
        fpls_par.solve(nx.path_graph(4), output=file, resume=True)


def test_a_model_and_a_picture_are_written(tmp_path: Path) -> None:
    found = fpls_par.exact(nx.path_graph(3), problem="plain", write_model=tmp_path / "model.lp")
    assert " dominate1: + x0 + x1 + x2 >= 1" in (tmp_path / "model.lp").read_text()
    pickle.loads(pickle.dumps(found)).draw(tmp_path / "net.dot")
    assert 'label="1", chosen=true' in (tmp_path / "net.dot").read_text()
    with pytest.raises(OSError, match="cannot write"):
        found.save(tmp_path / "missing" / "sol.json")


def test_an_error_says_which_options_it_is_about_and_leaves_labels_alone() -> None:
    with pytest.raises(ValueError, match='"--header yes" has no neighbour') as caught:
        fpls_par.solve([(1, 2), ("--header yes", "--header yes")], problem="total")
    assert caught.value.options == ["components", "skip_unreachable"]
    assert 'components="largest"' in str(caught.value)


def test_no_output_replaces_a_file_that_the_run_reads(tmp_path: Path) -> None:
    graph, plan = tmp_path / "graph.txt", tmp_path / "plan.json"
    graph.write_text("a b\nb c\n")
    fpls_par.exact(graph, output=plan)
    before = graph.read_text(), plan.read_text()
    assert "input" in fpls_par.exact(graph, certificate=graph).warnings[0]
    for options in (
        {"keep": plan, "certificate": plan},
        {"keep": plan, "output": plan},
        {"initial": [plan], "write_model": plan},
        {"output": graph},
    ):
        with pytest.raises(OSError, match="cannot write"):
            fpls_par.exact(graph, **options)
    assert (graph.read_text(), plan.read_text()) == before


def test_the_wheel_ships_the_licences_of_what_it_links() -> None:
    files = importlib.metadata.files("fpls-par") or []
    [notices] = [file.read_text() for file in files if file.name == "THIRD-PARTY-NOTICES"]
    assert all(name in notices for name in ("Eclipse Public License", "Armin Biere", "Zstandard"))
