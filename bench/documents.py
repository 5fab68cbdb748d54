#!/usr/bin/env python3
"""Times `bimpub build --format pdf --force` beside Typst on a book, a long table, formulas and texts that grow.

Exits with 1 unless the book takes 5 times less CPU and the table 10 times less, both take a third of the memory, the
formulas take less of either, and ten times the text costs at most 12 times the CPU.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from common import BENCH, Cost, corpus, cost, header, output_of, parser, row

PEER = (sys.executable, BENCH / "peer_typst.py")
ROWS = 10_000
FORMULAS = 1000
RUNS = 3


def build(bimpub: str, files: list[Path], scratch: Path) -> Cost:
    return cost([bimpub, "build", *files, "--lang", "ru", "--format", "pdf", "--force", "-o", scratch / "out"], RUNS)


def table(rows: int, scratch: Path) -> list[Path]:
    path = scratch / f"table-{rows}.md"
    output_of([*PEER, "--write-table", str(rows), path])
    return [path]


def formulas(count: int, scratch: Path) -> list[Path]:
    path = scratch / f"formulas-{count}.md"
    output_of([*PEER, "--write-formulas", str(count), path])
    return [path]


def copies(book: list[Path], count: int, scratch: Path) -> list[Path]:
    """The book's chapters, this many times over under new names."""
    folder = scratch / f"book-{count}"
    shutil.copytree(book[0].parent, folder)
    for copy in range(1, count):
        for chapter in book:
            shutil.copy(chapter, folder / f"copy{copy}-{chapter.name}")
    return sorted(folder.glob("*.md"))


def beside_peer(bimpub: str, book: list[Path], scratch: Path) -> bool:
    header("text", "Typst, CPU s", "peak MiB", "bimpub, CPU s", "peak MiB", "times less CPU", "times less memory")
    met = []
    texts: list[tuple[str, list[Path], list[str], float, float]] = [
        ("book", book, [], 5, 3),
        (f"table of {ROWS} rows", table(ROWS, scratch), [], 10, 3),
        (f"{FORMULAS} formulas", formulas(FORMULAS, scratch), ["--formulas"], 1, 1),
    ]
    for name, files, flags, cpu_goal, memory_goal in texts:
        peer = json.loads(output_of([*PEER, scratch / "peer.pdf", *files, "--lang", "ru", *flags]))
        ours = build(bimpub, files, scratch)
        cpu, memory = peer["cpu_s"] / ours.cpu_s, peer["peak_mib"] / ours.peak_mib
        figures = (f"{ours.cpu_s:.2f}", f"{ours.peak_mib:.0f}", f"{cpu:.1f}", f"{memory:.1f}")
        row(name, peer["cpu_s"], peer["peak_mib"], *figures)
        met.append(cpu >= cpu_goal and memory >= memory_goal)
    return all(met)


def growth(bimpub: str, book: list[Path], scratch: Path) -> bool:
    header("text", "CPU s", "ten times the text, CPU s", "peak MiB", "ratio")
    pairs = {"book": (book, copies(book, 10, scratch)), "table": (table(ROWS, scratch), table(10 * ROWS, scratch))}
    ratios = []
    for name, texts in pairs.items():
        small, large = (build(bimpub, files, scratch) for files in texts)
        ratios.append(large.cpu_s / small.cpu_s)
        row(name, f"{small.cpu_s:.2f}", f"{large.cpu_s:.2f}", f"{large.peak_mib:.0f}", f"{ratios[-1]:.1f}")
    return max(ratios) <= 12


def main() -> int:
    options = parser(__doc__)
    options.add_argument("--only", choices=["peer", "growth"], help="print one table of the two")
    arguments = options.parse_args()
    book = sorted((corpus().parent / "book").glob("*.md"))
    if not book:
        sys.exit("the corpus has no Markdown files in book/")
    tables = {"peer": beside_peer, "growth": growth}
    met = []
    with tempfile.TemporaryDirectory() as folder:
        for name in [arguments.only] if arguments.only else tables:
            met.append(tables[name](arguments.bimpub, book, Path(folder)))
            print()
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
