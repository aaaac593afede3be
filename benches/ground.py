"""Plans on the real ground: their time, their growth, and their agreement with other tools.

Usage: python3 benches/ground.py town FILE.gpkg METRES    beside GeoPandas, NetworkX and HiGHS
       python3 benches/ground.py streets                  a million segments, and a tenth of that
       python3 benches/ground.py terrain N44W072.hgt.zip  10,000 homes and 1,000 masts on that tile
       python3 benches/ground.py viewshed N44W072.hgt.zip beside gdal_viewshed, for 20 masts

It needs fpls-par on the path, geopandas, highspy and networkx, and for the last GDAL's programs. The GeoPackage
has the layers buildings, shops and streets, in metres. Our times are those of the whole process.
"""

import csv
import itertools
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

RUNS = 5
METRES = 111_195.08
Place = tuple[float, float]


@contextmanager
def in_scratch_folder() -> Iterator[None]:
    """`run` and `write_points` write to the current folder."""
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        yield


def run(arguments: str, runs: int = RUNS) -> tuple[float, float, dict[str, Any]]:
    """The median seconds, the most MiB, and the solution."""
    seconds, memory = [], 0.0
    for _ in range(runs):
        start = time.perf_counter()
        child = subprocess.Popen(["fpls-par", *arguments.split(), "--quiet", "-o", "plan.json"])
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            sys.exit(f"fpls-par {arguments} failed")
        seconds.append(time.perf_counter() - start)
        memory = max(memory, usage.ru_maxrss / 1024)
    return median(seconds), memory, json.loads(Path("plan.json").read_text())


def write_points(name: str, places: Iterable[Place], height: float) -> None:
    rows = (f"{name[0]}{at},{x:.7f},{y:.7f},{height}\n" for at, (x, y) in enumerate(places))
    Path(name).write_text("id,lon,lat,height\n" + "".join(rows))


def by_hand(path: Path, within: float) -> int:
    """The optimum, as a planner would get it who knows these libraries well."""
    import geopandas
    import highspy
    import networkx as nx
    import shapely

    homes, shops, streets = (
        geopandas.read_file(path, layer=name) for name in ("buildings", "shops", "streets")
    )
    network: nx.Graph[Any] = nx.Graph()
    for line in streets.geometry:
        network.add_weighted_edges_from(
            (a, b, math.dist(a, b)) for a, b in itertools.pairwise(line.coords)
        )
    least = network.size("weight") / 100
    for piece in list(nx.connected_components(network)):
        if network.subgraph(piece).size("weight") < least:
            network.remove_nodes_from(piece)
    segments, points = list(network.edges), [*homes.centroid, *shops.geometry]
    lines = shapely.linestrings(segments)
    stops: dict[int, list[tuple[float, Any]]] = {}
    for point, at in enumerate(shapely.STRtree(lines).nearest(points)):
        network.add_edge(point, f"foot {point}", weight=lines[at].distance(points[point]))
        ends = [(0.0, segments[at][0]), (lines[at].length, segments[at][1])]
        stops.setdefault(at, ends).append((lines[at].project(points[point]), f"foot {point}"))
    for own in stops.values():
        for (before, a), (after, b) in itertools.pairwise(sorted(own, key=lambda stop: stop[0])):
            network.add_edge(a, b, weight=after - before)
    rows: dict[int, list[int]] = {}
    for shop in range(len(shops)):
        for node in nx.single_source_dijkstra_path_length(network, len(homes) + shop, within):
            if isinstance(node, int) and node < len(homes):
                rows.setdefault(node, []).append(shop)
    solver = highspy.Highs()
    solver.silent()
    solver.addBinaries(len(shops), obj=1)
    for row in rows.values():
        solver.addRow(1, highspy.kHighsInf, len(row), row, [1.0] * len(row))
    solver.run()
    return round(float(solver.getObjectiveValue()))


def town(path: Path, within: str) -> None:
    """The first run by hand also loads its libraries."""
    seconds = []
    for _ in range(1 + RUNS):
        start = time.perf_counter()
        size = by_hand(path, float(within))
        seconds.append(time.perf_counter() - start)
    print(
        f"by hand: size {size} in {seconds[0]:.3f} s, and {median(seconds[1:]):.3f} s once loaded"
    )
    layers = f"{path}:buildings --candidates {path}:shops --streets {path}:streets"
    ours, _, plan = run(f"exact {layers} --within {within} --skip-unreachable")
    print(f"fpls-par: size {plan['size']} in {ours:.3f} s; optimal: {plan['optimal']}")


