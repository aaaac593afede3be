"""`solve` and `exact` on clusters of our own, on loopback."""

import itertools
import json
import logging
import os
import random
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import fpls_par
import networkx as nx
import pytest
from distributed import Client, LocalCluster
from fpls_par import _core
from fpls_par._cluster import checkpoint, proof, roster, search
from fpls_par._cluster.workers import Workers
from fpls_par._question import posed
from fpls_par._settings import Settings

# Dask leaves some sockets and loops to the garbage collector.
pytestmark = pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)

PROBLEMS = ["weakly-connected", "plain", "total", "connected", "independent"]
MEDIUM = nx.gnm_random_graph(70, 280, seed=1)
HARD = nx.random_regular_graph(5, 600, seed=1)
RELEASED = Path("tests/fixtures/released/checkpoint-v1.json")


@contextmanager
def cluster(workers: int, processes: bool = False) -> Iterator[Client]:
    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    shape = {"n_workers": workers, "threads_per_worker": 1, "processes": processes}
    with (
        LocalCluster(**shape, **on_loopback, worker_dashboard_address="127.0.0.1:0") as own,
        Client(own, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    with cluster(2) as client:
        yield client


def set_turns(monkeypatch: pytest.MonkeyPatch, first: float, later: float, pieces: int) -> None:
    turns = {"FIRST_TURN": first, "LEAST_TURN": later, "TURN_SHARE": 0, "PIECES_PER_WORKER": 1}
    for name, value in {**turns, "LEAST_PIECES": pieces}.items():
        monkeypatch.setattr(proof, name, value)


@contextmanager
def hearing(act: Callable[[int], object] = lambda _: None) -> Iterator[list[Any]]:
    """The log's record of each cube on which a worker has reported. `act` gets their number."""
    records: list[Any] = []

    class Listener(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            records.append(record)
            act(len(records))

    listener = Listener()
    proof.log.addHandler(listener)
    proof.log.setLevel(logging.DEBUG)
    try:
        yield records
    finally:
        proof.log.removeHandler(listener)
        proof.log.setLevel(logging.NOTSET)


def least_cost(G: nx.Graph, cost: dict[int, int], **question: Any) -> int:
    subsets = (nodes for size in range(len(G) + 1) for nodes in itertools.combinations(G, size))
    for nodes in sorted(subsets, key=lambda nodes: sum(map(cost.__getitem__, nodes))):
        try:
            fpls_par.verify(G, nodes, **question)
            return sum(map(cost.__getitem__, nodes))
        except fpls_par.Rejection:
            pass
    raise AssertionError("there is no solution")


@pytest.mark.parametrize(
    "question",
    [
        *({"problem": problem} for problem in PROBLEMS),
        {"problem": "independent", "forbidden": [0], "hops": 2},
        {"problem": "plain", "cover": 2},
        {"problem": "connected", "survive": True},
        {"share": "70%"},
    ],
    ids=str,
)
def test_cubes_that_are_forced_to_split_agree_with_brute_force(
    question: dict[str, Any], client: Client, monkeypatch: pytest.MonkeyPatch
) -> None:
    set_turns(monkeypatch, 0, 0, 2)
    rings = nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(6))
    with hearing() as records:
        for seed, G in enumerate([nx.petersen_graph(), nx.circular_ladder_graph(5), rings]):
            cost = dict(enumerate(random.Random(seed).choices(range(1, 9), k=len(G))))
            found = fpls_par.exact(G, cost=cost, client=client, **question)
            assert found.optimal and found.cost == least_cost(G, cost, **question)
    assert any(record.cube.required for record in records)


def test_a_budget_and_a_target_are_decided(client: Client, monkeypatch: pytest.MonkeyPatch) -> None:
    set_turns(monkeypatch, 0, 10, 4)
    found = fpls_par.exact(MEDIUM, budget=5, client=client)
    assert found.optimal and found.covered == fpls_par.exact(MEDIUM, budget=5).covered
    assert fpls_par.exact(HARD, target=50, client=client).stop_reason == "target_out_of_reach"
    assert fpls_par.solve(HARD, target=135, client=client).stop_reason == "target"


@pytest.mark.parametrize("question", [{}, {"problem": "independent"}, {"budget": 5}], ids=str)
def test_cubes_decide_each_target_and_leave_a_checkpoint_that_goes_on(
    question: dict[str, Any], client: Client, monkeypatch: pytest.MonkeyPatch, tmp_path: Path
) -> None:
    set_turns(monkeypatch, 0, 10, 8)
    apart = nx.disjoint_union(nx.gnm_random_graph(40, 120, seed=2), nx.petersen_graph())
    score, harder = ("covered", 1) if "budget" in question else ("size", -1)
    for number, G in enumerate([MEDIUM, apart]):
        optimum = getattr(fpls_par.exact(G, **question), score)
        spread = {"client": client, "checkpoint": tmp_path / f"{number}.json", **question}
        refuted = fpls_par.exact(G, target=optimum + 2 * harder, **spread)
        bound = refuted.covered_bound if "budget" in question else refuted.lower_bound
        assert bound in (optimum, optimum + harder)
        assert getattr(fpls_par.exact(G, target=optimum, **spread), score) == optimum
        proved = fpls_par.exact(G, **spread)
        assert proved.optimal and getattr(proved, score) == optimum


def test_a_limit_and_the_progress_end_a_proof(client: Client, tmp_path: Path) -> None:
    assert fpls_par.exact(HARD, time_limit=0.3, client=client).stop_reason == "time_limit"
    uneven, path = nx.barabasi_albert_graph(3000, 4, seed=1), tmp_path / "sol.json"
    first = fpls_par.exact(uneven, time_limit=0).lower_bound
    found = fpls_par.exact(
        uneven, client=client, output=path, progress=lambda now: now.lower_bound > first
    )
    assert found.stop_reason == "interrupted" and first < found.lower_bound < found.size
    assert found.history[-1]["size"] == fpls_par.load(path).size == found.size
    assert any(stats["name"] == "lagrangian" for stats in found.stats)


@pytest.mark.parametrize(
    "question",
    [{}, {"problem": "independent"}, {"problem": "plain", "cover": 2}, {"budget": 300}],
    ids=str,
)
def test_three_workers_improve_on_the_first_solution(
    question: dict[str, Any], monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(search, "_OVERHEAD", 0.02)
    graph, score = (
        nx.random_regular_graph(4, 1500, 1),
        "covered" if "budget" in question else "size",
    )
    first = getattr(fpls_par.solve(graph, time_limit=0, **question), score)
    target = first + 1 if "budget" in question else first - 1
    with cluster(3) as client:
        found = fpls_par.solve(graph, time_limit=600, target=target, client=client, **question)
    assert found.stop_reason == "target"
    assert getattr(found, score) >= target if "budget" in question else found.size <= target


def test_an_algorithm_of_the_paper_runs_alone(client: Client) -> None:
    found = fpls_par.solve(HARD, algorithm="grasp", time_limit=1, client=client)
    assert {"swapping", "annealing"}.isdisjoint(stats["name"] for stats in found.stats)
    assert found.size <= found.history[0]["size"]


def test_a_search_ends_at_a_proof_or_a_stall(client: Client) -> None:
    assert fpls_par.solve(nx.petersen_graph(), client=client).optimal
    assert fpls_par.solve(nx.gnm_random_graph(300, 6000, 1), client=client).stop_reason == "stalled"


def test_a_recombination_mixes_parents_that_differ_in_one_group_and_keeps_what_they_share() -> None:
    def recombined(length: int, parents: list[list[int]]) -> list[int] | None:
        graph = posed(nx.path_graph(length), {"problem": "plain"})
        spread, settings = _core.Spread(graph._core), Settings(False, 1, 5.0, 1)
        assert len(spread.merged(parents)) == min(map(len, parents))
        return spread.recombine(parents, settings, lambda: False)[0]

    evens, odds = [0, 2, 4, 6, 8], [1, 3, 5, 7]
    assert recombined(9, [evens, odds]) == [1, 4, 7]
    child = recombined(9, [evens, [0, *odds]])
    assert child is not None and len(child) == 4 and 0 in child


def test_a_worker_that_joins_a_search_gets_work_at_once(monkeypatch: pytest.MonkeyPatch) -> None:
    addresses, submit = [], Workers.submit

    def noted(self: Workers, address: str, *arguments: Any, **changes: Any) -> None:
        addresses.append(address)
        client.cluster.scale(2)
        submit(self, address, *arguments, **changes)
        if len(addresses) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(Workers, "submit", noted)
    with cluster(1) as client, pytest.raises(KeyboardInterrupt):
        fpls_par.solve(HARD, time_limit=100, client=client)
    assert len(set(addresses)) == 2


def test_a_worker_may_die_and_another_may_join(monkeypatch: pytest.MonkeyPatch) -> None:
    set_turns(monkeypatch, 0, 10, 32)
    with cluster(2, processes=True) as client:
        ids = list(client.run(os.getpid).values())
        # Dask's nanny starts a new worker in place of each.
        with hearing(lambda count: count in (4, 12) and os.kill(ids.pop(), signal.SIGKILL)):
            found = fpls_par.exact(MEDIUM, prover="branch", client=client)
        assert not ids and found.optimal and found.size == fpls_par.exact(MEDIUM).size


def test_a_run_waits_for_its_first_worker() -> None:
    with cluster(0) as client:
        alone = fpls_par.exact(MEDIUM, time_limit=0.3, client=client)
        assert alone.stop_reason == "time_limit" and "no workers" in str(alone.warnings)
        found = fpls_par.exact(
            MEDIUM, client=client, progress=lambda _: client.cluster.scale(1) and None
        )
        assert found.optimal


def test_an_adaptive_cluster_grows_from_nothing(monkeypatch: pytest.MonkeyPatch) -> None:
    look = Workers.look

    def until_two(self: Workers) -> tuple[list[str], int]:
        if (seen := look(self))[1] == 2:
            raise KeyboardInterrupt
        return seen

    monkeypatch.setattr(Workers, "look", until_two)
    with cluster(0) as client, pytest.raises(KeyboardInterrupt):
        client.cluster.adapt(minimum=0, maximum=2, interval="50ms")
        fpls_par.exact(HARD, client=client, time_limit=100)


def test_a_frozen_worker_does_not_hold_up_the_end() -> None:
    with cluster(2, processes=True) as client:
        frozen = next(iter(client.run(os.getpid).values()))
        os.kill(frozen, signal.SIGSTOP)
        try:
            found = fpls_par.solve(HARD, time_limit=1, client=client)
        finally:
            os.kill(frozen, signal.SIGCONT)
    assert found.stop_reason == "time_limit"


def test_a_scheduler_that_pauses_or_is_lost_leaves_a_solution(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    for silence, limit, reason in [(300, 2, "time_limit"), (0.5, None, "interrupted")]:
        monkeypatch.setattr(roster, "LONGEST_SILENCE", silence)
        with cluster(1) as client:
            resumed = threading.Event()
            submit = client.submit

            def pausing(
                *arguments: Any, event: Any = resumed, own: Any = submit, **keywords: Any
            ) -> Any:
                # The scheduler's loop does nothing else while it waits.
                client.cluster.scheduler.loop.add_callback(event.wait)
                return own(*arguments, **keywords)

            monkeypatch.setattr(client, "submit", pausing)
            try:
                found = fpls_par.exact(HARD, time_limit=limit, client=client)
            finally:
                resumed.set()
        assert found.stop_reason == reason and "scheduler" in str(found.warnings)
        fpls_par.verify(HARD, found.vertices)


def test_a_connected_checkpoint_of_the_first_release_gives_only_its_set(
    client: Client, tmp_path: Path
) -> None:
    path, ring = tmp_path / "proof.json", nx.cycle_graph(7)
    ring.add_edges_from([(1, 7), (4, 8), (6, 9)])
    question = {"problem": "connected", "forbidden": [7, 8, 9], "client": client}
    assert fpls_par.exact(ring, checkpoint=path, **question).size == 5
    stored = checkpoint.read(path, json.loads(path.read_text())["question"])
    assert stored is not None
    false = replace(stored, vertices=[1, 2, 3, 4, 5, 6], bound=6, cubes=[], version="0.1.0")
    checkpoint.write(path, false)
    found = fpls_par.exact(ring, checkpoint=path, **question)
    assert found.optimal and found.size == 5 and "false bound" in str(found.warnings)


KILLED = """
import logging, os, sys, distributed, fpls_par, networkx as nx
from fpls_par._cluster import proof
proof.FIRST_TURN, proof.LEAST_PIECES, heard = 0, 64, []
class Killer(logging.Handler):
    def emit(self, record):
        heard.append(record)
        if len(heard) == 30:
            os.kill(os.getpid(), 9)
proof.log.addHandler(Killer())
proof.log.setLevel(logging.DEBUG)
fpls_par.exact(nx.gnm_random_graph(70, 280, seed=1), prover="branch", client=distributed.Client(sys.argv[1]), checkpoint=sys.argv[2])
"""


def test_a_caller_that_is_killed_goes_on_from_its_checkpoint(
    client: Client, tmp_path: Path
) -> None:
    path = tmp_path / "proof.json"
    killed = subprocess.run(
        [sys.executable, "-c", KILLED, client.scheduler.address, path], check=False
    )
    assert killed.returncode == -signal.SIGKILL
    left = [(cube["required"], cube["forbidden"]) for cube in json.loads(path.read_text())["cubes"]]
    with hearing() as records:
        found = fpls_par.exact(MEDIUM, prover="branch", client=client, checkpoint=path)
    assert found.optimal and found.bound_inherited and found.size == fpls_par.exact(MEDIUM).size
    assert 0 < len(records) <= len(left) < 50
    assert all((record.cube.required, record.cube.forbidden) in left for record in records)
    with hearing() as records:
        assert fpls_par.exact(MEDIUM, client=client, checkpoint=path).optimal and not records


def test_a_checkpoint_of_version_1_goes_on(client: Client, tmp_path: Path) -> None:
    path = Path(shutil.copy(RELEASED, tmp_path))
    with hearing() as records:
        found = fpls_par.exact(nx.grid_2d_graph(7, 7), client=client, checkpoint=path)
    assert found.optimal and found.size == fpls_par.exact(nx.grid_2d_graph(7, 7)).size
    assert records and all(record.cube.required or record.cube.forbidden for record in records)


def test_a_file_that_is_not_this_runs_checkpoint_is_refused_and_kept(
    client: Client, tmp_path: Path
) -> None:
    whole, path, grid = (
        json.loads(RELEASED.read_text()),
        tmp_path / "proof.json",
        nx.grid_2d_graph(7, 7),
    )
    for text, G, cause in [
        (json.dumps({**whole, "cubes": whole["cubes"][1:]}), grid, "damaged"),
        (json.dumps({**whole, "format_version": 2}), grid, "upgrade"),
        (json.dumps(whole)[:-9], grid, "cut short"),
        ("[1, 2]", grid, "no checkpoint"),
        (json.dumps(whole), MEDIUM, "another graph"),
    ]:
        path.write_text(text)
        with pytest.raises(ValueError, match=cause):
            fpls_par.exact(G, client=client, checkpoint=path)
        assert path.read_text() == text
    with pytest.raises(OSError):
        fpls_par.exact(grid, client=client, checkpoint=tmp_path / "nowhere" / "proof.json")


def test_what_cannot_work_is_an_error_before_any_work(client: Client, tmp_path: Path) -> None:
    for keywords in [{"count": True}, {"certificate": tmp_path / "proof.cert"}]:
        with pytest.raises(ValueError, match="one machine"):
            fpls_par.exact(MEDIUM, client=client, **keywords)
    with pytest.raises(ValueError, match="needs a client"):
        fpls_par.exact(MEDIUM, checkpoint=tmp_path / "proof.json")
    with pytest.raises(TypeError, match="Client"):
        fpls_par.solve(MEDIUM, client=client.scheduler.address)
    with cluster(1, processes=True) as other:
        other.run(lambda: setattr(__import__("fpls_par"), "__version__", "0.0.1"))
        with pytest.raises(RuntimeError, match="has fpls_par 0.0.1"):
            fpls_par.solve(MEDIUM, client=other)
        other.cluster.close()
        time.sleep(0.2)
        with pytest.raises(ConnectionError, match="scheduler"):
            fpls_par.solve(MEDIUM, client=other)


def test_initial_solutions_bring_their_bound(tmp_path: Path) -> None:
    proved = fpls_par.exact(MEDIUM)
    proved.save(tmp_path / "sol.json")
    for initial in [proved, tmp_path / "sol.json"]:
        found = fpls_par.solve(MEDIUM, initial=[set(MEDIUM), initial], time_limit=0)
        assert found.optimal and found.bound_inherited
        assert not fpls_par.solve(
            MEDIUM, initial=initial, weight="none", required=list(proved.vertices)[:1], time_limit=0
        ).bound_inherited
