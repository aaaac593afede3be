"""What a run gives."""

import html
import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from . import _core
from ._graph import Graph, labelled

# The most vertices and edges that a notebook gets as a picture, and as a report. Beyond that it gets text.
_MOST_PICTURED = (1000, 10_000)
_MOST_REPORTED = (20_000, 400_000)


@dataclass(frozen=True)
class Progress:
    """How a run stands. Its best set has at most this size and this cost."""

    size: int
    lower_bound: int
    cost: float
    cost_bound: float
    seconds: float
    # Under a budget, the least demand that it covers, and the most that any set can.
    covered: float | None = None
    covered_bound: float | None = None
    # If the shortest is sought, its reach, and the least that any set can have.
    reach: float | None = None
    reach_bound: float | None = None


@dataclass(frozen=True)
class Failure:
    """A node whose failure would break a set.

    Attributes:
        cut_off: The clients that lose cover which they need, or their way to most of the network.
        complete: Whether those are all. The lists of a huge network are cut short.
        lose_backup: Those of them that another chosen node still covers and connects.
    """

    vertex: Any
    cut_off: set[Any]
    complete: bool
    lose_backup: set[Any] = field(default_factory=set, repr=False, compare=False)


def failures_of(graph: Graph, labels: list[str]) -> list[Failure]:
    with graph._witnesses_as_nodes():
        found = graph._core.failures(labels)
    return [
        Failure(graph._nodes[own], graph._nodes_of(lost), is_all, graph._nodes_of(backed))
        for own, lost, is_all, backed in found
    ]


@dataclass(frozen=True)
class Certified:
    """What a certificate proves of a valid set. It is true just if the set is a minimum.

    Attributes:
        minimum: Whether the bound meets the set's size or cost.
        lower_bound: No valid set is smaller. `None` if the graph has costs or roles.
        cost_bound: No valid set costs less. With no costs, that is the bound on the size.
    """

    minimum: bool
    lower_bound: int | None
    cost_bound: float

    def __bool__(self) -> bool:
        return self.minimum


@dataclass(frozen=True)
class Proof:
    """What a prover has found of a valid set. It is true just if the set is proved a minimum.

    Attributes:
        minimum: Whether it is one, or `None` if the proof was stopped first.
        lower_bound: No valid set is smaller. `None` if the graph has costs or roles.
        cost_bound: No valid set costs less.
        better: A valid set that is smaller, is cheaper or covers more, if one was found.
        covered_bound: Under a budget, no valid set covers more.
        reach_bound: With `shortest_reach`, no set within the budget has a shorter reach.
    """

    minimum: bool | None
    lower_bound: int | None
    cost_bound: float
    better: set[Any] | None = None
    covered_bound: float | None = None
    reach_bound: float | None = None

    def __bool__(self) -> bool:
        return bool(self.minimum)


