"""Graphs from positions."""

import json
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _core, _frames
from ._graph import Graph, labels_for, rows_of, sided
from ._reading import as_json, crs_name, is_instance, is_path
from ._settings import CostsAndRoles, Points
from ._shapes import as_wkb, has_shapes, reading_of


@dataclass
class _Table:
    """Points with their nodes, and with what else their frame says."""

    points: Points
    nodes: list[Hashable]
    index: list[Hashable] | None = None
    id_name: Hashable = None
    has_geometry: bool = False
    costs: list[tuple[str, float]] = field(default_factory=list)
    # What was decided, and then warnings.
    notes: list[str] = field(default_factory=list)

    def named(self) -> list[tuple[str, Hashable]]:
        return list(zip(self.points.labels, self.nodes, strict=True))


def from_points(
    array: Any,
    radius: float | None = None,
    nodes: Any = None,
    degrees: bool | None = None,
    *,
    columns: Sequence[str | int] = (),
    candidates: Any = None,
    candidates_in: str | None = None,
    range: Any = None,
    crs: Any = None,
    cost: str | None = None,
    demand: str | None = None,
    capacity: str | None = None,
    shortest_reach: bool = False,
    streets: Any = None,
    within: float | None = None,
    terrain: Any = None,
    height: float | None = None,
    frequency: float | None = None,
    min: Any = None,
    max: Any = None,
    threads: int | None = None,
) -> Graph:
    """Connect the points that are at most `radius` apart, or `within` a walk along `streets`.

    Args:
        array: Rows of two or three coordinates, a mapping from nodes to their points, or a
            `DataFrame`, whose columns get their jobs as those of a file do. With a `GeoDataFrame`
            that has a CRS, the radius is metres on the ground, and a polygon stands at its centroid.
        nodes: The name of a column, or a node for each row. By default the nodes are those of an id
            column, or else the rows' positions from 0.
        degrees: Whether x and y are longitude and latitude, which makes the radius metres. By
            default the names of the columns say so.
        columns: The columns of the coordinates, if their names do not say.
        candidates: More points, in any of those forms. They alone may be chosen, and need no cover.
            A client with the node of a candidate becomes a string such as `"client:7"`. With no
            `radius`, `range` or `streets` they are polygons, and each covers the clients inside it.
        candidates_in: The same within one frame: a column of yes and no.
        range: The column with each candidate's own radius, or a radius for each row.
        crs: The coordinate system of points that do not have one, such as `"EPSG:2263"`.
        cost: The column of the costs. In a frame of candidates, one called `cost` needs no naming.
        demand: The column of the clients' demands, for a `budget`, a `share` or capacities.
        capacity: The column of the candidates' capacities.
        shortest_reach: The radius is what a run will seek, so none is needed, and no links are made.
        streets: A file, a `GeoDataFrame` of lines or an OSMnx graph. `within` is the longest walk.
        terrain: The files of its heights. Only points in line of sight are then linked.
        height: The metres of an antenna above the terrain, where no column `height` has them.
        frequency: In MHz. Each link then has a loss, and `max={"loss": 130}` or `min` takes the
            place of the line of sight.
        threads: For finding the links along streets or over terrain. By default, one for each core.

    >>> fpls_par.from_points({"a": (0, 0), "b": (3, 4), "c": (9, 9)}, radius=5).edges
    [('a', 'b')]
    """
    has_reach = shortest_reach or any(own is not None for own in (radius, range, streets))
    if not has_reach and not has_shapes(candidates):
        raise TypeError("give radius or range, or streets, or candidates that are polygons")
    if candidates is not None and candidates_in is not None:
        raise TypeError("give candidates or candidates_in, not both")
    reading: dict[str, Any] = {
        "columns": columns,
        "candidates_in": candidates_in,
        "cost": cost if candidates is None else None,
        "capacity": capacity if candidates is None else None,
        "demand": demand,
        "terrain": terrain,
    }
    says_points = any(own is not None for own in (radius, range, streets, candidates, crs))
    reading["shortest_reach"] = shortest_reach and not says_points
    sites = points = _table(array, nodes, degrees, reading, range if candidates is None else None)
    if candidates is not None:
        # The names that were given for the clients hold for the candidates too, if they have them.
        names = list(map(str, candidates.columns)) if _frames.is_frame(candidates) else []
        has_columns = set(columns.split(",") if isinstance(columns, str) else columns) <= set(names)
        own_nodes = nodes if isinstance(nodes, str) and nodes in names else None
        sites = _table(
            candidates,
            own_nodes,
            degrees,
            {
                "columns": columns if has_columns else (),
                "cost": cost,
                "capacity": capacity,
                "terrain": terrain,
                "are_candidates": True,
            },
            range,
        )
    if crs is not None and not _core.converts(crs_name(crs)):
        for table in (points, sites):
            if table.points.crs is None and table.points.shapes:
                raise ValueError("for polygons in this crs, set it on their frame")
            if table.points.crs is None and not table.points.degrees:
                _set_system(table.points, crs)
        crs = None
    name = range if range is None or isinstance(range, str) else "range"
    jobs = {"range": name, "candidates_in": candidates_in, "demand": demand, "capacity": capacity}
    ground = {"streets": streets, "terrain": terrain, "height": height, "frequency": frequency}
    limits = {"radius": radius, "within": within, "min": min, "max": max}
    limits["shortest_reach"] = shortest_reach
    options = reading_of({"crs": crs, "threads": threads, **limits, **ground, **jobs})
    if sites is points:
        graph = Graph(_core.Graph.from_points(points.points, None, options), dict(points.named()))
    else:
        core = _core.Graph.from_points(points.points, sites.points, options)
        graph = sided(core, points.named(), sites.named())
        graph._clients = points.nodes, points.index, points.id_name
    if sites.costs:
        graph._core = graph._core.with_costs(CostsAndRoles(costs=sites.costs))
    tables = [points] if sites is points else [points, sites]
    graph._index, graph._id_name = sites.index, sites.id_name
    graph._rows = None if sites is points and sites.index is None else sites.nodes
    graph._has_geometry = any(table.has_geometry for table in tables)
    graph._notes = [note for table in tables for note in table.notes[:1]]
    graph._warnings = [note for table in tables for note in table.notes[1:]]
    return graph


