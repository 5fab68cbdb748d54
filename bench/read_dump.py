#!/usr/bin/env python3
"""Measures how fast `bimpub info` reads a compact BimML dump of a million triangles, and in how much memory.

Exits with 1 if any dump reads slower than 100 MB/s or takes more than three times its size in memory.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import common

LEAST_MEGABYTES_PER_SECOND = 100
MOST_MEMORY_PER_BYTE = 3
ELEMENTS = 1000

# Two triangles to a cell of a square grid, as steps from the cell's first corner.
CELL = (((0, 0), (1, 0), (1, 1)), ((0, 0), (1, 1), (0, 1)))

Corner = Callable[[int, int, int], str]


def point(patch: int, column: int, row: int) -> str:
    """A point of a rolling surface, in the standard's whole tenths of a millimetre."""
    x, y = patch % 32 * 50_000 + column * 1237, patch // 32 * 50_000 + row * 1319
    return f"[{x},{y},{round(30_000 + 9000 * math.sin(x / 7001) * math.cos(y / 9001))}]"


def elements(name: str, patches: int, side: int, corner: Corner) -> Iterator[str]:
    for patch in range(patches):
        yield f"_{patch + 1}:{{G1:{{{name}:["
        for column in range(side):
            for row in range(side):
                triangles = (",".join(corner(patch, column + i, row + j) for i, j in steps) for steps in CELL)
                yield "[[" + "],[".join(triangles) + "]],"
        yield "]}},"


def dump(name: str, patches: int, side: int) -> Iterator[str]:
    """In small pieces: a child's peak memory starts from its parent's, so this process must stay small."""
    points = side + 1

    def number(patch: int, column: int, row: int) -> str:
        return str((patch * points + column) * points + row + 1)

    yield '{$MUnits:["mm",0.1,1],'
    if name == "Ga_":
        yield "$Point3D:["
        for patch in range(patches):
            for column in range(points):
                yield "".join(point(patch, column, row) + "," for row in range(points))
        yield "],"
    yield "DUMP$Me3D:{"
    yield from elements(name, patches, side, number if name == "Ga_" else point)
    yield "}}"


def read(bimpub: str, path: Path, triangles: int) -> tuple[float, int]:
    """The seconds and the peak bytes of one run."""
    start = time.perf_counter()
    with subprocess.Popen([bimpub, "info", str(path), "--json"], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        report = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0 or json.loads(report)["primes"][0]["triangles"] != triangles:
        sys.exit(f"{bimpub} did not find the {triangles} triangles of {path}")
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure(options: argparse.Namespace, folder: Path, name: str, patches: int) -> bool:
    side = math.ceil(math.sqrt(options.triangles / patches / 2))
    triangles = patches * side * side * 2
    path = folder / f"{name}-{patches}.bimml"
    with path.open("w", encoding="ascii") as file:
        file.writelines(dump(name, patches, side))
    runs = [read(options.bimpub, path, triangles) for _ in range(options.runs)]
    size = path.stat().st_size
    speed = size / 1e6 / min(seconds for seconds, _ in runs)
    memory = max(peak for _, peak in runs) / size
    common.row(f"`{name}`", patches, triangles, f"{size / 1e6:.1f}", f"{speed:.0f}", f"{memory:.2f}")
    return speed >= LEAST_MEGABYTES_PER_SECOND and memory <= MOST_MEMORY_PER_BYTE


def main() -> int:
    parser = common.parser(__doc__)
    parser.add_argument("--triangles", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts")
    parser.add_argument("--keep", type=Path, help="a folder to leave the dumps in")
    options = parser.parse_args()
    common.header("primitive", "elements", "triangles", "MB", "MB/s", "peak memory / file")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        met = [measure(options, folder, name, patches) for name in ("Ga", "Ga_") for patches in (1, ELEMENTS)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