@dataclass(frozen=True, repr=False)
class Solution:
    """A set that has passed the verifier, with its bounds. A notebook shows a small one's picture.

    Attributes:
        vertices: The chosen nodes.
        lower_bound: No valid set is smaller.
        cost: What the set costs, with what a repair adds. With no costs, that is its size.
        cost_bound: No valid set costs less.
        optimal: Whether the set is proved cheapest, which with no costs is smallest. Under a budget,
            whether it is proved to cover most.
        seconds: How long the run took.
        seconds_to_best: When it first had a set as good as this.
        stop_reason: `"optimal"`, `"target"`, `"time_limit"`, `"restarts"`, `"stalled"`,
            `"interrupted"`, `"gave_up"` or `"target_out_of_reach"`.
        added: After a repair, the chosen nodes that the earlier set lacked.
        dropped: After a repair, the graph's nodes that it had and that are not chosen.
        provers: Those that closed a part of the graph.
        warnings: All that the command would have warned of.
        problem: The problem that it solves, with its `hops`.
        question: The whole question that it answers, in one sentence.
        uncovered: The clients that `skip_unreachable` left short, or that a budget or a share misses.
        covered: Under a budget or a share, the demand that the set covers, out of `demand`.
        covered_bound: No valid set covers more.
        reach: With `shortest_reach`, the least reach at which the set is valid.
        reach_bound: No set within the budget has a shorter one.
        loads: With a `capacity`, the demand of the others that each chosen node serves.
        mean_distance: From a client to its heads, weighted by demand, where there are distances.
        backhaul: With a backhaul, each chosen node with the next on its way to a root, parents first.
        backhaul_cost: If links have costs, the part of `cost` that those make up.
        count: With `count=True`, the number of smallest or cheapest sets. If the run ended first it
            is the number that were known, and `count_is_complete` is false.
        bound_inherited: Whether the bound rests on an `initial` solution or a `checkpoint`.
        stats: A dict for each method that had a turn, with its `name`, `seconds`, `turns`,
            `cost_gain` and `bound_gain`. The reductions also say what they `removed`.
        history: A dict for each change of the size, the cost or a bound, with its `seconds`.

    >>> fpls_par.exact(nx.path_graph(5))
    <fpls_par.Solution: size 2, cost 2, optimal>
    """

    vertices: set[Any] = field(default_factory=set)
    lower_bound: int = 0
    cost: float = 0
    cost_bound: float = 0
    optimal: bool = True
    seconds: float = 0.0
    seconds_to_best: float = 0.0
    stop_reason: str = "optimal"
    added: set[Any] = field(default_factory=set)
    dropped: set[Any] = field(default_factory=set)
    provers: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    _graph: Graph | None = field(default=None, compare=False)
    history: list[dict[str, float]] = field(default_factory=list, compare=False)
    problem: str = "weakly-connected"
    hops: int = 1
    stats: list[dict[str, Any]] = field(default_factory=list, compare=False)
    _native: _core.Solution | None = field(default=None, compare=False)
    question: str = field(default="", compare=False)
    uncovered: set[Any] = field(default_factory=set)
    covered: float | None = None
    covered_bound: float | None = None
    demand: float | None = None
    count: int | None = None
    count_is_complete: bool = False
    bound_inherited: bool = False
    reach: float | None = None
    reach_bound: float | None = None
    loads: dict[Any, float] = field(default_factory=dict, compare=False)
    mean_distance: float | None = field(default=None, compare=False)
    backhaul: list[tuple[Any, Any]] = field(default_factory=list, compare=False)
    backhaul_cost: float | None = field(default=None, compare=False)

    def _verified(self, verb: str) -> _core.Solution:
        """The library's solution. If `vertices` have been changed, they have no bounds."""
        if self._graph is None:
            raise ValueError(f"there is no graph to {verb}: it is empty")
        labels = self._graph._labels_of(self.vertices)
        if self._native is not None and set(labels) == set(
            json.loads(self._native.figures())[0]["vertices"]
        ):
            return self._native
        return _core.Solution.of(self._graph._core, labels)

    @property
    def size(self) -> int:
        return len(self.vertices)

    @cached_property
    def heads(self) -> dict[Any, Any]:
        """The cluster head of each chosen node, which is itself, and of each covered client.

        >>> fpls_par.exact(nx.path_graph(3)).heads
        {0: 1, 1: 1, 2: 1}
        """
        if self._graph is None:
            return {}
        nodes, heads = self._graph._nodes, self._verified("cluster").cluster_heads()
        return {nodes[label]: nodes[head] for label, head in heads}

    def failures(self) -> list[Failure]:
        """The nodes whose failure would break it.

        >>> fpls_par.exact(nx.cycle_graph(9), survive=True).failures()
        []
        """
        graph = self._graph
        return [] if graph is None else failures_of(graph, graph._labels_of(self.vertices))

    def to_frame(self) -> Any:
        """A `DataFrame` with a row for each node, or a `GeoDataFrame` if the points came as one.

        The columns are `vertex`, `chosen`, `cluster_head`, `client`, `candidate` and `covered`. The
        measure of the link to the head, `cost`, `role` and the position follow where there are any.
        With capacities there are `load` and `capacity`. With those or a `cover` above 1, `heads` maps
        each head of a client to the demand that it serves. With a backhaul, `backhaul_to` has each
        chosen node's parent.

        >>> fpls_par.exact(nx.path_graph(3)).to_frame()["cluster_head"].tolist()
        [1, 1, 1]
        """
        import pandas

        names = ["vertex", "chosen", "cluster_head", "client", "candidate", "covered"]
        if self._graph is None:
            return pandas.DataFrame(columns=names)
        nodes, found = self._graph.nodes, json.loads(self._verified("list").columns())
        index = pandas.Index(nodes, tupleize_cols=False)
        heads, parents = (
            [None if row is None else nodes[row] for row in found[key]]
            for key in ("heads", "parents")
        )
        cells = [
            index,
            [node in self.vertices for node in nodes],
            pandas.Series(heads, index, dtype=object),
            found["clients"],
            found["candidates"],
            [head is not None for head in found["heads"]],
        ]
        frame = pandas.DataFrame(dict(zip(names, cells, strict=True)), index)
        if found["values"] is not None:
            frame[found["values"][0]] = pandas.Series(found["values"][1], index, dtype=float)
        if found["costs"]:
            frame["cost"], frame["role"] = found["costs"], found["roles"]
        if parents:
            frame["backhaul_to"] = pandas.Series(parents, index, dtype=object)
        if found["served"] is not None:
            served: list[dict[Any, float]] = [{} for _ in nodes]
            for client, head, amount in found["served"]:
                served[client][nodes[head]] = amount
            frame["heads"] = pandas.Series(served, index, dtype=object)
        for name, key in [("load", "loads"), ("capacity", "capacities")] if found["loads"] else []:
            frame[name] = pandas.Series(found[key], index, dtype=float)
        if not found["positions"]:
            return frame
        x, y = zip(*found["positions"], strict=True)
        if not self._graph._has_geometry:
            return frame.assign(x=x, y=y)
        import geopandas

        return geopandas.GeoDataFrame(
            frame, geometry=geopandas.points_from_xy(x, y), crs=found["crs"]
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the command's solution file, with the graph in it. Nodes are saved as their text."""
        self._verified("save").save(os.fsdecode(path))

    def draw(
        self,
        path: str | os.PathLike[str],
        failures: bool = False,
        against: "Solution | None" = None,
    ) -> None:
        """Write an `.html`, `.svg`, `.dot`, `.graphml`, `.geojson` or `.kml` file, as `fpls-par draw` does.

        An `.html` report can compare the plan `against` another.
        """
        if not isinstance(against, Solution | None):
            raise TypeError("against takes a Solution, as `load` gives one")
        other = None if against is None else against._verified("draw")
        self._verified("draw").draw(os.fsdecode(path), failures, other)

    def html(self) -> str:
        """The report: a page with the answer, a map and a table, which needs no network.

        >>> fpls_par.solve(nx.petersen_graph()).html()[:15]
        '<!doctype html>'
        """
        return self._verified("draw").html()

    def svg(self) -> str:
        """The picture that `fpls-par draw` makes.

        >>> fpls_par.solve(nx.petersen_graph()).svg()[:4]
        '<svg'
        """
        return self._verified("draw").svg()

    def __repr__(self) -> str:
        is_budget = self._graph is not None and "budget" in self._graph._core.spec()
        bound = self.covered_bound if is_budget else self.cost_bound
        covered = "" if self.covered is None else f"covers {self.covered}, "
        if self.reach is not None:
            bound, covered = self.reach_bound, f"reach {self.reach}, "
        standing = "optimal" if self.optimal else f"bound {bound}"
        return f"<fpls_par.Solution: size {self.size}, cost {self.cost}, {covered}{standing}>"

    def _fits(self, vertices: int, edges: int) -> bool:
        graph = self._graph
        return graph is not None and len(graph) <= vertices and graph.edge_count <= edges

    def _repr_html_(self) -> str | None:
        if not self._fits(*_MOST_REPORTED):
            return None
        frame = 'title="The plan" sandbox="allow-scripts" style="width:100%;height:640px;border:0"'
        return f'<iframe {frame} srcdoc="{html.escape(self.html())}"></iframe>'

    def _repr_svg_(self) -> str | None:
        return self.svg() if self._fits(*_MOST_PICTURED) else None


def solution_of(graph: Graph, core: _core.Solution, history: Iterable[str] = ()) -> Solution:
    sets, found, run = json.loads(core.figures())
    warnings = [*graph._warnings, *graph._core.warnings(), *found.pop("warnings")]
    # Python refuses to parse an int of more than 4,300 digits.
    found["count"] = found["count"] and int(Decimal(found["count"]))
    found |= {name: graph._nodes_of(labels) for name, labels in sets.items()}
    found["loads"] = {graph._nodes[label]: load for label, load in found["loads"]}
    found["backhaul"] = [(graph._nodes[a], graph._nodes[b]) for a, b in found["backhaul"]]
    return Solution(
        **found,
        provers=tuple(run["provers"]),
        warnings=tuple(dict.fromkeys(warnings)),
        stats=run.get("methods", []),
        history=[
            {"seconds": now.seconds}
            | {key: value for key, value in vars(now).items() if value is not None}
            for now in (Progress(*json.loads(standing)) for standing in history)
        ],
        _graph=graph,
        _native=core,
    )


def load(path: str | os.PathLike[str]) -> Solution:
    """Read a solution file of the command or of `Solution.save`, and verify it against its graph.

    The bounds are those that the file states. The nodes are ints if every label is a plain integer,
    and otherwise strings.

    Raises:
        ReadError: If the file or its graph cannot be read, or the graph has changed.
        Rejection: If the solution is not valid.
    """
    os.stat(path)
    core = _core.Solution.load(os.fsdecode(path))
    return solution_of(labelled(core.graph()), core)
