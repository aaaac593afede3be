"""The plain values that the library takes."""

import operator
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from . import _core


@dataclass
class Settings:
    is_exact: bool
    seed: int
    time_limit: float | None
    threads: int | None
    initial: list[list[str]] = field(default_factory=list)
    algorithm: str = "fpls-plus"
    prover: str = "auto"
    certificate: str | None = None
    output: str | None = None
    resume: bool = False
    inputs: list[str] = field(default_factory=list)
    write_model: str | None = None
    write_links: str | None = None
    checkpoint: str | None = None
    target: float | None = None
    restarts: int | None = None
    without: list[str] = field(default_factory=list)
    inner: int | None = None
    wp: float | None = None
    perturbation_period: int | None = None
    perturbation_share: float | None = None
    count: bool = False
    # Of the initial solutions, those that may have a bound: the library's own, or their files.
    earlier: list[_core.Solution | str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name in ("threads", "restarts", "inner", "perturbation_period"):
            count = getattr(self, name)
            if count is not None and not 0 < operator.index(count) < 2**63:
                raise ValueError(f"{name} must be at least 1 and below 2**63, not {count!r}")


@dataclass
class CostsAndRoles:
    costs: list[tuple[str, float]] = field(default_factory=list)
    sites: list[str] = field(default_factory=list)
    reading: str = "{}"
    require: list[str] = field(default_factory=list)
    forbid: list[str] = field(default_factory=list)
    keep: list[str] | None = None
    earlier: _core.Solution | str | None = None
    new_cost: float | None = None


@dataclass
class Listing:
    """The library's `Listing`. `ends` are the bytes of an `array("I")`, two for each link."""

    labels: list[str]
    ends: bytes
    measures: list[list[float]] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    candidate_end: int | None = None
    has_numbers: bool = False


@dataclass
class Points:
    """The library's `Points`."""

    labels: list[str]
    points: list[list[float]]
    degrees: bool = False
    crs: str | None = None
    ranges: list[float] = field(default_factory=list)
    jobs: tuple[list[str], list[list[str]]] = field(default_factory=lambda: ([], []))
    shapes: list[bytes] = field(default_factory=list)


@dataclass
class Reading:
    """`options` is the library's `ReadOptions` as JSON, and `streets` its `StreetsInMemory`."""

    options: str
    streets: tuple[list[bytes], str | None] | None
    threads: int | None


def settings_of(
    is_exact: bool,
    time_limit: float | str | timedelta | None = None,
    threads: int | None = None,
    seed: Any = None,
    without: str | Iterable[str] = (),
    **others: Any,
) -> Settings:
    """From the keywords of a call."""
    if isinstance(time_limit, str):
        time_limit = _core.seconds(time_limit)
    if isinstance(time_limit, timedelta):
        time_limit = time_limit.total_seconds()
    if time_limit is not None and not time_limit >= 0:
        raise ValueError(f"time_limit must be 0 or more seconds, not {time_limit!r}")
    others["without"] = list(
        filter(None, without.split(",")) if isinstance(without, str) else without
    )
    for name in others.keys() & {
        "output",
        "certificate",
        "write_model",
        "write_links",
        "checkpoint",
    }:
        others[name] = None if others[name] is None else os.fsdecode(others[name])
    return Settings(is_exact, 1 if seed is None else _seed(seed), time_limit, threads, **others)


def _seed(seed: Any) -> int:
    """An int, or a draw from a generator of the standard library or of NumPy."""
    if hasattr(seed, "getrandbits"):
        return int(seed.getrandbits(64))
    if hasattr(seed, "bytes"):
        return int.from_bytes(seed.bytes(8), "little")
    try:
        return operator.index(seed) % 2**64
    except TypeError:
        raise ValueError(f"{seed!r} is no seed: give an int or a random generator") from None
