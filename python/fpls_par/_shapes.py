"""Lines and polygons in memory. They go to the library as WKB, which GeoPandas and Shapely write."""

import struct
from typing import Any

from . import _core, _frames
from ._reading import as_json, crs_name, is_instance, is_path
from ._settings import Reading

# In WKB: little-endian, a line, and two points.
_SEGMENT = struct.Struct("<BII4d")


def geometry_of(table: Any) -> Any:
    """That of a `GeoDataFrame` or a `GeoSeries`, or `None`."""
    return table if is_instance(table, "geopandas", "GeoSeries") else _frames.geometry_of(table)


def has_shapes(table: Any) -> bool:
    """Whether it has a geometry, and more in it than points."""
    geometry = geometry_of(table)
    return geometry is not None and not set(geometry.geom_type.dropna()) <= {"Point", "MultiPoint"}


def as_wkb(geometry: Any) -> tuple[list[bytes], str | None]:
    """With the name of their system. GeoPandas converts one that the library cannot."""
    if geometry.crs is not None and not _core.converts(crs_name(geometry.crs)):
        geometry = geometry.to_crs(4326)
    shapes = [own if isinstance(own, bytes) else b"" for own in geometry.to_wkb()]
    return shapes, None if geometry.crs is None else crs_name(geometry.crs)


def _of_network(network: Any) -> tuple[list[bytes], str | None]:
    """As OSMnx has it: an edge has a `geometry`, or runs straight between the `x` and `y` of its ends."""

    def straight(*ends: Any) -> bytes:
        try:
            return _SEGMENT.pack(
                1, 2, 2, *(network.nodes[end][axis] for end in ends for axis in "xy")
            )
        except (KeyError, struct.error):
            raise ValueError(
                f"the street {ends!r:.80} needs a geometry, or the numbers x and y on both its nodes"
            ) from None

    edges, crs = network.edges(data="geometry"), network.graph.get("crs")
    shapes = [line.wkb if hasattr(line, "wkb") else straight(a, b) for a, b, line in edges]
    return shapes, None if crs is None else crs_name(crs)


def reading_of(keywords: dict[str, Any]) -> Reading:
    """The keywords for reading, among which the streets may be in memory."""
    streets, others = keywords.get("streets"), {**keywords, "threads": None}
    if streets is None or is_path(streets):
        return Reading(as_json(others), None, keywords.get("threads"))
    if is_instance(streets, "networkx", "Graph"):
        shapes = _of_network(streets)
    elif geometry_of(streets) is not None:
        shapes = as_wkb(geometry_of(streets))
    else:
        raise TypeError(
            f"streets takes a path, a GeoDataFrame of lines or an OSMnx graph, not {type(streets).__name__}"
        )
    return Reading(as_json(others | {"streets": None}), shapes, keywords.get("threads"))
