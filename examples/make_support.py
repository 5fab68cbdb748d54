"""Writes support.step: a shaft in a flanged housing on a base, as an AP214 assembly. Lengths are millimetres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from step import DERIVED, File, Raw, spell, typed

Flat = tuple[float, float]
Point = tuple[float, float, float]
UP: Point = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Side:
    """A piece of an anticlockwise contour. It ends where the next starts, and is an arc if it has a centre."""

    start: Flat
    centre: Flat | None = None


Contour = list[Side]
# A contour and its height.
Ring = tuple[Contour, float]


def circle(diameter: float, x: float = 0, y: float = 0) -> Contour:
    return [Side((x + diameter / 2, y), (x, y)), Side((x - diameter / 2, y), (x, y))]


def rounded(left: float, near: float, right: float, far: float, radius: float) -> Contour:
    """A rectangle with round corners."""
    corners = [(right - radius, near + radius), (right - radius, far - radius)]
    corners += [(left + radius, far - radius), (left + radius, near + radius)]
    ways = [(0, -1), (1, 0), (0, 1), (-1, 0), (0, -1)]

    sides = []
    for (x, y), (first, second) in zip(corners, pairwise(ways), strict=True):
        sides.append(Side((x + first[0] * radius, y + first[1] * radius), (x, y)))
        sides.append(Side((x + second[0] * radius, y + second[1] * radius)))
    return sides


def slot(x: float, near: float, far: float, width: float) -> Contour:
    """It runs along Y, between the centres of its ends."""
    left, right = x - width / 2, x + width / 2
    return [Side((right, near)), Side((right, far), (x, far)), Side((left, far)), Side((left, near), (x, near))]


def turned(profile: Sequence[Flat], x: float = 0, y: float = 0) -> list[Ring]:
    """The profile has diameters and heights, from below."""
    return [(circle(diameter, x, y), z) for diameter, z in profile]


class Writer(File):
    def compound(self, *parts: tuple[str, str]) -> Raw:
        """A record of several entities, each with the text of its attributes."""
        return self.add_text("(" + "".join(f"{kind}({attributes})" for kind, attributes in parts) + ")")

    def add_text(self, text: str) -> Raw:
        return self.records.setdefault(text, Raw(f"#{len(self.records) + 1}"))

    def point(self, point: Point) -> Raw:
        return self.add("cartesian_point", "", [float(number) for number in point])

    def direction(self, way: Sequence[float]) -> Raw:
        return self.add("direction", "", [number / math.hypot(*way) for number in way])

    def axes(self, origin: Point, normal: Point = UP) -> Raw:
        first = (1.0, 0.0, 0.0) if normal[2] else UP
        return self.add("axis2_placement_3d", "", self.point(origin), self.direction(normal), self.direction(first))


class Body:
    """A solid whose faces are level, or join two level contours."""

    def __init__(self, file: Writer) -> None:
        self.file = file
        self.faces: list[Raw] = []

    def edge(self, start: Point, end: Point, centre: Flat | None = None) -> Raw:
        file = self.file
        if centre is None:
            way = file.direction([to - at for at, to in zip(start, end, strict=True)])
            curve = file.add("line", "", file.point(start), file.add("vector", "", way, 1.0))
        else:
            curve = file.add("circle", "", file.axes((*centre, start[2])), math.dist(start[:2], centre))
        ends = [file.add("vertex_point", "", file.point(point)) for point in (start, end)]
        return file.add("edge_curve", "", *ends, curve, True)

    def edges(self, ring: Ring) -> list[Raw]:
        contour, z = ring
        return [self.edge((*a.start, z), (*b.start, z), a.centre) for a, b in pairwise([*contour, contour[0]])]

    def bound(self, edges: Sequence[tuple[Raw, bool]], is_forward: bool) -> Raw:
        uses = [self.file.add("oriented_edge", "", DERIVED, DERIVED, edge, sense) for edge, sense in edges]
        return self.file.add("face_bound", "", self.file.add("edge_loop", "", uses), is_forward)

    def level(self, outer: Ring, inner: Sequence[Ring], faces_up: bool) -> None:
        rings = [(outer, faces_up)] + [(ring, not faces_up) for ring in inner]
        bounds = [self.bound([(edge, True) for edge in self.edges(ring)], sense) for ring, sense in rings]
        plane = self.file.add("plane", "", self.file.axes((0, 0, outer[1])))
        self.faces.append(self.file.add("advanced_face", "", bounds, plane, faces_up))

    def surface(self, low: Point, high: Point, following: Flat, centre: Flat | None) -> Raw:
        """That of a wall whose first upright edge runs from `low` to `high`."""
        file = self.file
        if centre is None:
            return file.add("plane", "", file.axes(low, (following[1] - low[1], low[0] - following[0], 0)))

        below, above = math.dist(low[:2], centre), math.dist(high[:2], centre)
        if math.isclose(below, above):
            return file.add("cylindrical_surface", "", file.axes((*centre, low[2])), below)
        widening = UP if above > below else (0.0, 0.0, -1.0)
        slant = math.atan2(abs(above - below), high[2] - low[2])
        return file.add("conical_surface", "", file.axes((*centre, low[2]), widening), below, slant)

    def walls(self, lower: Ring, upper: Ring, is_outer: bool) -> None:
        lows, highs = ([(*side.start, z) for side in contour] for contour, z in (lower, upper))
        uprights = [self.edge(low, high) for low, high in zip(lows, highs, strict=True)]

        for at, (bottom, top) in enumerate(zip(self.edges(lower), self.edges(upper), strict=True)):
            after = (at + 1) % len(lows)
            loop = [(bottom, True), (uprights[after], True), (top, False), (uprights[at], False)]
            surface = self.surface(lows[at], highs[at], lower[0][after].start, lower[0][at].centre)
            self.faces.append(self.file.add("advanced_face", "", [self.bound(loop, is_outer)], surface, is_outer))

    def solid(self, outside: list[Ring], cavities: Sequence[list[Ring]] = ()) -> Raw:
        """Each list of rings rises. A cavity opens into the level faces of the outside that its ends lie in."""
        mouths = [ring for cavity in cavities for ring in (cavity[0], cavity[-1])]
        heights = {outside[0][1], outside[-1][1]} | {a[1] for a, b in pairwise(outside) if a[1] == b[1]}

        def opening(z: float) -> list[Ring]:
            return [ring for ring in mouths if ring[1] == z]

        self.level(outside[0], opening(outside[0][1]), faces_up=False)
        self.level(outside[-1], opening(outside[-1][1]), faces_up=True)
        for rings in [outside, *cavities]:
            is_outer = rings is outside
            for lower, upper in pairwise(rings):
                if lower[1] != upper[1]:
                    self.walls(lower, upper, is_outer)
                    continue
                narrows = lower[0][0].start[0] > upper[0][0].start[0]
                wide, narrow = (lower, upper) if narrows else (upper, lower)
                self.level(wide, [narrow, *(opening(lower[1]) if is_outer else [])], faces_up=narrows == is_outer)

        for cavity in cavities:
            if cavity[0][1] not in heights:
                self.level(cavity[0], [], faces_up=True)
        return self.file.add("manifold_solid_brep", "", self.file.add("closed_shell", "", self.faces))


@dataclass(frozen=True)
class Product:
    definition: Raw
    shape: Raw


class Assembly:
    def __init__(self, number: str, name: str) -> None:
        file = self.file = Writer()
        units = [
            file.compound(("LENGTH_UNIT", ""), ("NAMED_UNIT", "*"), ("SI_UNIT", ".MILLI.,.METRE.")),
            file.compound(("NAMED_UNIT", "*"), ("PLANE_ANGLE_UNIT", ""), ("SI_UNIT", "$,.RADIAN.")),
            file.compound(("NAMED_UNIT", "*"), ("SI_UNIT", "$,.STERADIAN."), ("SOLID_ANGLE_UNIT", "")),
        ]
        accuracy = file.add("uncertainty_measure_with_unit", typed("length_measure", 1e-6), units[0], "accuracy", "")
        self.space = file.compound(
            ("GEOMETRIC_REPRESENTATION_CONTEXT", "3"),
            ("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT", spell([accuracy])),
            ("GLOBAL_UNIT_ASSIGNED_CONTEXT", spell(units)),
            ("REPRESENTATION_CONTEXT", "'',''"),
        )
        self.field = file.add("application_context", "automotive design")
        file.add("application_protocol_definition", "international standard", "automotive_design", 2000, self.field)
        self.number, self.name = number, name
        self.uses: list[tuple[Product, Raw]] = []

    def product(self, number: str, name: str, shape: Raw) -> Product:
        file = self.file
        product = file.add("product", number, name, "", [file.add("product_context", "", self.field, "mechanical")])
        version = file.add("product_definition_formation", "", "", product)
        stage = file.add("product_definition_context", "part definition", self.field, "design")
        definition = file.add("product_definition", "design", "", version, stage)
        file.add("shape_definition_representation", file.add("product_definition_shape", "", "", definition), shape)
        return Product(definition, shape)

    def add(self, number: str, name: str, material: str, solid: Raw, places: Sequence[Point] = ((0, 0, 0),)) -> None:
        file = self.file
        shape = file.add("advanced_brep_shape_representation", name, [file.axes((0, 0, 0)), solid], self.space)
        part = self.product(number, name, shape)
        self.uses += [(part, file.axes(place)) for place in places]

        words = file.add("descriptive_representation_item", material, material)
        stated = file.add("property_definition", "material property", "material name", part.definition)
        file.add(
            "property_definition_representation",
            stated,
            file.add("representation", "material name", [words], self.space),
        )

    def step_text(self) -> str:
        file = self.file
        origin = file.axes((0, 0, 0))
        places = list(dict.fromkeys([origin, *(place for _, place in self.uses)]))
        whole = self.product(self.number, self.name, file.add("shape_representation", self.name, places, self.space))

        for count, (part, place) in enumerate(self.uses, 1):
            use = file.add(
                "next_assembly_usage_occurrence", str(count), "", "", whole.definition, part.definition, None
            )
            move = file.add("item_defined_transformation", "", "", origin, place)
            relation = file.compound(
                ("REPRESENTATION_RELATIONSHIP", f"'','',{part.shape.text},{whole.shape.text}"),
                ("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", move.text),
                ("SHAPE_REPRESENTATION_RELATIONSHIP", ""),
            )
            file.add(
                "context_dependent_shape_representation", relation, file.add("product_definition_shape", "", "", use)
            )
        return file.text("support.step", "make_support.py", "A bearing support", "AUTOMOTIVE_DESIGN")


def support() -> Assembly:
    assembly = Assembly("BP.100", "Bearing support")
    file = assembly.file
    screws: list[Flat] = [(26, 0), (0, 26), (-26, 0), (0, -26)]

    outline = rounded(-80, -45, 80, 45, 8)
    cavities = [turned([(18, 0), (18, 12)])]
    cavities += [turned([(6, 3), (6, 12)], x, y) for x, y in screws]
    cavities += [turned([(9, 0), (9, 7), (15, 7), (15, 12)], x, y) for x in (-66, 66) for y in (-32, 32)]
    cavities += [turned([(4.5, 0), (4.5, 9.75), (9, 12)], -48, y) for y in (-15, 0, 15)]
    cavities.append([(slot(48, -12, 12, 8), z) for z in (0, 12)])
    cavities.append([(rounded(60, -15, 74, 15, 3), z) for z in (8, 12)])
    assembly.add("BP.101", "Base", "Steel S235", Body(file).solid([(outline, 0), (outline, 12)], cavities))

    housing = turned([(70, 0), (70, 8), (36, 8), (36, 31), (32, 33)])
    bores = [turned([(24, 0), (24, 33)]), *(turned([(6.6, 0), (6.6, 8)], x, y) for x, y in screws)]
    assembly.add("BP.102", "Housing", "Cast iron", Body(file).solid(housing, bores), [(0, 0, 12)])

    bush = Body(file).solid(turned([(24, 0), (24, 33), (32, 33), (32, 36)]), [turned([(16, 0), (16, 36)])])
    assembly.add("BP.103", "Bush", "Bronze", bush, [(0, 0, 12)])

    shaft = turned([(14, 0), (16, 1), (16, 50), (26, 50), (26, 58), (12, 58), (12, 84), (10, 85)])
    assembly.add("BP.104", "Shaft", "Steel C45", Body(file).solid(shaft), [(0, 0, 2)])

    for number, material, height in [("BP.105", "Steel C45", 48), ("BP.106", "Nylon", 50)]:
        washer = Body(file).solid(turned([(30, 0), (30, 2)]), [turned([(16.5, 0), (16.5, 2)])])
        assembly.add(number, "Washer", material, washer, [(0, 0, height)])

    screw = Body(file).solid(turned([(5, -16), (6, -15.5), (6, 0), (10, 0), (10, 6)]))
    assembly.add("ISO 4762", "Screw M6×16", "Steel 8.8", screw, [(x, y, 20) for x, y in screws])
    return assembly


if __name__ == "__main__":
    Path(__file__).with_name("support.step").write_text(support().step_text(), encoding="ascii", newline="\n")
