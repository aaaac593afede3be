"""`solve`, `exact`, `verify` and `prove`."""

import operator
import os
from collections.abc import Callable, Hashable, Iterable
from datetime import timedelta
from typing import Any

from . import _core
from ._convert import as_graph
from ._costs import is_path, is_truth, labels_in, nodes_in, with_costs
from ._errors import Rejection
from ._frames import is_frame
from ._graph import Graph, as_json, read_with
from ._settings import Settings, file_name, names, seconds, seed_from
from ._solution import Certified, Progress, Proof, Solution, amount, solution_of

_READING = (
    "format",
    "radius",
    "columns",
    "header",
    "encoding",
    "ignore_counts",
    "bipartite",
    "degrees",
)
# These may be meant for the graph's file or for the table of sites.
_CHOOSING = ("id", "sheet")
_COSTS_AND_ROLES = ("cost", "weight", "sites", "required", "forbidden", "keep", "new_cost")
_FLAG_NAMES = {"require": "required", "forbid": "forbidden"}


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
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    **options: Any,
) -> Solution:
    """Find a small or cheap dominating set of each component, with a bound.

    With no limit, the run ends when its set is proved, when the search stalls, or after 60 s.

    Args:
        graph: A NetworkX or igraph graph, a SciPy sparse matrix, an array or iterable of pairs,
            `G.edges`, a `DataFrame` of edges, a
            mapping from nodes to their neighbours, a `Graph` or a path. Direction is ignored.
        time_limit: In seconds or as in `"2m"`, from when the graph is read or converted.
        seed: An int or a random generator. It is 1 by default.
        threads: By default, one for each core.
        initial: A valid set, a `Solution` or its file to go on from, or a list of solutions.
        progress: Gets a `Progress` on the calling thread as the run improves. If it returns
            `True`, the run ends with its best set.
        target: Stop at this size or, with costs, at this cost.
        restarts: Stop after so many. With no time limit, the run is then repeatable.
        algorithm: `"fpls"` runs the published algorithm, which alone takes `inner`, `wp`,
            `perturbation_period` and `perturbation_share`.
        without: Methods to switch off, by the names in `Solution.stats`. With `"fpls"` they are
            `"feedback"`, `"perturbation"`, `"age"` and `"cc2"`.
        output: A solution file, which is refreshed as the run improves.
        resume: Go on from `output` if it is there, and never leave it worse.

    Keyword Args:
        problem: `"weakly-connected"`, which is the default, `"plain"`, `"total"` or `"connected"`.
        hops: A chosen node covers those within so many hops of it. It is 1 by default.
        cost: A node attribute's name, a mapping from nodes, or a sequence if the nodes are 0, 1
            and so on. Costs are rounded to six decimals. Only a forbidden node may lack one.
        weight: The same, but a node without one costs 1.
        sites: The path of a table of costs and roles.
        required: Nodes that must be chosen. `require` means the same.
        forbidden: Nodes that must not be. `forbid` means the same.
        keep: An earlier set, `Solution` or file to repair. Nodes that are gone are skipped.
        new_cost: What each node that was not in it costs more; by default the mean cost.
        components: `"each"`, `"largest"` or `"reject"`. A path also takes the keywords of `read`,
            and a `DataFrame` takes `columns`.

    Raises:
        NoAnswer: If the forbidden nodes leave no valid set.
        ValueError: For a setting or a cost that is out of range.

    >>> path = [("a", "b"), ("b", "c")]
    >>> found = fpls_par.solve(path, cost={"a": 1, "b": 5, "c": 1.5})
    >>> sorted(found.vertices), found.cost, found.optimal
    (['a', 'c'], 2.5, True)
    >>> fpls_par.solve(path + [("c", "d")], keep=found).added
    set()
    """
    settings = Settings(
        is_exact=False,
        seed=1 if seed is None else seed_from(seed),
        time_limit=seconds(time_limit),
        threads=threads,
        algorithm=algorithm,
        target=target,
        restarts=restarts,
        without=names(without),
        output=file_name(output),
        resume=resume,
        inner=inner,
        wp=wp,
        perturbation_period=perturbation_period,
        perturbation_share=perturbation_share,
    )
    return _run(_prepared(graph, options), settings, initial, progress)


