"""`solve`, `exact`, `verify` and `prove`."""

import json
import os
from collections.abc import Callable, Hashable, Iterable
from datetime import timedelta
from typing import Any

from . import _cluster, _core
from ._costs import is_truth, labels_in, nodes_in
from ._graph import Graph
from ._question import posed, refuse_any
from ._reading import is_path
from ._settings import Settings, settings_of
from ._solution import Certified, Failure, Progress, Proof, Solution, failures_of, solution_of
from ._spec import keywords_of


def solve(
    graph: Any,
    *,
    time_limit: float | str | timedelta | None = None,
    seed: Any = None,
    threads: int | None = None,
    initial: Any = None,
    progress: Callable[[Progress], object] | None = None,
    target: float | None = None,
    restarts: int | None = None,
    algorithm: str = "fpls-plus",
    without: str | Iterable[str] = (),
    inner: int | None = None,
    wp: float | None = None,
    perturbation_period: int | None = None,
    perturbation_share: float | None = None,
    write_links: str | os.PathLike[str] | None = None,
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Solution:
    """Find a small or cheap dominating set of each component, with a bound.

    With no limit, the run ends when its set is proved, when the search stalls, or after 60 s.

    Args:
        graph: A NetworkX, igraph or SageMath graph, a matrix, a list, array or iterator of pairs,
            `G.edges`, a `DataFrame` of links or of points, a mapping from nodes to their
            neighbours, a `Graph` or a path.
        time_limit: In seconds or as in `"2m"`, from when the graph is read or converted.
        seed: An int or a random generator. It is 1 by default.
        threads: By default, one for each core.
        initial: A valid set, a `Solution` or its file to go on from, or a list of solutions, which
            are merged. The result keeps their best bound.
        progress: Gets a `Progress` on the calling thread as the run improves. If it returns
            `True`, the run ends with its best set.
        target: Stop at this size or, with costs, at this cost. Under a `budget` it is a demand, or a reach.
        restarts: Stop after so many. With no time limit, the run is then repeatable.
        algorithm: `"fpls"` runs the published algorithm, which alone takes `inner`, `wp`,
            `perturbation_period` and `perturbation_share`. `"mwcds"`, `"ma"`, `"grasp"` and
            `"grasp-impls"` are reconstructions of its paper's baselines.
        without: Methods to switch off, by the names in `Solution.stats`. With `"fpls"` they are
            `"feedback"`, `"perturbation"`, `"age"` and `"cc2"`.
        write_links: A file that first gets the links, as a CSV of `candidate,client,distance`.
        output: A solution file, which is refreshed as the run improves.
        resume: Go on from `output` if it is there, and never leave it worse. It brings its problem,
            hops, cover and limit, where none is given.
        client: A `dask.distributed.Client`, whose workers then do the run. `threads` is for each.
        checkpoint: With a `client`, a file that keeps the run's state. The same call goes on from it.

    Keyword Args:
        problem: `"weakly-connected"`, `"plain"`, `"total"`, `"connected"` or `"independent"`. The
            first is the default, but the second is with candidates, `range`, a one-way `direction`, a
            `budget` or a `share`. A backhaul, roots and costs of links make it `"connected"`.
        hops: A chosen node covers those within so many hops of it. It is 1 by default.
        cost: A node attribute's name, a mapping from nodes, or a sequence if the nodes are 0, 1
            and so on. Costs are rounded to six decimals. Only a forbidden node may lack one.
        weight: The same, but a node without one costs 1.
        sites: The path of a table of costs and roles.
        required: Nodes that must be chosen. `require` means the same.
        forbidden: Nodes that must not be. `forbid` means the same.
        keep: An earlier set, `Solution` or file to repair. Nodes that are gone are skipped.
        new_cost: What each node that was not in it costs more; by default the mean cost.
        candidates: The nodes that alone may be chosen, and that need no cover. For points, it is a
            second table of points.
        candidates_in: The same as a node attribute, a column, or `"rows"` or `"columns"` of a matrix.
        skip_unreachable: A client that cannot get its cover gets what there is, and is `uncovered`.
        cover: How many chosen nodes must cover each client. A mapping or an attribute's name gives
            each its own need, where 0 makes it no client.
        survive: The set must stay valid whichever one node fails.
        budget: Cover the most demand at no more than this cost, or with so many nodes.
        share: Cover this much of the demand, as in `"90%"`, 90 or 0.9.
        capacity: The most demand that a chosen node serves: a number, a column, or given as `cost` is.
        shortest_reach: Find the shortest reach at which the `budget` buys a valid set. Points then need
            no `radius`, and links need a `length` or one `max`.
        backhaul: Only these links connect the chosen nodes: those between candidates at most so far
            apart, or those of a path, a `DataFrame`, a NetworkX graph or a list of pairs.
        roots: Nodes with an uplink. Each chosen node must reach a chosen one, within `depth` links.
        link_cost: The attribute or column with each link's cost, in the `backhaul` or else in the graph.
            A set then costs its cheapest tree too, and nodes cost nothing unless they have a `cost`.
        link_price: The same, as the cost of each unit of a link's length.
        demand: Each client's, for a budget, a share or capacities. It is a column, or given as `cost` is.
        min, max: Keep the links whose attribute or column is at least, or at most, a limit, as in
            `{"pdr": 0.8}`. For a matrix give the limit alone.
        direction: `"either"`, `"both"`, `"forward"` or `"backward"`.
        within, length: A chosen node covers those so far away along links with that length.
        streets, terrain: Link points `within` a walk, or in line of sight, as in `from_points`.
        positions: Points for the nodes, as a table, a mapping or a file, perhaps with a `crs`.
        components: `"each"`, `"largest"` or `"reject"`. A path also takes the keywords of `read`,
            points take those of `from_points`, and a `DataFrame` takes `columns`.

    Raises:
        NoAnswer: If a client cannot get its cover, or there is no valid set for another reason.
        ValueError: For a setting or a cost that is out of range.

    >>> path = [("a", "b"), ("b", "c")]
    >>> found = fpls_par.solve(path, cost={"a": 1, "b": 5, "c": 1.5})
    >>> sorted(found.vertices), found.cost, found.optimal
    (['a', 'c'], 2.5, True)
    >>> fpls_par.solve(path + [("c", "d")], keep=found).added
    set()
    """
    return _run(False, **locals())


def exact(
    graph: Any,
    *,
    time_limit: float | str | timedelta | None = None,
    seed: Any = None,
    threads: int | None = None,
    initial: Any = None,
    progress: Callable[[Progress], object] | None = None,
    prover: str = "auto",
    target: float | None = None,
    count: bool = False,
    certificate: str | os.PathLike[str] | None = None,
    write_model: str | os.PathLike[str] | None = None,
    without: str | Iterable[str] = (),
    write_links: str | os.PathLike[str] | None = None,
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Solution:
    """Find a smallest or cheapest set and prove it, or give the best set and bound at the limit.

    All is as in `solve`, but there is no limit by default.

    Args:
        prover: `"auto"`, `"mip"`, `"maxsat"`, `"sweep"`, `"branch"`, `"simplex"` or `"decomposition"`.
        target: Stop at a set of this size or cost or less, or at a bound above it.
        count: Also count the smallest or cheapest sets.
        certificate: A file for the evidence of the bound, which `verify` checks. If it cannot be
            written, the solution has a warning.
        write_model: A file that first gets a complete model in the LP format, for other solvers.

    >>> found = fpls_par.exact(nx.grid_2d_graph(6, 6))
    >>> found.size, found.optimal
    (12, True)
    >>> fpls_par.exact(nx.petersen_graph(), problem="plain", count=True).count
    10
    """
    return _run(True, **locals())


def verify(
    graph: Any,
    nodes: Iterable[Hashable] | Solution,
    *,
    certificate: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Certified | None:
    """Check a set, with a verifier that uses nothing of the solver. `options` are as in `solve`.

    Returns:
        With the file of a `certificate`, the bound that it proves for this graph.

    Raises:
        Rejection: With its witness, if the set is not valid or a step of the certificate is false.
        ReadError: If the certificate is damaged, cut short or past a limit.

    >>> fpls_par.verify(nx.path_graph(5), {1, 3})
    >>> try:
    ...     fpls_par.verify(nx.path_graph(5), {1})
    ... except fpls_par.Rejection as rejection:
    ...     print(rejection.kind, rejection.witness)
    undominated (3,)
    """
    prepared, labels = _stated(graph, nodes, options, "verify")
    if certificate is None:
        return None
    proof = _proved(prepared, labels, settings_of(True, certificate=certificate))
    return Certified(bool(proof), proof.lower_bound, proof.cost_bound)


def failures(graph: Any, nodes: Iterable[Hashable] | Solution, **options: Any) -> list[Failure]:
    """The nodes whose failure would break a set, as `verify --failures` lists them.

    Raises:
        Rejection: If the set is not valid even with no failure.

    >>> fpls_par.failures(nx.path_graph(3), {1})
    [Failure(vertex=1, cut_off={0, 2}, complete=True)]
    """
    prepared, labels = _listed(graph, nodes, options, "failures")
    return [] if prepared is None else failures_of(prepared, labels)


def prove(
    graph: Any,
    nodes: Iterable[Hashable] | Solution,
    *,
    prover: str = "mip",
    time_limit: float | str | timedelta | None = None,
    threads: int | None = None,
    **options: Any,
) -> Proof:
    """Verify a set, and then prove it a minimum or find a better one, as `verify --prove` does.

    The `"mip"` prover works on the unreduced graph, and so checks the solver's reductions too.
    `"auto"` often decides sooner. `options` are as in `solve`.

    Raises:
        Rejection: If the set is not valid.

    >>> fpls_par.prove(nx.path_graph(5), {1, 3}).minimum
    True
    >>> fpls_par.prove(nx.path_graph(5), {0, 2, 4}).better
    {1, 3}
    """
    settings = settings_of(True, time_limit, threads, prover=prover)
    return _proved(*_stated(graph, nodes, options, "prove"), settings)


def _stated(
    graph: Any, nodes: Any, options: dict[str, Any], caller: str
) -> tuple[Graph | None, list[str]]:
    """The graph, and the labels of a set that has been found valid."""
    prepared, labels = _listed(graph, nodes, options, caller)
    if prepared is not None:
        with prepared._witnesses_as_nodes():
            prepared._core.verify(labels)
    return prepared, labels


def _listed(
    graph: Any, nodes: Any, options: dict[str, Any], caller: str
) -> tuple[Graph | None, list[str]]:
    """A solution brings its problem, and its cover or limit."""
    if isinstance(nodes, Solution):
        spec = {} if nodes._graph is None else keywords_of(nodes._graph)
        if options.keys() & {"budget", "share"} and "shortest_reach" not in spec:
            spec = {name: value for name, value in spec.items() if name == "capacity"}
        options = {**spec, "problem": nodes.problem, "hops": nodes.hops, **options}
    prepared, listed = posed(graph, options), list(nodes_in(nodes, caller))
    if prepared is None:
        refuse_any(listed)
        return None, []
    return prepared, prepared._labels_of(listed)


def _proved(graph: Graph | None, labels: list[str], settings: Settings) -> Proof:
    if graph is None:
        return Proof(True, 0, 0)
    with graph._witnesses_as_nodes():
        found = json.loads(_core.prove(graph._core, labels, settings))
    return Proof(
        **found | {"better": None if found["better"] is None else graph._nodes_of(found["better"])}
    )


def _run(
    is_exact: bool,
    graph: Any,
    initial: Any,
    progress: Callable[[Progress], object] | None,
    client: Any,
    options: dict[str, Any],
    **keywords: Any,
) -> Solution:
    inputs = [os.fsdecode(options["keep"])] if is_path(options.get("keep")) else []
    settings = settings_of(is_exact, inputs=inputs, **keywords)
    checkpoint, output = settings.checkpoint, settings.output
    if checkpoint is not None and client is None:
        raise ValueError("checkpoint needs a client; on one machine, give output and resume=True")
    if checkpoint and output and os.path.realpath(checkpoint) == os.path.realpath(output):
        raise ValueError("checkpoint and output must be two files")
    graph = posed(graph, options, output if settings.resume else None, settings.threads)
    if graph is None:
        return Solution(count=1, count_is_complete=True) if settings.count else Solution()
    if initial is not None:
        several = _several(graph, initial)
        settings.initial = [_start(graph, one) for one in several]
        settings.earlier = [os.fsdecode(one) for one in several if is_path(one)]
        settings.earlier += [
            one._native for one in several if isinstance(one, Solution) and one._native
        ]

    def report(standing: str) -> bool:
        answer = progress is not None and progress(Progress(*json.loads(standing)))
        return is_truth(answer) and bool(answer)

    with graph._witnesses_as_nodes():
        if client is None:
            found, history = _core.run(graph._core, settings, None if progress is None else report)
        else:
            found, history = _cluster.run(client, graph, settings, report)
    return solution_of(graph, found, history)


def _several(graph: Graph, initial: Any) -> list[Any]:
    """A list is one solution, unless its items are solutions and no nodes."""

    def is_solution(item: Any) -> bool:
        if isinstance(item, Solution | set | list):
            return True
        return (
            is_path(item) and os.path.exists(item) or isinstance(item, frozenset)
        ) and item not in graph._labels

    is_list = isinstance(initial, list | tuple) and initial and all(map(is_solution, initial))
    return list(initial) if is_list else [initial]


def _start(graph: Graph, solution: Any) -> list[str]:
    labels, gone = labels_in(graph, solution, "initial")
    refuse_any(gone)
    return labels
