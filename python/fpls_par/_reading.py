"""The keywords that say how a source is read, as the library's `ReadOptions`."""

import json
import math
import operator
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

# What a link must be to count, how far it reaches, and what it costs.
LINKS = ("min", "max", "direction", "length", "within", "link_cost")

# What links points over the real ground.
GROUND = ("streets", "terrain", "height", "frequency")

DROPPED_DIRECTION = (
    'the direction of the links is dropped; direction="both" keeps those that go both ways, '
    '"forward" and "backward" follow it, and "either" says that this is meant'
)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_instance(value: object, module: str, name: str) -> bool:
    """An instance cannot exist unless its library is loaded."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def listed_columns(columns: Any) -> list[str]:
    return columns.split(",") if isinstance(columns, str) else list(map(str, columns))


def thresholds(given: Any) -> list[tuple[str, float]]:
    """From a mapping, `"name=limit"`, several of those, or a matrix's bare limit."""
    if isinstance(given, Mapping):
        return [(str(name), _limit(limit)) for name, limit in given.items()]
    if isinstance(given, str):
        name, _, limit = given.rpartition("=")
        return [(name, _limit(limit))]
    if not isinstance(given, Iterable):
        return [] if given is None else [("", _limit(given))]
    if isinstance(given, tuple) and len(given) == 2 and "=" not in str(given[0]):
        return thresholds(dict([given])) if isinstance(given[0], str) else thresholds(list(given))
    return [pair for one in given for pair in thresholds(one)]


def measures(keywords: Mapping[str, Any]) -> list[str]:
    """The names of the thresholds, the length and the cost. A matrix's values have an empty one."""
    names = [name for side in ("min", "max") for name, _ in thresholds(keywords.get(side))]
    has_length = any(keywords.get(name) is not None for name in ("length", "within"))
    names += [str(keywords.get("length") or "")] * has_length
    return names + [str(keywords.get("link_cost"))] * (keywords.get("link_cost") is not None)


def crs_name(crs: Any) -> str:
    """From text, an EPSG number, or a `pyproj.CRS`."""
    if not hasattr(crs, "to_epsg"):
        return crs if isinstance(crs, str) else f"EPSG:{operator.index(crs)}"
    number = crs.to_epsg()
    return f"EPSG:{number}" if number is not None and number < 2**16 else str(crs.to_proj4())


def _limit(limit: Any) -> float:
    try:
        if math.isfinite(number := float(limit)):
            return number
    except (TypeError, ValueError):
        pass
    raise ValueError(
        f'min and max take limits that are numbers, as in {{"pdr": 0.8}}, not {limit!r:.80}'
    )


def _positive(keyword: str) -> Callable[[float], float]:
    def checked(length: float) -> float:
        if not 0 < length < math.inf:
            raise ValueError(f"{keyword} must be a number above 0, not {length!r}")
        return float(length)

    return checked


def _paths(paths: Any) -> list[str]:
    return list(map(os.fsdecode, [paths] if is_path(paths) else paths))


_PLAIN: dict[str, Callable[[Any], Any]] = {
    "radius": _positive("radius"),
    "within": _positive("within"),
    "columns": listed_columns,
    "min": thresholds,
    "max": thresholds,
    "crs": crs_name,
    **dict.fromkeys(("id", "candidates_in", "length", "range", "link_cost"), str),
    "backhaul": lambda own: os.fsdecode(own) if is_path(own) else _positive("backhaul")(own),
    **dict.fromkeys(("candidates", "positions", "streets"), os.fsdecode),
    **dict.fromkeys(("height", "frequency"), float),
    **dict.fromkeys(("terrain", "add_candidates"), _paths),
}


def as_json(keywords: Mapping[str, Any]) -> str:
    """The library's `ReadOptions`, but for the format."""
    given = {
        name: value for name, value in keywords.items() if value is not None and name != "format"
    }
    return json.dumps({name: _PLAIN.get(name, lambda same: same)(given[name]) for name in given})
