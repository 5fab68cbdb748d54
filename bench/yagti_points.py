#!/usr/bin/env python3
"""Times `bimpub build` on ЯГТИ files of a million points, which it has to read and draw in 2 CPU-seconds."""

import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import common

BUDGET_SECONDS = 2.0
WIDTH, HEIGHT = 1189, 841
PARAGRAPH_POINTS = 1000
# The type of paragraph, and the points in each of its lines, arcs or contours.
SHAPES = {"polylines": ("Л", 100), "segments": ("Л", 2), "arcs": ("Д", 3), "contours": ("К", 10)}


def figure(chance: random.Random, kind: str, count: int) -> str:
    x, y = chance.uniform(110, WIDTH - 110), chance.uniform(110, HEIGHT - 110)
    if kind == "Д":
        return f"X{x + 2:.2f}Y{y:.2f}, X{x:.2f}, Y{y + 2:.2f}"
    points = []
    for _ in range(count):
        x, y = x + chance.uniform(-1, 1), y + chance.uniform(-1, 1)
        points.append(f"X{x:.2f}Y{y:.2f}")
    return ", ".join(points[:-1] + points[:1] if kind == "К" else points)


def sheet(kind: str, count: int, points: int) -> Iterator[str]:
    chance = random.Random(445)
    yield f"¬ А<{WIDTH}> Б<{HEIGHT}> ¤\n"
    for section in range(points // PARAGRAPH_POINTS):
        figures = (figure(chance, kind, count) for _ in range(-(-PARAGRAPH_POINTS // count)))
        yield f"Н<{section}> Т<{kind}> Э<103>;\n" + " *\n".join(figures) + " ¤\n"
    yield "¬\n"


def main() -> int:
    parser = common.parser(__doc__)
    parser.add_argument("--points", type=int, default=1_000_000)
    parser.add_argument("--format", default="pdf,svg")
    parser.add_argument("--keep", type=Path, help="a folder to leave the files in")
    options = parser.parse_args()
    slowest = 0.0
    common.header("points of", "MB", "CPU s")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name, (kind, count) in SHAPES.items():
            source = folder / f"{name}.yagti"
            source.write_text("".join(sheet(kind, count, options.points)), encoding="utf-8")
            build = ["build", str(source), "-o", str(folder / name), "--format", options.format, "--force"]
            seconds = common.cost([options.bimpub, *build], 3).cpu_s
            common.row(name, f"{source.stat().st_size / 1e6:.1f}", f"{seconds:.2f}")
            slowest = max(slowest, seconds)
    return int(slowest > BUDGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