def placed(graph: Graph, positions: Any, degrees: bool | None = None, crs: Any = None) -> Graph:
    """`positions` is a file, or points in any form, by the nodes of the graph."""
    if is_path(positions):
        reading = as_json({"positions": positions, "degrees": degrees, "crs": crs})
        return graph._with(graph._core.placed(None, reading))
    table = _table(positions, None, degrees, {}, None)
    nodes = table.index if table.index is not None and table.id_name is None else table.nodes
    if len(set(nodes)) < len(nodes):
        raise ValueError("the index of the positions repeats a node")
    labels = zip(nodes, labels_for(nodes), strict=True)
    table.points.labels = [graph._labels.get(node, label) for node, label in labels]
    if table.points.crs is None:
        _set_system(table.points, crs)
    result = graph._with(graph._core.placed(table.points, "{}"))
    result._has_geometry = table.has_geometry
    return result


def _table(
    array: Any, nodes: Any, degrees: bool | None, reading: dict[str, Any], ranges: Any
) -> _Table:
    if is_instance(array, "geopandas", "GeoSeries"):
        array = array.to_frame("geometry")
    is_frame = _frames.is_frame(array)
    if is_frame and (_frames.has_names(array) or reading.get("columns")):
        table = _from_frame(
            array, nodes, degrees, {**reading, "range": ranges if isinstance(ranges, str) else None}
        )
    elif isinstance(ranges, str) or any(
        map(reading.get, ("candidates_in", "cost", "demand", "capacity"))
    ):
        raise TypeError(
            "only a DataFrame has a column for range, cost, demand, capacity or candidates_in"
        )
    elif is_path(array):
        raise TypeError("`read` takes files, with the candidates in a file too")
    elif isinstance(array, Mapping):
        if nodes is not None:
            raise TypeError("a mapping has its own nodes, so leave out nodes")
        table = _checked(array.values(), list(array), bool(degrees))
    else:
        table = _checked(rows_of(array), nodes, bool(degrees))
    table.index = list(array.index) if is_frame else None
    if ranges is not None and not isinstance(ranges, str):
        if _frames.is_series(ranges) and table.index not in (None, list(ranges.index)):
            raise ValueError("range must have the index of its points")
        radii = (
            [ranges.get(node) for node in table.nodes]
            if isinstance(ranges, Mapping)
            else rows_of(ranges)
        )
        table.points.ranges = [math.nan if radius is None else float(radius) for radius in radii]
        if len(table.points.ranges) != len(table.nodes):
            raise ValueError(f"range needs a radius for each of the {len(table.nodes)} points")
    return table


