"""The file from which a run goes on after its caller has gone. `docs/campaigns.md` has the format."""

import hashlib
import json
import os
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from .._core import __version__
from .._errors import ReadError

FORMAT = "fpls-par checkpoint"
VERSION = 1


class OtherQuestion(ValueError):
    pass


@dataclass(eq=False)
class Cube:
    """The solutions that have some vertices and lack some others, by their numbers."""

    component: int | None
    required: list[int]
    forbidden: list[int]
    # In millionths: the least value in the component is proved to be no less, and is guessed to be this.
    bound: int
    guess: float = 0.0

    @property
    def has_roles(self) -> bool:
        return bool(self.required or self.forbidden)

    @property
    def is_root(self) -> bool:
        """Whether it is the whole question."""
        return self.component is None and not self.has_roles


@dataclass
class Checkpoint:
    question: str
    vertices: list[int]
    bound: int
    # The cubes that are still open, which have every solution that is better. `None` before a proof.
    cubes: list[Cube] | None
    # That of the program which wrote it.
    version: str = __version__


def read(path: Path, question: str) -> Checkpoint | None:
    """`None` if there is no file yet. One that is not a checkpoint of this question is an error."""
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return None
    try:
        content = json.loads(path.read_bytes())
        name, version, checksum = (
            content["format"],
            content["format_version"],
            content.pop("checksum"),
        )
    except (ValueError, KeyError, TypeError) as error:
        raise ReadError(f"{path}: it is no checkpoint, or is cut short") from error
    if name != FORMAT or not isinstance(version, int):
        raise ReadError(f"{path}: it is no checkpoint, as it has another format")
    if version != VERSION:
        raise ReadError(
            f"{path}: this fpls-par reads only version {VERSION} of a checkpoint; upgrade it"
        )
    # To lose a cube from the file would be to prove it.
    if checksum != _checksum(content):
        raise ReadError(f"{path}: the checkpoint is damaged, as its checksum is wrong")
    if content["question"] != question:
        raise OtherQuestion(
            f"{path} is the checkpoint of another graph or question; name another file"
        )
    cubes = None if content["cubes"] is None else [Cube(**cube) for cube in content["cubes"]]
    # Only the first release did not name itself.
    writer = content.get("version", "0.1.0")
    return Checkpoint(question, content["vertices"], content["bound"], cubes, writer)


def write(path: Path, checkpoint: Checkpoint) -> None:
    """The earlier file stays whole until the new one is."""
    cubes = None if checkpoint.cubes is None else [asdict(cube) for cube in checkpoint.cubes]
    content = {"format": FORMAT, "format_version": VERSION, **vars(checkpoint), "cubes": cubes}
    real = path.resolve()
    with tempfile.TemporaryDirectory(prefix=f".{real.name}.", dir=real.parent) as folder:
        with open(Path(folder) / real.name, "w") as file:
            file.write(json.dumps({**content, "checksum": _checksum(content)}) + "\n")
            file.flush()
            os.fsync(file.fileno())
        os.replace(file.name, real)


def _checksum(content: dict[str, Any]) -> str:
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
