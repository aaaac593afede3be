"""The report from Python. `web/tests` opens such files in a browser."""

import html
import re
import signal
import subprocess
import sys
import urllib.request
from pathlib import Path

import fpls_par
import networkx as nx
import pytest


def test_a_report_compares_two_plans(tmp_path: Path) -> None:
    path = nx.path_graph(5)
    whole, few = fpls_par.exact(path), fpls_par.exact(path, budget=1, required=[1])
    few.draw(tmp_path / "plan.html")
    assert (tmp_path / "plan.html").read_text(encoding="utf-8") == few.html()
    few.draw(tmp_path / "plan.html", against=whole)
    assert "adds 0 sites and drops 1. 2 clients lose" in (tmp_path / "plan.html").read_text("utf-8")
    with pytest.raises(ValueError, match="against needs an .html file"):
        few.draw(tmp_path / "plan.svg", against=whole)
    with pytest.raises(TypeError, match="takes a Solution"):
        few.draw(tmp_path / "plan.html", against="plan.json")


def test_a_notebook_shows_it_in_a_frame_of_its_own() -> None:
    found = fpls_par.exact([('"></iframe>', "a")], forbidden=["a"])
    frame = re.fullmatch(
        r'<iframe [^>]*sandbox="allow-scripts"[^>]* srcdoc="([^"<]*)"></iframe>',
        found._repr_html_(),
    )
    assert frame and html.unescape(frame[1]) == found.html()


def test_read_adds_candidates(tmp_path: Path) -> None:
    (tmp_path / "homes.csv").write_text("id,x,y\na,0,0\nb,4,0\n")
    (tmp_path / "new.csv").write_text("id,x,y\nnew,2,0\n")
    graph = fpls_par.read(tmp_path / "homes.csv", radius=2, add_candidates=tmp_path / "new.csv")
    assert fpls_par.exact(graph).vertices == {"new"}


def test_the_package_has_the_planner() -> None:
    command = [sys.executable, "-m", "fpls_par", "serve", "--no-open", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(server.stdout.readline().strip()) as page:
                assert b"Drop your files here" in page.read()
        finally:
            server.send_signal(signal.SIGTERM)
    assert server.returncode == 0
