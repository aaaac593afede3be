"""Minimum weakly connected dominating sets: the fewest nodes whose edges alone connect a graph.

>>> import fpls_par, networkx as nx
>>> len(fpls_par.weakly_connected_dominating_set(nx.karate_club_graph()))
4
>>> fpls_par.exact([("a", "b"), ("b", "c")]).vertices
{'b'}

It solves plain, total, connected, independent and K-hop domination too, and finds dominating trees.

Every solution has passed a separate verifier. A call releases the GIL and honours Ctrl-C.
"""

from ._core import __version__
from ._errors import NoAnswer, ReadError, Rejection
from ._graph import Graph, read
from ._networkx import (
    connected_dominating_set,
    dominating_set,
    dominating_tree,
    independent_dominating_set,
    is_connected_dominating_set,
    is_dominating_set,
    is_independent_dominating_set,
    is_total_dominating_set,
    is_weakly_connected_dominating_set,
    total_dominating_set,
    weakly_connected_dominating_set,
)
from ._optima import all_optima, membership
from ._points import from_points
from ._solution import Certified, Failure, Progress, Proof, Solution, load
from ._solve import exact, failures, prove, solve, verify

__all__ = [
    "Certified",
    "Failure",
    "Graph",
    "NoAnswer",
    "Progress",
    "Proof",
    "ReadError",
    "Rejection",
    "Solution",
    "__version__",
    "all_optima",
    "connected_dominating_set",
    "dominating_set",
    "dominating_tree",
    "exact",
    "failures",
    "from_points",
    "independent_dominating_set",
    "is_connected_dominating_set",
    "is_dominating_set",
    "is_independent_dominating_set",
    "is_total_dominating_set",
    "is_weakly_connected_dominating_set",
    "load",
    "membership",
    "prove",
    "read",
    "solve",
    "total_dominating_set",
    "verify",
    "weakly_connected_dominating_set",
]
