"""The solver's own graph, and the map between its labels and the user's nodes."""

import copy
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from . import _core
from ._errors import NoAnswer, Rejection
from ._shapes import reading_of

_LONGEST_LABEL = 200
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


class Graph:
    """An undirected graph, from `read` or `from_points`, that can be solved again and again.

    >>> graph = fpls_par.from_points([(0, 0), (1, 0), (2, 0)], radius=1)
    >>> graph
    <fpls_par.Graph: 3 vertices, 2 edges>
    >>> graph.nodes, graph.edges
    ([0, 1, 2], [(0, 1), (1, 2)])
    """

    # For a graph from a frame, the node of each row, and whether the frame had a geometry.
    _rows: list[Hashable] | None = None
    _has_geometry = False
    # Where clients have rows of their own: the node of each, their index and their id column.
    _clients: tuple[list[Hashable] | None, list[Hashable] | None, Hashable] | None = None

    def __init__(self, core: _core.Graph, nodes: Mapping[str, Hashable]) -> None:
        self._core = core
        self._nodes = nodes
        self._notes: list[str] = []
        self._warnings: list[str] = []
        # For a graph from a frame, its index and its id column.
        self._index: list[Hashable] | None = None
        self._id_name: Hashable = None

    @property
    def nodes(self) -> list[Any]:
        return [self._nodes[label] for label in self._core.labels()]

    @property
    def edges(self) -> list[tuple[Any, Any]]:
        """Each edge once, without loops."""
        nodes = self.nodes
        return [(nodes[a], nodes[b]) for a, b in self._core.edges()]

    @property
    def vertex_count(self) -> int:
        return self._core.counts()[0]

    @property
    def edge_count(self) -> int:
        return self._core.counts()[1]

    @property
    def component_count(self) -> int:
        return self._core.counts()[2]

    @property
    def notes(self) -> list[str]:
        """What the reader skipped, dropped or assumed, and labels that are suspiciously alike."""
        return [*self._notes, *self._core.notes(), *self._warnings, *self._core.warnings()]

    def __len__(self) -> int:
        return self.vertex_count

    def __repr__(self) -> str:
        return f"<fpls_par.Graph: {self.vertex_count} vertices, {self.edge_count} edges>"

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_core": self._core.packed()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _core=_core.Graph.unpacked(state["_core"]))

    def __copy__(self) -> "Graph":
        """The solver's graph never changes, so copies share it."""
        twin = Graph(self._core, self._nodes)
        twin.__dict__.update(self.__dict__)
        return twin

    def __deepcopy__(self, _: object) -> "Graph":
        return copy.copy(self)

    def _with(self, core: _core.Graph, warnings: Iterable[str] = ()) -> "Graph":
        changed = copy.copy(self)
        changed._core, changed._warnings = core, [*self._warnings, *warnings]
        if core.counts()[0] > self._core.counts()[0]:
            # A table of sites has added clients. They are ints if the other nodes are.
            are_ints = all(isinstance(node, int) for node in self._nodes.values())
            changed._nodes = {
                label: int(label) if are_ints and _PLAIN_INTEGER.fullmatch(label) else label
                for label in core.labels()
            } | dict(self._nodes)
            changed.__dict__.pop("_labels", None)
        return changed

    @cached_property
    def _labels(self) -> dict[Hashable, str]:
        return {node: label for label, node in self._nodes.items()}

    def _labels_of(self, nodes: Iterable[Hashable]) -> list[str]:
        labels = []
        for node in nodes:
            if node not in self._labels:
                raise Rejection(f"the graph has no vertex {node!r}", "unknown", [node])
            labels.append(self._labels[node])
        return labels

    def _nodes_of(self, labels: Iterable[str]) -> set[Any]:
        return {self._nodes[label] for label in labels}

    @contextmanager
    def _witnesses_as_nodes(self) -> Iterator[None]:
        try:
            yield
        except (Rejection, NoAnswer) as error:
            # One that a callback has raised may be about another graph.
            error.witness = tuple(self._nodes.get(label, label) for label in error.witness)
            raise


def labels_for(nodes: Sequence[Hashable]) -> list[str]:
    """Distinct texts. Where they can be, they are those that a file or a table of sites has."""
    labels = list(map(str, nodes))
    is_fit = all(labels) and max(map(len, labels), default=0) <= _LONGEST_LABEL
    if is_fit and "".join(labels).isprintable() and len(set(labels)) == len(labels):
        return labels
    labels = [ascii(node)[:_LONGEST_LABEL] or "?" for node in nodes]
    if len(set(labels)) == len(labels):
        return labels
    return [f"{label} #{at}" for at, label in enumerate(labels)]


def sided(core: _core.Graph, *sides: Iterable[tuple[str, Hashable]]) -> Graph:
    """The last side has the candidates. A client that got a prefix is known by its new label."""
    known = {label: node for side in sides for label, node in side}
    graph = Graph(core, {label: known.get(label, label) for label in core.labels()})
    graph._clients = None, None, None
    return graph


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    radius: float | None = None,
    columns: Sequence[str | int] = (),
    header: bool | None = None,
    encoding: str | None = None,
    ignore_counts: bool = False,
    bipartite: bool = False,
    components: str = "each",
    cost: str | None = None,
    demand: str | None = None,
    capacity: str | None = None,
    shortest_reach: bool = False,
    id: str | int | None = None,
    degrees: bool = False,
    sheet: str | None = None,
    candidates: str | os.PathLike[str] | None = None,
    add_candidates: Any = None,
    candidates_in: str | None = None,
    skip_unreachable: bool = False,
    min: Any = None,
    max: Any = None,
    direction: str | None = None,
    length: str | None = None,
    within: float | None = None,
    range: str | None = None,
    positions: str | os.PathLike[str] | None = None,
    crs: Any = None,
    backhaul: float | str | os.PathLike[str] | None = None,
    link_cost: str | None = None,
    streets: Any = None,
    terrain: Any = None,
    height: float | None = None,
    frequency: float | None = None,
    threads: int | None = None,
) -> Graph:
    """Read a graph file in any format that the command reads, with its flags as keywords.

    The nodes are ints if every label is a plain integer, and otherwise strings. `min` and `max` take
    a mapping from columns to their limits or, for a matrix, a number. `"town.gpkg:homes"` names a layer.
    The last five keywords are those of `from_points`.

    Raises:
        OSError: If the file is not there.
        ReadError: If it is malformed, ambiguous or past a limit.

    >>> fpls_par.read("samples/motes.csv", radius=30, cost="wear")
    <fpls_par.Graph: 24 vertices, 70 edges>
    """
    keywords = {name: value for name, value in locals().items() if name != "path"}
    return read_with(path, keywords, has_sites=False)


def read_with(path: str | os.PathLike[str], keywords: dict[str, Any], has_sites: bool) -> Graph:
    os.stat(_core.file_of(os.fsdecode(path)))
    format = keywords.get("format")
    return labelled(_core.Graph.read(os.fsdecode(path), format, reading_of(keywords), has_sites))


def labelled(core: _core.Graph) -> Graph:
    """The nodes are ints if every label is a plain integer, and otherwise strings."""
    labels = core.labels()
    are_integers = all(map(_PLAIN_INTEGER.fullmatch, labels))
    return Graph(core, {label: int(label) if are_integers else label for label in labels})


def rows_of(table: Any) -> Iterable[Any]:
    """The rows of an array or a data frame with Python's own numbers, or any other iterable."""
    if hasattr(table, "itertuples"):
        return list(table.itertuples(index=False, name=None))
    rows: Iterable[Any] = table.tolist() if hasattr(table, "tolist") else table
    return rows
