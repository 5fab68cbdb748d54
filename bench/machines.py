#!/usr/bin/env python3
"""Draws five STEP parts beside draftwright, and compares the CPU time and the sizes of holes, steps and pockets.

Exits with 1 if ours takes over a fiftieth of the time, or lacks a diameter or a pocket's size that the peer prints.
"""

import html
import re
import shutil
import sys
import tempfile
from pathlib import Path

from common import corpus, cost, header, output_of, parser, row

PARTS = ["block.STEP", "flange.stp", "screw.step", "ctc-01-ap242.stp", "ctc-03-ap242.stp"]
LEAST_RATIO = 50
# The peer rounds to a tenth of a millimetre.
ROUNDING = 0.051
NUMBER = r"(\d+(?:\.\d+)?)"


def peer_sizes(pdf: Path) -> tuple[set[float], set[float]]:
    """Its diameters, and the sides and depths of its pockets and blind holes."""
    text = output_of(["pdftotext", pdf, "-"])
    diameters = re.findall(rf"[ø⌀Ø]\s*{NUMBER}", text)
    pockets = re.findall(rf"(?:{NUMBER} × {NUMBER} × )?{NUMBER} DEEP", text)
    return set(map(float, diameters)), {float(size) for pocket in pockets for size in pocket if size}


def own_sizes(svg: Path) -> tuple[set[float], set[float]]:
    """Our diameters, and all our figures."""
    text = html.unescape(" ".join(re.findall(r'aria-label="([^"]*)"', svg.read_text("utf-8"))))
    return set(map(float, re.findall(rf"⌀{NUMBER}", text))), set(map(float, re.findall(NUMBER, text)))


def missing(wanted: set[float], found: set[float]) -> list[float]:
    return sorted(size for size in wanted if all(abs(size - own) > ROUNDING for own in found))


def main() -> int:
    options = parser(__doc__)
    options.add_argument("--peer", default=shutil.which("draftwright"), help="the draftwright program")
    options.add_argument("--parts", nargs="+", default=PARTS, help="files in the corpus's step/")
    options.add_argument("--keep", type=Path, help="a folder for both sets of sheets, to compare by eye")
    arguments = options.parse_args()
    if not arguments.peer:
        sys.exit("install draftwright, or name it with --peer")

    is_met = True
    header("part", "CPU s", "draftwright, CPU s", "ratio", "its diameters and pocket sizes", "missing from ours")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts:
            part = corpus().parent / "step" / name
            folder = (arguments.keep or Path(scratch)) / part.stem
            (folder / "peer").mkdir(parents=True, exist_ok=True)

            peer = cost([arguments.peer, part, "--out-dir", folder / "peer", "--format", "pdf"], runs=1)
            build = [arguments.bimpub, "build", part, "--format", "pdf,svg", "-o", folder / "ours"]
            build += ["--cache", Path(scratch) / "cache"]
            ours = cost(build, runs=1)

            wanted = peer_sizes(next((folder / "peer").glob("*.pdf")))
            found = own_sizes(min((folder / "ours/svg").glob("*.svg")))
            lacking = [size for pair in zip(wanted, found, strict=True) for size in missing(*pair)]
            ratio = peer.cpu_s / ours.cpu_s
            row(
                part.stem,
                f"{ours.cpu_s:.2f}",
                f"{peer.cpu_s:.1f}",
                f"{ratio:.0f}",
                sum(map(len, wanted)),
                lacking or "none",
            )
            is_met &= ratio >= LEAST_RATIO and not lacking
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
