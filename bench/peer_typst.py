#!/usr/bin/env python3
"""Typesets Markdown with Typst (A4, 11 pt, justified, with contents and page numbers) and times it.

    peer_typst.py OUT.pdf FILE.md... [--lang ru]
    peer_typst.py --write-table ROWS FILE.md      writes the long-table input for both programs
    peer_typst.py --write-formulas COUNT FILE.md  writes the input of formulas, which is then set with --formulas

Only Typst's own run is timed: the conversion by pandoc is not. Prints one line of JSON.
"""

import argparse
import json
import random
import re
import resource
import shutil
import tempfile
import time
from pathlib import Path

import pypandoc
import pypdf
import typst

PREAMBLE = """#set page(paper: "a4", margin: 20mm, numbering: "1")
#set text(size: 11pt, lang: "%s")
#set par(justify: true)
#set heading(numbering: "1.1")
#show figure: set block(breakable: true)
#let horizontalrule = line(length: 100%%)
#let divider() = horizontalrule
#outline(depth: 2)
"""
NOUNS = "балка колонна плита стена ригель ферма связь прогон лист уголок швеллер труба анкер болт сталь бетон"
WORDS = NOUNS.split()
# Each gets a number of its own in place of NUMBER, so that no program can set one formula for many.
FORMULAS = [
    r"\sigma_{NUMBER} = \frac{N}{\varphi A} + \frac{M_x}{W_x} \le NUMBER R_y \gamma_c",
    r"f = \frac{5}{384} \cdot \frac{q_{NUMBER} l^4}{E I} = NUMBER \cdot 10^{-3}",
    r"i = \sqrt{\frac{I_x + NUMBER a^2}{A}}",
    r"M = \sum_{i=1}^{NUMBER} P_i \left( l - \frac{a_i}{2} \right) + \int_0^l q(x) \, x \, dx",
    r"K = \frac{NUMBER E I}{l^3} \begin{bmatrix} 12 & 6 l \\ 6 l & 4 l^2 \end{bmatrix}",
]


def write_table(rows: int, path: Path) -> None:
    pick = random.Random(1)
    lines = [
        "# Спецификация",
        "",
        "| Поз. | Обозначение | Наименование | Кол. | Масса, кг | Примечание |",
        "|--|--|--|--:|--:|--|",
    ]
    for row in range(1, rows + 1):
        name = " ".join(pick.choices(WORDS, k=pick.randint(2, 7))).capitalize()
        lines.append(
            f"| {row} | КМ-{row:05} | {name} | {pick.randint(1, 99)} | {pick.uniform(1, 900):.1f} | {pick.choice(WORDS)} |"
        )
    path.write_text("\n".join(lines) + "\n", "utf-8")


def write_formulas(count: int, path: Path) -> None:
    """Every other formula is displayed, and the rest stand in the line that leads to it."""
    lines = ["# Расчёт", ""]
    for number in range(1, count + 1):
        tex = FORMULAS[number % len(FORMULAS)].replace("NUMBER", str(number))
        lines += [f"При ${tex}$ условие имеет вид" if number % 2 else f"$${tex}$$", ""]
    path.write_text("\n".join(lines), "utf-8")


def to_typst(files: list[Path], lang: str, has_formulas: bool, folder: Path) -> Path:
    if (pictures := files[0].parent / "img").is_dir():
        shutil.copytree(pictures, folder / "img")
    markdown = "\n\n".join(file.read_text("utf-8") for file in files)
    dollars = "+" if has_formulas else "-"
    body = pypandoc.convert_text(markdown, "typst", f"gfm-gfm_auto_identifiers{dollars}tex_math_dollars-tex_math_gfm")
    body = re.sub(r"#link\(<[^>]*>\)", "#emph", body)  # Typst stops at a link to a missing label
    body = re.sub(r'image\("https?:[^)]*\)', "[]", body)  # and at a picture on the web
    source = folder / "main.typ"
    source.write_text(PREAMBLE % lang + body, "utf-8")
    return source


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--lang", default="en")
    parser.add_argument("--write-table", type=int, metavar="ROWS")
    parser.add_argument("--write-formulas", type=int, metavar="COUNT")
    parser.add_argument("--formulas", action="store_true", help="read TeX between dollars")
    args = parser.parse_args()
    if args.write_formulas:
        return write_formulas(args.write_formulas, args.out)
    if args.write_table:
        return write_table(args.write_table, args.out)
    with tempfile.TemporaryDirectory() as folder:
        source = to_typst(args.files, args.lang, args.formulas, Path(folder))
        cpu, wall = time.process_time(), time.perf_counter()
        typst.compile(str(source), output=str(args.out), ignore_system_fonts=True)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        json.dumps(
            {
                "cpu_s": round(cpu, 2),
                "wall_s": round(wall, 2),
                "peak_mib": round(peak),
                "pages": len(pypdf.PdfReader(args.out).pages),
            }
        )
    )


if __name__ == "__main__":
    main()