def _from_frame(whole: Any, nodes: Any, degrees: bool | None, reading: dict[str, Any]) -> _Table:
    geometry = None if reading.get("columns") else _frames.geometry_of(whole)
    frame = whole if geometry is None else _frames.without_geometry(whole)
    names = list(frame.columns)
    if isinstance(nodes, str) and nodes not in names:
        raise ValueError(f"nodes={nodes!r} is not among the columns {names}")
    given = names.index(nodes) if isinstance(nodes, str) else None
    reading["degrees"] = degrees
    are_candidates = reading.pop("are_candidates", False)
    (header, cells), flags = _frames.as_text(frame), (geometry is not None, are_candidates)
    found = _core.frame_points(header, cells, as_json(reading), nodes is None, given, *flags)
    jobs = json.loads(found)
    nodes = nodes if jobs["id"] is None else _frames.column(frame, jobs["id"])
    shapes: list[bytes] = []
    crs: Any
    if geometry is None:
        rows, crs = _frames.points_of(frame, jobs["axes"])
    elif has_shapes(geometry):
        shapes, crs = as_wkb(geometry)
        # The library gives each its place.
        rows = [(0, 0)] * len(shapes)
    else:
        rows, crs = _frames.located(geometry), geometry.crs
    table = _checked(rows, nodes, jobs["on_earth"] if degrees is None else degrees)
    table.id_name, table.notes = None if jobs["id"] is None else names[jobs["id"]], jobs["notes"]
    table.has_geometry, table.points.shapes = geometry is not None, shapes
    _set_system(table.points, crs)
    if jobs["range"] is not None:
        table.points.ranges = _frames.numbers(frame, jobs["range"])
    if jobs["cost"] is not None:
        costs = zip(table.points.labels, _frames.numbers(frame, jobs["cost"]), strict=True)
        table.costs = [(label, cost) for label, cost in costs if not math.isnan(cost)]
    if jobs["others"]:
        table.points.jobs = _frames.as_text(frame.iloc[:, jobs["others"]], None)
    return table


def _set_system(points: Points, crs: Any) -> None:
    """Where the library cannot convert a system, pyproj turns the points into degrees if it is there."""
    points.crs = None if crs is None else crs_name(crs)
    if points.crs is None or _core.converts(points.crs):
        return
    try:
        import pyproj
    except ImportError:
        return
    try:
        system = pyproj.CRS(crs)
        converter = pyproj.Transformer.from_crs(system, 4326, always_xy=True)
        xs, ys, heights = map(list, zip(*points.points, strict=True))
        degrees = zip(*converter.transform(xs, ys, errcheck=True), heights, strict=True)
    except pyproj.exceptions.CRSError:
        return
    except pyproj.exceptions.ProjError as error:
        raise ValueError(f"cannot convert the points from {points.crs}: {error}") from None
    metres = system.axis_info[0].unit_conversion_factor if system.is_projected else 1
    points.points = [[x, y, height * metres] for x, y, height in degrees]
    points.crs = "EPSG:4326"


def _checked(rows: Iterable[Any], nodes: Any, degrees: bool) -> _Table:
    points = []
    for row in rows:
        if isinstance(row, str | bytes | Mapping | set) or not isinstance(row, Iterable):
            raise TypeError(f"a point is a sequence of coordinates, not {row!r:.80}")
        points.append([float(x) for x in row])
    if not points:
        raise ValueError("there are no points")
    if isinstance(nodes, str | bytes | set | Mapping):
        raise TypeError("nodes takes a sequence with a node for each row, or a frame's column")
    listed: list[Hashable] = list(range(len(points)) if nodes is None else rows_of(nodes))
    if not len(points) == len(listed) == len(set(listed)):
        raise ValueError(f"each of the {len(points)} points needs a node of its own")
    width = len(points[0])
    for node, point in zip(listed, points, strict=True):
        if width not in (2, 3) or len(point) != width or not all(map(math.isfinite, point)):
            raise ValueError(
                f"all points need two finite coordinates, or all three, but {node!r} has {point}"
            )
        point.extend([0.0] * (3 - width))
    return _Table(Points(labels_for(listed), points, degrees), listed)
