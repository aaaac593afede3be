"""Graphs from the matrices of SciPy, NumPy and pandas."""

from collections.abc import Hashable, Sequence
from typing import Any

from . import _core
from ._frames import is_frame
from ._graph import Graph, labels_for, sided
from ._reading import DROPPED_DIRECTION, as_json, measures
from ._settings import Listing

_SIDES = ("rows", "columns")


def is_matrix(source: Any, links: dict[str, Any], candidates_in: Any) -> bool:
    """A dense one would pass for a table of links, so the keywords must say what it is."""
    if hasattr(source, "tocoo"):
        return True
    names = list(source.columns) if is_frame(source) else []
    has_side = candidates_in in _SIDES and candidates_in not in names
    is_told = has_side or set(measures(links)) == {""}
    return is_told and (getattr(source, "ndim", 0) == 2 or isinstance(source, list))


def from_matrix(matrix: Any, links: dict[str, Any], candidates_in: str | None) -> Graph | None:
    """Under a threshold or a length, 0 is a value, and what is NaN, infinite or not stored is no link."""
    import numpy

    if candidates_in not in (None, *_SIDES):
        raise ValueError(
            f'candidates_in must be "rows" or "columns" for a matrix, not {candidates_in!r}'
        )
    names = measures(links)
    if any(names):
        raise ValueError("a matrix has no columns to name; give the limit alone, as in max=500")
    warnings: list[str] = []
    if is_frame(matrix):
        matrix, warnings = _without_margins(matrix)
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        shape, places, values = entries.shape, (entries.row, entries.col), entries.data
    else:
        dense = numpy.asarray(matrix, dtype=float)
        is_entry = numpy.isfinite(dense) & (bool(names) | (dense != 0))
        shape, places, values = dense.shape, is_entry.nonzero(), dense[is_entry]
    if len(shape) != 2 or candidates_in is None and shape[0] != shape[1]:
        raise ValueError(
            f"an adjacency matrix is square, but this one has the shape {shape}; for candidates and clients give candidates_in"
        )
    if not any(shape):
        return None
    is_link = numpy.isfinite(values) if names else values != 0
    ends, values = numpy.column_stack(places)[is_link].astype("uint32"), values[is_link]
    sides: list[Sequence[Hashable]] = list(map(range, shape))
    if is_frame(matrix):
        sides = [matrix.index.tolist(), matrix.columns.tolist()]
        if candidates_in is None and sides[0] != sides[1]:
            raise ValueError(
                "the rows and columns of an adjacency matrix need the same labels in the same order; otherwise give candidates_in"
            )
        if any(len(set(side)) < len(side) for side in sides):
            raise ValueError("the matrix repeats a label")
    if not all(shape):
        raise ValueError(f"a matrix of the shape {shape} lacks candidates or clients")
    labels = list(map(labels_for, sides))
    columns = labels[1] if candidates_in else []
    listing = Listing(labels[0], ends.tobytes(), [values.tolist() for _ in names], columns)
    listing.has_numbers = bool((values != 1).any())
    core = _core.Graph(listing, as_json({**links, "candidates_in": candidates_in}))
    named = [zip(own, nodes, strict=True) for own, nodes in zip(labels, sides, strict=True)]
    if candidates_in is None:
        graph = Graph(core, dict(named[0]))
        graph._warnings = warnings
        if "direction" not in links and not _is_symmetric(ends, values if names else None):
            graph._warnings.append(DROPPED_DIRECTION)
        return graph
    side = _SIDES.index(candidates_in)
    graph = sided(core, named[1 - side], named[side])
    graph._rows, graph._warnings = list(sides[side]), warnings
    clients = list(sides[1 - side])
    graph._clients = clients, clients if is_frame(matrix) else None, None
    return graph


def _without_margins(frame: Any) -> tuple[Any, list[str]]:
    """Without the rows and columns that are named as coordinates, demands or costs, and a warning for each."""
    rows, columns = (list(map(str, side)) for side in (frame.index, frame.columns))
    found = _core.margins(rows, columns), _core.margins(columns, rows)
    inner = tuple([warning is None for warning in side] for side in found)
    return frame.loc[inner], [warning for side in found for warning in side if warning]


def _is_symmetric(ends: Any, values: Any) -> bool:
    import numpy

    tails, heads = ends.T.astype("uint64")
    keys = [tails << 32 | heads, heads << 32 | tails]
    forth, back = map(numpy.argsort, keys)
    is_mutual = (keys[0][forth] == keys[1][back]).all()
    return bool(is_mutual and (values is None or (values[forth] == values[back]).all()))
