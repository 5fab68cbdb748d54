#!/usr/bin/env python3
"""Times `bimpub build --format svg --force` beside IfcOpenShell, and on a model that grows.

Exits with 1 if the geometric mean is under 20 times less CPU, if a view costs more than reading its model, or if ten
times the model costs more than 12 times the CPU or 1 GiB.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

from common import BENCH, Cost, corpus, cost, header, output_of, parser, row

MODELS = ("ru-house", "duplex", "fzk-haus", "office", "carwash")
RUNS = 5


def build(bimpub: str, model: Path, scratch: Path, runs: int = RUNS) -> Cost:
    return cost([bimpub, "build", model, "--format", "svg", "--force", "-o", scratch / model.stem], runs)


def beside_peer(bimpub: str, scratch: Path) -> bool:
    header("model", "IfcOpenShell, CPU s", "bimpub, CPU s", "wall s", "peak MiB", "times less CPU")
    ratios = []
    for name in MODELS:
        model = corpus() / f"{name}.ifc"
        peer = json.loads(output_of([sys.executable, BENCH / "peer_ifcopenshell.py", model, scratch / "peer.svg"]))
        ours = build(bimpub, model, scratch)
        ratios.append(peer["cpu_s"] / ours.cpu_s)
        row(name, peer["cpu_s"], f"{ours.cpu_s:.2f}", f"{ours.wall_s:.2f}", f"{ours.peak_mib:.0f}", f"{ratios[-1]:.0f}")
    mean = statistics.geometric_mean(ratios)
    row("geometric mean", "", "", "", "", f"{mean:.0f}")
    return mean >= 20


def one_view(bimpub: str, scratch: Path) -> bool:
    """The view is an axonometry, which is the dearest: it hides the least."""
    header("model", "reading, CPU s", "one view more, CPU s", "view / reading")
    shares = []
    for name in MODELS:
        model = corpus() / f"{name}.ifc"
        view = [bimpub, "view", str(model), "--normal=1,1,-1", "--type", "elevation", "--bare"]
        commands = [bimpub, "info", str(model)], [*view, "-o", str(scratch / "view.svg")]
        # The two take turns, so that a slow spell of the machine falls on both alike.
        turns = [[cost(command, 1).cpu_s for command in commands] for _ in range(RUNS)]
        reading, both = map(min, zip(*turns, strict=True))
        viewing = both - reading
        shares.append(viewing / reading)
        row(name, f"{reading:.3f}", f"{viewing:.3f}", f"{shares[-1]:.2f}")
    return max(shares) <= 1


def growth(bimpub: str, scratch: Path, counts: list[int]) -> bool:
    header("copies of office", "CPU s", "wall s", "peak MiB", "CPU / one copy's")
    office = corpus() / "office.ifc"
    costs = {}
    for count in [1, *counts]:
        model = office if count == 1 else scratch / f"campus-{count}.ifc"
        if count > 1:
            output_of([sys.executable, BENCH / "edit_ifc.py", office, model, "tile", str(count), "70"])
        costs[count] = ours = build(bimpub, model, scratch, RUNS if count <= 10 else 1)
        times = ours.cpu_s / costs[1].cpu_s
        row(count, f"{ours.cpu_s:.2f}", f"{ours.wall_s:.2f}", f"{ours.peak_mib:.0f}", f"{times:.1f}")
    return costs[10].cpu_s <= 12 * costs[1].cpu_s and costs[10].peak_mib <= 1024


def main() -> int:
    options = parser(__doc__)
    options.add_argument("--only", choices=["peer", "view", "growth"], help="print one table of the three")
    options.add_argument("--hundred", action="store_true", help="also build a hundred copies, which is a 430 MB file")
    arguments = options.parse_args()
    met = []
    with tempfile.TemporaryDirectory() as folder:
        scratch, counts = Path(folder), [10, 100] if arguments.hundred else [10]
        tables = {
            "peer": lambda: beside_peer(arguments.bimpub, scratch),
            "view": lambda: one_view(arguments.bimpub, scratch),
            "growth": lambda: growth(arguments.bimpub, scratch, counts),
        }
        for name in [arguments.only] if arguments.only else tables:
            met.append(tables[name]())
            print()
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
