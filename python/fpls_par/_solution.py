"""What a run gives."""

from dataclasses import dataclass, field
from typing import Any

from ._graph import Graph

# A notebook shows a larger solution as text.
_MOST_SHOWN_VERTICES = 1000
_MOST_SHOWN_EDGES = 10_000


def amount(text: str) -> float:
    """An int if it is whole."""
    return float(text) if "." in text else int(text)


@dataclass(frozen=True)
class Progress:
    """How a run stands. Its best set has at most this size and this cost."""

    size: int
    lower_bound: int
    cost: float
    cost_bound: float
    seconds: float


@dataclass(frozen=True, repr=False)
class Solution:
    """A set that has passed the verifier, with its bounds. A notebook shows a small one's picture.

    Attributes:
        vertices: The chosen nodes.
        lower_bound: No valid set is smaller.
        cost: What the set costs, with what a repair adds. With no costs, that is its size.
        cost_bound: No valid set costs less.
        optimal: Whether the set is proved cheapest, which with no costs is smallest.
        seconds: How long the run took.
        seconds_to_best: When it first had a set as good as this.
        stop_reason: `"optimal"`, `"target"`, `"time_limit"`, `"restarts"`, `"stalled"`,
            `"interrupted"` or `"gave_up"`.
        added: After a repair, the chosen nodes that the earlier set lacked.
        dropped: After a repair, the graph's nodes that it had and that are not chosen.
        provers: Those that closed a part of the graph.
        warnings: What went wrong without harm to the set or its bounds.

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

    @property
    def size(self) -> int:
        return len(self.vertices)

    def svg(self) -> str:
        """The picture that `fpls-par draw` makes.

        >>> fpls_par.solve(nx.petersen_graph()).svg()[:4]
        '<svg'
        """
        if self._graph is None:
            raise ValueError("there is no graph to draw: it is empty, or the solution is a copy")
        return self._graph._core.svg(self._graph._labels_of(self.vertices))

    def __repr__(self) -> str:
        standing = "optimal" if self.optimal else f"bound {self.cost_bound}"
        return f"<fpls_par.Solution: size {self.size}, cost {self.cost}, {standing}>"

    def _repr_svg_(self) -> str | None:
        graph = self._graph
        if (
            graph is None
            or len(graph) > _MOST_SHOWN_VERTICES
            or graph.edge_count > _MOST_SHOWN_EDGES
        ):
            return None
        return self.svg()

    def __getstate__(self) -> dict[str, Any]:
        """A copy, as between processes, leaves the graph behind."""
        return {**self.__dict__, "_graph": None}