def exact(
    graph: Any,
    *,
    time_limit: float | str | timedelta | None = None,
    seed: Any = None,
    threads: int | None = None,
    initial: Any = None,
    progress: Callable[[Progress], object] | None = None,
    prover: str = "auto",
    certificate: str | os.PathLike[str] | None = None,
    write_model: str | os.PathLike[str] | None = None,
    without: str | Iterable[str] = (),
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    **options: Any,
) -> Solution:
    """Find a smallest or cheapest set and prove it, or give the best set and bound at the limit.

    `prover` is `"auto"`, `"mip"`, `"maxsat"`, `"sweep"` or `"branch"`. `certificate` is a file
    for the evidence of the bound, which `verify` checks. If it cannot be written, the solution has
    a warning. `write_model` is a file that first gets a complete model in the LP format, for other
    solvers. All else is as in `solve`, but there is no limit by default.

    >>> found = fpls_par.exact(nx.grid_2d_graph(6, 6))
    >>> found.size, found.optimal
    (12, True)
    """
    settings = Settings(
        is_exact=True,
        seed=1 if seed is None else seed_from(seed),
        time_limit=seconds(time_limit),
        threads=threads,
        prover=prover,
        certificate=file_name(certificate),
        without=names(without),
        output=file_name(output),
        resume=resume,
    )
    prepared = _prepared(graph, options)
    if prepared is not None and write_model is not None:
        with prepared._witnesses_as_nodes():
            prepared._core.write_model(os.fsdecode(write_model))
    return _run(prepared, settings, initial, progress)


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
    settings = Settings(True, 1, None, None, certificate=file_name(certificate))
    proof = _proved(prepared, labels, settings)
    return Certified(bool(proof), proof.lower_bound, proof.cost_bound)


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
    settings = Settings(True, 1, seconds(time_limit), threads, prover=prover)
    return _proved(*_stated(graph, nodes, options, "prove"), settings)


def _stated(
    graph: Any, nodes: Any, options: dict[str, Any], caller: str
) -> tuple[Graph | None, list[str]]:
    """The graph, and the labels of a set that has been found valid."""
    if isinstance(nodes, Solution):
        options = {"problem": nodes.problem, "hops": nodes.hops, **options}
    prepared, listed = _prepared(graph, options), list(nodes_in(nodes, caller))
    if prepared is None:
        _refuse_any(listed)
        return None, []
    labels = prepared._labels_of(listed)
    with prepared._witnesses_as_nodes():
        prepared._core.verify(labels)
    return prepared, labels


def _proved(graph: Graph | None, labels: list[str], settings: Settings) -> Proof:
    if graph is None:
        return Proof(True, 0, 0)
    with graph._witnesses_as_nodes():
        minimum, size, cost, better = _core.prove(graph._core, labels, settings)
    return Proof(minimum, size, amount(cost), None if better is None else graph._nodes_of(better))


def _refuse_any(nodes: list[Hashable]) -> None:
    """For nodes that the graph lacks."""
    if nodes:
        raise Rejection(f"the graph has no vertex {nodes[0]!r}", "unknown", nodes[:1])


def _prepared(source: Any, keywords: dict[str, Any]) -> Graph | None:
    """The graph with its costs and roles, or `None` if it is empty."""
    options = {_FLAG_NAMES.get(name, name): value for name, value in keywords.items()}
    if len(options) < len(keywords):
        raise TypeError("give require or required, and forbid or forbidden, not both")
    components = options.pop("components", "each")
    problem, hops = options.pop("problem", "weakly-connected"), options.pop("hops", 1)
    if is_truth(hops) or not 0 < operator.index(hops) < 2**32:
        raise ValueError(f"hops must be at least 1, not {hops!r}")
    has_sites, is_file = options.get("sites") is not None, is_path(source)
    chosen = [*_CHOOSING, *(["cost"] if isinstance(options.get("cost"), str) else [])]
    is_column = (
        is_file or has_sites and isinstance(source, Graph | list) or has_sites and is_frame(source)
    )
    chosen = chosen if is_column else list(_CHOOSING) if has_sites else []
    reading = {
        name: options.pop(name) for name in [*chosen, *_READING * is_file] if name in options
    }
    graph: Graph | None
    if is_file:
        graph = read_with(source, reading, has_sites)
    else:
        graph = as_graph(source, options.pop("columns", ()) if is_frame(source) else ())
    for name in options.keys() - _COSTS_AND_ROLES:
        hint = ", which only a path takes" if name in _READING + _CHOOSING else ""
        raise TypeError(f"unexpected keyword argument {name!r}{hint}")
    if graph is None:
        _refuse_any([*options.get("required", ()), *options.get("forbidden", ())])
        return None
    if components != "each":
        graph = graph._with(graph._core.with_components(components))
    if graph._core.problem() != (problem, hops):
        graph = graph._with(graph._core.with_problem(problem, hops))
    return with_costs(graph, source, as_json(reading), **options)


def _run(
    graph: Graph | None,
    settings: Settings,
    initial: Any,
    progress: Callable[[Progress], object] | None,
) -> Solution:
    if graph is None:
        return Solution()
    if initial is not None:
        settings.initial = [_start(graph, one) for one in _several(graph, initial)]

    def report(size: int, lower_bound: int, cost: str, cost_bound: str, seconds: float) -> bool:
        now = Progress(size, lower_bound, amount(cost), amount(cost_bound), seconds)
        answer = progress is not None and progress(now)
        return is_truth(answer) and bool(answer)

    with graph._witnesses_as_nodes():
        found, history = _core.run(graph._core, settings, None if progress is None else report)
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
    _refuse_any(gone)
    return labels
