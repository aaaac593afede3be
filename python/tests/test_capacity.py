"""Capacities, the shortest reach, and short links."""

import pickle
from pathlib import Path

import fpls_par
import networkx as nx
import numpy as np
import pandas as pd
import pytest

HOMES = pd.DataFrame(
    {"id": list("abcd"), "x": [0, 1, 2, 9], "y": [0, 0, 0, 0], "people": [2, 2, 2, 1]}
)
MASTS = pd.DataFrame({"id": ["m", "n", "o"], "x": [1, 3, 8], "y": [0, 0, 0], "room": [4, 9, 1]})


def test_a_capacity_is_a_number_a_column_an_attribute_or_a_mapping(tmp_path: Path) -> None:
    question = {"candidates": MASTS, "radius": 3, "demand": "people"}
    for capacity in ["room", MASTS["room"], {"m": 4, "n": 9, "o": 1}]:
        plan = fpls_par.exact(HOMES, capacity=capacity, **question)
        assert plan.loads == {"n": 6, "o": 1}
    assert fpls_par.exact(HOMES, capacity=4, **question).loads == {"m": 4, "n": 2, "o": 1}
    HOMES.to_csv(tmp_path / "homes.csv", index=False)
    MASTS.to_csv(tmp_path / "masts.csv", index=False)
    files = question | {"candidates": tmp_path / "masts.csv"}
    assert fpls_par.exact(tmp_path / "homes.csv", capacity="room", **files).vertices == {"n", "o"}

    star = nx.star_graph(6)
    nx.set_node_attributes(star, 4, "room")
    plan = fpls_par.exact(star, capacity="room")
    assert (plan.size, plan.loads[0]) == (3, 4)
    assert pickle.loads(pickle.dumps(plan)).loads == plan.loads
    fpls_par.verify(star, plan, capacity="room")
    with pytest.raises(ValueError, match="own capacity"):
        fpls_par.verify(star, plan)


def test_too_little_capacity_names_a_group() -> None:
    with pytest.raises(fpls_par.Rejection) as rejected:
        fpls_par.verify(nx.star_graph(3), {0}, capacity=2)
    assert (rejected.value.kind, set(rejected.value.witness)) == ("overloaded", {1, 2, 3})
    with pytest.raises(fpls_par.NoAnswer, match="enough capacity"):
        fpls_par.solve(HOMES, candidates=MASTS, radius=3, capacity=1)
    with pytest.raises(ValueError, match="negative"):
        fpls_par.solve(nx.star_graph(3), capacity=-1)


def test_the_frame_says_who_serves_whom() -> None:
    homes = HOMES.assign(x=[0, 1.5, 2, 9])
    plan = fpls_par.exact(homes, candidates=MASTS, radius=3, demand="people", capacity=3)
    frame = plan.to_frame()
    assert frame["heads"]["c"] == {"n": 2} and frame["heads"]["b"] == {"m": 1, "n": 1}
    assert frame.loc[["m", "n", "o"], ["load", "capacity"]].to_numpy().tolist() == [
        [3, 3],
        [3, 3],
        [1, 3],
    ]
    backed = fpls_par.exact(HOMES[:3], candidates=MASTS, radius=3, cover=2).to_frame()
    assert backed["heads"]["a"] == {"m": 1, "n": 1} and "load" not in backed


def test_the_shortest_reach_of_points_links_and_paths(tmp_path: Path) -> None:
    asked = {"shortest_reach": True, "budget": 2}
    plan = fpls_par.exact(HOMES, candidates=MASTS, **asked)
    assert (plan.reach, plan.reach_bound, plan.optimal, plan.vertices) == (1, 1, True, {"m", "o"})
    assert plan.history[-1]["reach"] == 1 and "reach 1" in repr(plan)
    plan.save(tmp_path / "plan.json")
    assert fpls_par.load(tmp_path / "plan.json").reach_bound == 1
    assert pickle.loads(pickle.dumps(plan)).heads["d"] == "o"
    assert fpls_par.exact(HOMES, **asked).reach == 1
    assert fpls_par.exact(np.array([[0, 0], [3, 4], [6, 8], [50, 0.5]]), **asked).reach == 5

    road = nx.path_graph(7)
    nx.set_edge_attributes(road, 1.5, "km")
    plan = fpls_par.exact(road, length="km", **asked)
    assert plan.reach == 3
    assert fpls_par.prove(road, plan, length="km", prover="auto").reach_bound == 3
    assert fpls_par.prove(road, {0, 1}, length="km", prover="auto", **asked).better
    with pytest.raises(ValueError, match="no distances"):
        fpls_par.solve(road, **asked)
    for edges in [{0: [1, 2], 1: [0, 2], 2: [0, 1]}, pd.DataFrame({"a": [0, 1], "b": [1, 2]})]:
        with pytest.raises(ValueError, match="no distances|nothing says"):
            fpls_par.solve(edges, **asked)


def test_ties_go_to_short_links() -> None:
    for seed in range(5):
        plan = fpls_par.exact(HOMES[:3], candidates=MASTS, radius=3, seed=seed)
        assert plan.vertices == {"m"} and plan.mean_distance == pytest.approx(2 / 3)
