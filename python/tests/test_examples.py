"""The examples in the docstrings and the manual."""

import doctest
import importlib
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import fpls_par
import networkx as nx
import pytest

GLOBALS = {"fpls_par": fpls_par, "nx": nx}


def test_the_docstrings() -> None:
    names = [found.name for found in pkgutil.iter_modules(fpls_par.__path__, "fpls_par.")]
    modules = [fpls_par, *map(importlib.import_module, names)]
    results = [doctest.testmod(module, extraglobs=GLOBALS) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) >= 20


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/optima.md"])
def test_the_python_on_a_page(page: str) -> None:
    blocks = re.findall(r"```pycon\n(.*?)```", Path(page).read_text(), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted > 0 and result.failed == 0


@pytest.mark.parametrize(
    ("page", "file", "text"),
    [
        ("README.md", "net.svg", "chosen vertex"),
        (
            "docs/tutorial-gateways.md",
            "gateways.svg",
            "sites cover 119 of 120 clients, at a cost of 41",
        ),
        ("docs/tutorial-gateways.md", "backhaul.svg", "at a cost of 45"),
        ("docs/page.md", "changes.html", "and costs 16 less"),
        ("docs/backhaul.md", "tree.json", '"optimal": true'),
        ("docs/tutorial-streets.md", "town.svg", "9 sites cover all 185"),
        ("docs/tutorial-hills.md", "hills.svg", "6 sites cover all 90"),
        ("docs/introduction.md", "ten.svg", "chosen vertex (4)"),
        ("docs/problems.md", "plain.svg", "chosen vertex (3)"),
        ("docs/tutorial-planner.md", "plan.json", '"cost_bound": 6.5'),
        ("docs/tutorial-planner.md", "repaired.json", '"added": ["m17"]'),
        ("docs/optima.md", "vertices.csv", "vertex,membership"),
    ],
)
def test_the_commands_on_a_page(page: str, file: str, text: str, tmp_path: Path) -> None:
    run_commands(page, tmp_path)
    assert text in (tmp_path / file).read_text()


def test_the_researchers_tutorial(tmp_path: Path) -> None:
    """NetworkX's atlas has the same graphs as `geng`, which need not be installed."""
    six = [G for G in nx.graph_atlas_g() if len(G) == 6 and nx.is_connected(G)]
    (tmp_path / "six.g6").write_bytes(b"".join(nx.to_graph6_bytes(G, header=False) for G in six))
    run_commands("docs/tutorial-researcher.md", tmp_path)
    assert "| udg120 | 120 |" in (tmp_path / "table.md").read_text()
    assert len(six) == (tmp_path / "counts.jsonl").read_text().count('"count":') == 112
    assert len((tmp_path / "counterexamples.txt").read_text().splitlines()) == 4


def run_commands(page: str, folder: Path) -> None:
    commands = r"^    ((?:fpls-par(?! serve)|cut|grep|mkdir) .*)"
    lines = re.findall(commands, Path(page).read_text(), re.MULTILINE)
    shutil.copytree("samples", folder / "samples")
    script = "\n".join([f'PATH="{Path(sys.executable).parent}:$PATH"', *lines])
    subprocess.run(["sh", "-ec", script], cwd=folder, check=True, capture_output=True)
