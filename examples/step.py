"""Writes STEP text: just enough for the example's generator."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby


@dataclass(frozen=True)
class Raw:
    """Text that is written as it stands: a reference, an enumeration or a typed value."""

    text: str


Value = Raw | str | bool | int | float | Sequence["Value"] | None

DERIVED = Raw("*")
IFC_VIEW = "ViewDefinition [DesignTransferView]"
GUID_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"


def choice(name: str) -> Raw:
    return Raw(f".{name}.")


def typed(kind: str, value: Value) -> Raw:
    return Raw(f"{kind.upper()}({spell(value)})")


def spell(value: Value) -> str:
    if value is None:
        return "$"
    if isinstance(value, Raw):
        return value.text
    if isinstance(value, bool):
        return ".T." if value else ".F."
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        return re.sub(r"0+$", "", f"{round(value, 9) + 0.0:.9f}")
    if isinstance(value, str):
        return quote(value)
    return "(" + ",".join(spell(item) for item in value) + ")"


def quote(text: str) -> str:
    parts = []
    for plain, letters in groupby(text.replace("'", "''"), str.isascii):
        run = "".join(letters)
        parts.append(run if plain else f"\\X2\\{run.encode('utf-16-be').hex().upper()}\\X0\\")
    return "'" + "".join(parts) + "'"


class File:
    def __init__(self) -> None:
        self.records: dict[str, Raw] = {}
        self.uses: dict[str, int] = {}

    def add(self, kind: str, *attributes: Value) -> Raw:
        """Equal records are written once."""
        return self.records.setdefault(kind.upper() + spell(attributes), Raw(f"#{len(self.records) + 1}"))

    def add_own(self, kind: str, *attributes: Value) -> Raw:
        """A record that must have one user, such as a placement, even if an equal one exists."""
        reference = Raw(f"#{len(self.records) + 1}")
        self.records[f"{kind.upper()}{spell(attributes)}\n{reference.text}"] = reference
        return reference

    def add_rooted(self, kind: str, name: str | None, *attributes: Value) -> Raw:
        """The GlobalId comes from the class and the name, so it lasts when other things change."""
        key = f"{kind} {name}"
        self.uses[key] = self.uses.get(key, 0) + 1
        number = int.from_bytes(hashlib.sha256(f"{key} {self.uses[key]}".encode()).digest()[:16], "big")
        guid = "".join(GUID_DIGITS[number >> 6 * place & 63] for place in reversed(range(22)))
        return self.add(kind, guid, None, name, None, *attributes)

    def text(self, name: str, program: str, about: str = IFC_VIEW, schema: str = "IFC4") -> str:
        header = [
            f"FILE_DESCRIPTION(('{about}'),'2;1')",
            f"FILE_NAME('{name}','2000-01-01T00:00:00',(''),(''),'{program}','{program}','')",
            f"FILE_SCHEMA(('{schema}'))",
        ]
        data = [f"{reference.text}={record.splitlines()[0]}" for record, reference in self.records.items()]
        lines = ["ISO-10303-21", "HEADER", *header, "ENDSEC", "DATA", *data, "ENDSEC", "END-ISO-10303-21"]
        return "".join(f"{line};\n" for line in lines)