def streets() -> None:
    """A grid whose crossings are about 50 m apart, with each segment a feature of its own."""
    for segments in (100_000, 1_000_000):
        rng, side, step = random.Random(1), math.isqrt(segments // 2) + 1, 50 / METRES
        grid = [
            [[round((at + rng.random() / 3) * step, 7) for at in (x, y)] for y in range(side)]
            for x in range(side)
        ]
        with open("streets.geojson", "w") as file:
            file.write('{"type": "FeatureCollection", "features": [')
            pairs = (
                pair
                for line in (*grid, *zip(*grid, strict=True))
                for pair in itertools.pairwise(line)
            )
            for at, pair in enumerate(pairs):
                geometry = {"type": "LineString", "coordinates": pair}
                feature = {"type": "Feature", "properties": {"id": at}, "geometry": geometry}
                file.write("," * (at > 0) + json.dumps(feature) + "\n")
            file.write("]}")
        # A child starts with the memory of its parent.
        del grid
        for name, count in (("clients.csv", segments // 10), ("sites.csv", segments // 100)):
            places = (
                (rng.random() * side * step, rng.random() * side * step) for _ in range(count)
            )
            write_points(name, places, 0)
        question = "clients.csv --candidates sites.csv --streets streets.geojson --within 800"
        seconds, memory, plan = run(f"solve {question} --skip-unreachable --target {segments}")
        reach = plan["graph"]["edges"] / (segments // 100)
        print(
            f"{segments} segments, {reach:.0f} clients in reach: {seconds:.2f} s, {memory:.0f} MiB"
        )


def scattered(tile: Path, count: int, side: float, seed: int) -> list[Place]:
    """In a square of so many degrees in the middle of the tile."""
    rng, name = random.Random(seed), tile.name.upper()
    south = int(name[1:3]) * (1 if name[0] == "N" else -1) + (1 - side) / 2
    west = int(name[4:7]) * (1 if name[3] == "E" else -1) + (1 - side) / 2
    return [(west + side * rng.random(), south + side * rng.random()) for _ in range(count)]


def terrain(tile: Path) -> None:
    """A run with a radius of 1 m has no pairs, so it tells how long the files take."""
    for side, rule in itertools.product((1, 0.3), ("", "--max loss=130")):
        write_points("homes.csv", scattered(tile, 10_000, side, 1), 2)
        write_points("masts.csv", scattered(tile, 1000, side, 2), 20)
        question = f"solve homes.csv --candidates masts.csv --terrain {tile} --frequency 915 {rule} --skip-unreachable --target 1000"
        (files, _, _), (one, _, _), (two, _, plan) = (
            run(f"{question} --radius {radius} --threads {count}")
            for radius, count in ((1, 1), (10_000, 1), (10_000, 2))
        )
        print(
            f"{side} degrees {rule}: {plan['graph']['edges']} links in {one:.2f} s, and on two threads {two:.2f} s"
        )
        print(
            f"    {one / two:.2f} times sooner, and {(one - files) / (two - files):.2f} without the {files:.2f} s of the files"
        )


def viewshed(tile: Path) -> None:
    """GDAL needs metres, so both get the tile in UTM, with every point at the centre of a cell."""
    import pyproj

    def gdal(command: str) -> None:
        subprocess.run([*command.split(), "-q"], check=True)

    homes, masts = scattered(tile, 4000, 0.5, 1), scattered(tile, 20, 0.3, 2)
    system, cell = 32601 + int(homes[0][0] + 180) // 6, 60
    gdal(
        f"gdalwarp -t_srs EPSG:{system} -tr {cell} {cell} -tap -r bilinear -ot Float32 {tile} utm.tif"
    )
    convert = pyproj.Transformer.from_crs(4326, system, always_xy=True).transform
    homes, masts = (
        [
            (x // cell * cell + cell / 2, y // cell * cell + cell / 2)
            for x, y in itertools.starmap(convert, own)
        ]
        for own in (homes, masts)
    )
    write_points("masts.csv", masts, 20)

    def linked(flags: str, height: float) -> set[tuple[str, str]]:
        write_points("homes.csv", homes, height)
        run(
            f"solve homes.csv --candidates masts.csv --crs EPSG:{system} --radius 10000 {flags} --skip-unreachable --target 20 --write-links links.csv"
        )
        with open("links.csv") as file:
            return {(row["candidate"], row["client"]) for row in csv.DictReader(file)}

    pairs, theirs = linked("", 2), set()
    for at, (x, y) in enumerate(masts):
        gdal(f"gdal_viewshed -ox {x} -oy {y} -oz 20 -tz 2 -cc 0.75 utm.tif seen.tif")
        places = "".join(f"{x} {y}\n" for x, y in homes)
        command = ["gdallocationinfo", "-geoloc", "-valonly", "seen.tif"]
        seen = subprocess.check_output(command, input=places, text=True).split()
        theirs |= {
            (f"m{at}", f"h{home}") for home, value in enumerate(seen) if value == "255"
        } & pairs
    ours, low, high = (linked("--terrain utm.tif", height) for height in (2, 0, 10))
    print(
        f"{len(pairs)} pairs, of which {1 - len(ours ^ theirs) / len(pairs):.2%} agree; {len(ours & theirs)} are in sight for both"
    )
    print(
        f"only for us: {len(ours - theirs)}, of which {len(ours - theirs - low)} are hidden from the ground itself"
    )
    print(
        f"only for GDAL: {len(theirs - ours)}, of which {len(theirs - ours & high)} are seen from 10 m"
    )


def main(name: str, *others: str) -> None:
    paths = [Path(other).resolve() for other in others]
    with in_scratch_folder():
        if name == "town":
            town(paths[0], others[1])
        elif name == "streets":
            streets()
        else:
            {"terrain": terrain, "viewshed": viewshed}[name](paths[0])


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
