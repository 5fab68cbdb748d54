#!/usr/bin/env python3
"""Builds the architectural set of the example and of every building in the corpus, and audits each.

Exits with 1 unless each set has one zero, no repeated title, no twin plans, no stray marks, no more places for plans than
buildings, at most two sizes and a median fill of 0.5, and the medians average 0.6.
"""

import re
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ifcopenshell
from audit_set import audit
from common import BENCH, corpus, header, output_of, parser, row

NO_BUILDINGS = ("railway", "road")
RUSSIAN = ("renga-house", "ru-building", "ru-house")
# A wall with two windows shows the same from any height.
TOO_SMALL_TO_DIFFER = ("curved-wall",)
LEAST_FILL = 0.5
LEAST_MEAN_FILL = 0.6
MOST_SIZES = 2


@dataclass(frozen=True)
class Audited:
    name: str
    standard: str
    buildings: int
    found: dict[str, Any]
    has_strays_counted: bool

    @property
    def fill(self) -> float:
        return float(statistics.median(self.found["fill"]))

    @property
    def passes(self) -> bool:
        found = self.found
        has_twins = bool(found["twins"]) and self.name not in TOO_SMALL_TO_DIFFER
        has_faults = has_twins or found["repeated"] or found["strays"] or len(found["zeros"]) != 1
        is_laid_out = found["places"] <= self.buildings and len(found["sizes"]) <= MOST_SIZES
        return not has_faults and is_laid_out and self.fill >= LEAST_FILL


def models() -> dict[str, list[Path]]:
    """The files of each building. Those in a folder make one."""
    entries = [*sorted((corpus().parent / "architecture").iterdir()), *sorted(corpus().iterdir())]
    found = {entry.stem: sorted(entry.iterdir()) if entry.is_dir() else [entry] for entry in entries}
    buildings = {name: files for name, files in found.items() if name not in NO_BUILDINGS}
    return {"example": [BENCH.parent / "examples/house.ifc"], **buildings}


def readable(files: list[Path], scratch: Path) -> list[Path]:
    """The files as IfcOpenShell can read them, or none if it refuses any."""
    plain = []
    for file in files:
        if file.suffix == ".ifc":
            plain.append(file)
            continue

        # Python's own reader knows no Deflate64.
        folder = scratch / f"{file.stem}-unzipped"
        subprocess.run(["unzip", "-oq", file, "-d", folder], check=True)
        plain += sorted(folder.rglob("*.ifc"))

    try:
        for file in plain:
            ifcopenshell.open(str(file))
    except ifcopenshell.Error:
        return []
    return plain


def buildings_in(folder: Path) -> int:
    """How many buildings have views of their own. The names of the views of all but the first start with theirs."""
    sheets = (path.read_text("utf-8") for path in (folder / "svg").glob("*.svg"))
    return 1 + len({name for sheet in sheets for name in re.findall(r'data-view="([^":/]+)/', sheet)})


def audited(bimpub: str, name: str, files: list[Path], scratch: Path) -> Audited:
    standard = "gost" if name in RUSSIAN else "iso"
    folder = scratch / name
    options = ["--standard", standard, "--format", "svg"]
    output_of([bimpub, "build", *files, *options, "-o", folder])

    plain = readable(files, scratch)
    return Audited(name, standard, buildings_in(folder), audit(folder, plain), bool(plain))


def main() -> int:
    options = parser(__doc__)
    options.add_argument("--only", nargs="+", metavar="MODEL", help="some of the models")
    options.add_argument("--keep", type=Path, metavar="DIR", help="leave the sets in this folder")
    arguments = options.parse_args()
    chosen = {name: files for name, files in models().items() if name in (arguments.only or [name])}

    header("Model", "Standard", "Sheets", "Median fill", "Zeros", "Repeated", "Twins", "Strays", "Places / buildings")
    sets = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, files in chosen.items():
            one = audited(arguments.bimpub, name, files, arguments.keep or Path(scratch))
            sheets = ", ".join(f"{count} of {size}" for size, count in one.found["sizes"].items())
            counts = [len(one.found[key]) for key in ("zeros", "repeated", "twins")]
            strays = len(one.found["strays"]) if one.has_strays_counted else ""
            places = f"{one.found['places']} / {one.buildings}"
            row(f"`{name}`", one.standard, sheets, f"{one.fill:.2f}", *counts, strays, places)
            sets.append(one)

    mean = statistics.mean(one.fill for one in sets)
    row("mean", "", "", f"{mean:.2f}", "", "", "", "", "")
    return 0 if mean >= LEAST_MEAN_FILL and all(one.passes for one in sets) else 1


if __name__ == "__main__":
    sys.exit(main())
