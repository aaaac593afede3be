"""Data frames and series. Their columns get their jobs from the code that reads files."""

import math
from collections.abc import Sequence
from typing import Any

from . import _core
from ._reading import is_instance

# As many rows as the reader of files looks at.
SAMPLED_ROWS = 20_000


def is_frame(value: object) -> bool:
    return hasattr(value, "itertuples") and hasattr(value, "columns")


def is_series(value: object) -> bool:
    return hasattr(value, "iloc") and not is_frame(value)


def has_names(frame: Any) -> bool:
    """Whether the columns are called anything but 0, 1 and so on."""
    return list(frame.columns) != list(range(len(frame.columns)))


def geometry_of(frame: Any) -> Any:
    """That of a GeoDataFrame, or `None`."""
    is_geo = is_instance(frame, "geopandas", "GeoDataFrame")
    return getattr(frame, "geometry", None) if is_geo else None


def without_geometry(frame: Any) -> Any:
    geometry = geometry_of(frame)
    return frame if geometry is None else frame.drop(columns=geometry.name)


def as_text(frame: Any, rows: int | None = SAMPLED_ROWS) -> tuple[list[str], list[list[str]]]:
    """The header and the first rows, as a file would have them."""
    head = frame.iloc[:rows]
    cells = [
        [
            "" if is_empty else str(cell).removesuffix(".0")
            for cell, is_empty in zip(row, gaps, strict=True)
        ]
        for row, gaps in zip(head.itertuples(index=False), head.isna().to_numpy(), strict=True)
    ]
    return list(map(str, frame.columns)), cells


def column(frame: Any, at: int) -> list[Any]:
    """A column that must have no empty cell."""
    cells = frame.iloc[:, at]
    if cells.isna().any():
        row = frame.index[cells.isna().to_numpy()][0]
        raise ValueError(f"the column {frame.columns[at]!r} is empty in the row {row!r}")
    return list(cells.tolist())


def numbers(frame: Any, at: int) -> list[float]:
    """A column, with NaN for an empty cell."""
    cells = frame.iloc[:, at]
    try:
        return list(cells.to_numpy(dtype=float, na_value=math.nan).tolist())
    except (TypeError, ValueError) as error:
        raise ValueError(f"the column {cells.name!r} is not a number: {error}") from None


def located(geometry: Any) -> list[Any]:
    """The points of a `GeoSeries`."""
    parts = (
        geometry.explode(index_parts=False) if "MultiPoint" in set(geometry.geom_type) else geometry
    )
    is_point = (parts.geom_type == "Point") & ~parts.is_empty
    if len(parts) != len(geometry) or not is_point.all():
        row = geometry.index[((geometry.geom_type != "Point") | geometry.is_empty).to_numpy()][0]
        raise ValueError(
            f"the geometry in the row {row!r} is no point; give its centroid, or drop the row"
        )
    if parts.has_z.any() and not parts.has_z.all():
        row = parts.index[~parts.has_z.to_numpy()][0]
        raise ValueError(
            f"the point in the row {row!r} has no height, and others have; `force_2d` drops them all"
        )
    axes = [parts.x, parts.y, *([parts.z] if parts.has_z.any() else [])]
    return list(zip(*(axis.tolist() for axis in axes), strict=True))


def points_of(frame: Any, axes: Sequence[int]) -> tuple[list[Any], int | None]:
    """The points, and the number of their system if their text has one."""
    if len(axes) > 1:
        return list(zip(*(column(frame, at) for at in axes), strict=True)), None
    points, systems = [], set()
    for text in map(str, column(frame, axes[0])):
        if (found := _core.wkt_point(text)) is None:
            raise ValueError(f"expected a point in WKT, not {text!r:.80}")
        points.append(found[0])
        systems.add(found[1])
    if len(systems) > 1:
        raise ValueError("the points have several SRIDs; give all in one system")
    return points, next(iter(systems), None)
