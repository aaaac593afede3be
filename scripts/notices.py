#!/usr/bin/env python3
"""Write THIRD-PARTY-NOTICES, with the licence of all that the wheel links. `--check` only compares.

A crate's manifest names the licence of its Rust code alone: that of CBC says Apache-2.0. So this takes
the licence files from anywhere in each crate, which finds those of the C and C++ sources too.
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
NOTICES = ROOT / "THIRD-PARTY-NOTICES"
LICENCE_NAME = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
CODE = {".c", ".h", ".py", ".rs", ".sh", ".toml", ".yml"}
# zstd is used under its BSD licence, and the GPL in xz is that of tools which are not built.
UNUSED_TEXT = re.compile(r"\s*GNU (LESSER )?GENERAL PUBLIC LICENSE")

PREFACE = """\
Third-party notices for fpls-par

The wheel and the command contain the software that is listed here, and Rust's standard library, which
is under MIT or Apache-2.0. Each crate is unchanged, and its source is published under its name and
version. That includes CBC, Cgl, Clp, CoinUtils and Osi of COIN-OR, which are under the Eclipse Public
License, in the crates whose names end in -src. Their source is also at https://github.com/coin-or.

scripts/notices.py writes this file.
"""

Crate = dict[str, Any]


def linked_crates() -> list[Crate]:
    """On any platform. What only runs during the build is left out."""
    command = ["cargo", "metadata", "--locked", "--format-version", "1"]
    metadata = json.loads(subprocess.check_output(command, cwd=ROOT))
    crates = {crate["id"]: crate for crate in metadata["packages"]}
    needs = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    waiting, found = list(metadata["workspace_members"]), set()
    while waiting:
        crate = crates[waiting.pop()]
        is_macro = any("proc-macro" in target["kind"] for target in crate["targets"])
        if crate["id"] not in found and not is_macro:
            found.add(crate["id"])
            waiting += [
                need["pkg"]
                for need in needs[crate["id"]]
                if any(use["kind"] is None for use in need["dep_kinds"])
            ]
    others = [crates[own] for own in found if own not in metadata["workspace_members"]]
    return sorted(others, key=lambda crate: (crate["name"], crate["version"]))


def licence_texts(crate: Crate) -> dict[str, str]:
    """By their paths within the crate."""
    folder = Path(crate["manifest_path"]).parent
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    texts = {
        path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8", errors="replace")
        for path in files
        if (LICENCE_NAME.match(path.name) or path.parent.name == "LICENSES")
        and path.suffix not in CODE
    }
    return {name: text for name, text in texts.items() if not UNUSED_TEXT.match(text)}


def notices() -> str:
    lines: list[str] = []
    # A text that differs only in its blanks is given once, with all the files that have it.
    shared: dict[str, tuple[str, list[str]]] = {}
    for crate in linked_crates():
        title, texts = f"{crate['name']} {crate['version']}", licence_texts(crate)
        lines.append(f"{title}: {crate['license']}, {crate['repository'] or 'no repository'}")
        if not texts:
            authors = ", ".join(name.split(" <")[0] for name in crate["authors"]) or "its authors"
            lines.append(f"    It has no licence file. Copyright {authors}.")
        for name, text in texts.items():
            shared.setdefault("".join(text.split()), (text, []))[1].append(f"{title}, {name}")
    rule = "=" * 100
    for text, files in shared.values():
        lines += ["", rule, *files, rule, *(line.rstrip() for line in text.strip("\n").split("\n"))]
    return "\n".join([PREFACE, *lines, ""])


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        NOTICES.write_text(notices(), encoding="utf-8")
    elif NOTICES.read_text(encoding="utf-8") != notices():
        sys.exit(f"{NOTICES.name} is out of date; run scripts/notices.py")
