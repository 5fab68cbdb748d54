#!/usr/bin/env python3
"""Prints the licences of all the crates and fonts in the program for a platform: licences.py HOST-TUPLE."""

import json
import re
import subprocess
import sys
from pathlib import Path

NOTICE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice|ofl", re.IGNORECASE)


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], stdout=subprocess.PIPE, text=True, check=True).stdout


def linked(platform: str) -> set[tuple[str, str]]:
    """The names and versions of the crates whose code is in the program."""
    tree = cargo("tree", "--package=bimpub", "--edges=normal,no-proc-macro", "--prefix=none", "--target", platform)
    return set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))


def notices(folder: Path) -> list[str]:
    """Those of the C libraries and fonts that a crate holds count too."""
    paths = [path for path in sorted(folder.rglob("*")) if NOTICE.match(path.name) and path.suffix != ".rs"]
    return [path.read_text("utf-8", "replace").strip() for path in paths if path.is_file()]


def main(platform: str) -> None:
    wanted = linked(platform)
    packages = json.loads(cargo("metadata", "--format-version=1", "--filter-platform", platform))["packages"]
    users: dict[str, list[str]] = {}
    print("bimpub contains these crates. The source of each is on crates.io. Their notices follow.\n")
    for package in packages:
        if package["source"] and (package["name"], package["version"]) in wanted:
            name = f"{package['name']} {package['version']}"
            print(f"{name}: {package['license'] or 'see its notice'}")
            for text in notices(Path(package["manifest_path"]).parent):
                users.setdefault(text, []).append(name)
    for text, names in users.items():
        print(f"\n{'=' * 79}\n{', '.join(dict.fromkeys(names))}\n\n{text}")


if __name__ == "__main__":
    main(sys.argv[1])
