#!/usr/bin/env python3
"""Times edits to a plan of office.ifc in `watch`, in headless Chromium.

The time runs from the key or the click that ends an edit to the second frame after the new sheet is in the page. All
the files of the set have been written by then. Exits with 1 if an edit takes more than half a second.
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from common import corpus, header, parser, row
from viewer import Browser

RUNS = 5
GOAL_MS = 500
CONTROL = 2
AT_REST = "document.querySelector('.paper') && !document.querySelector('.is-editor-waiting')"
STOPWATCH = """let start;
for (const kind of ['keydown', 'pointerup']) addEventListener(kind, () => { start = performance.now(); }, true);
document.addEventListener('bimpub:sheet', () => requestAnimationFrame(() => requestAnimationFrame(() => {
  window.took = performance.now() - start;
})));"""
FIRST_TAG = """(({ x, y, width, height }) => [x + width / 2, y + height / 2])(
  document.querySelector('[data-kind=tag] [aria-label]').getBoundingClientRect())"""


class Editor(Browser):
    """A page of `watch`."""

    def value(self, expression: str) -> Any:
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True).get("result", {}).get("value")

    def wait(self, expression: str) -> Any:
        for _ in range(600):
            if value := self.value(expression):
                return value
            time.sleep(0.1)
        sys.exit(f"never true: {expression}")

    def press(self, key: str, modifiers: int = 0) -> None:
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key, modifiers=modifiers)

    def prepare(self, *keys: str) -> None:
        for key in keys:
            self.press(key)
            self.wait(AT_REST)

    def step_to(self, words: str) -> None:
        for _ in range(5000):
            self.press("n")
            if words in self.value("document.querySelector('.editor-reading').textContent"):
                return
        sys.exit(f"the sheet has no {words}")

    def drag_tag(self, pixels: float) -> None:
        x, y = self.value(FIRST_TAG)
        for kind, to in (("mousePressed", y), ("mouseMoved", y + pixels), ("mouseReleased", y + pixels)):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=to, button="left", clickCount=1)

    def milliseconds(self, edit: Callable[[], None]) -> float:
        self.wait(AT_REST)
        time.sleep(0.5)
        self.value("window.took = 0")
        edit()
        took = self.wait("window.took")
        self.wait(AT_REST)
        return took


def one_round(page: Editor, number: int) -> dict[str, float]:
    """Each round makes other edits, so that no cache has their sheets."""
    times = {"a tag dragged": page.milliseconds(lambda: page.drag_tag(8 if number % 2 else -10))}
    page.prepare("Enter")
    page.call("Input.insertText", text=f"Room {number}")
    times["a tag reworded"] = page.milliseconds(lambda: page.press("Enter"))

    page.prepare("d")
    page.step_to("Axis")
    page.prepare("Enter")
    page.step_to("mm")
    page.prepare("Enter", *["ArrowUp", "ArrowRight"] * (number + 1))
    times["a dimension added"] = page.milliseconds(lambda: page.press("Enter"))
    times["that undone"] = page.milliseconds(lambda: page.press("z", CONTROL))

    page.prepare("v", "n")
    times["a view moved"] = page.milliseconds(lambda: page.prepare("ArrowDown", "Enter"))
    page.prepare("a")
    return times


def main() -> int:
    arguments = parser(__doc__).parse_args()
    times: defaultdict[str, list[float]] = defaultdict(list)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        scratch = Path(folder)
        project = scratch / "office"
        project.mkdir()
        shutil.copyfile(corpus() / "office.ifc", project / "office.ifc")
        (project / "bimpub.json5").write_text("{}\n", "utf-8")

        command = [arguments.bimpub, "watch", str(project), "--port", "0", "--cache", str(scratch / "cache")]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as watch:
            page = Editor(scratch / "profile")
            try:
                assert watch.stdout
                address = watch.stdout.readline().strip()
                page.call("Page.addScriptToEvaluateOnNewDocument", source=STOPWATCH)
                page.call("Page.navigate", url=address)
                page.wait(AT_REST)

                index = (project / "out/html/index.html").read_text("utf-8")
                plan = re.findall(r'<figure id="([^"]+)"><figcaption>[^<]*Plan: Level 1', index)[0]
                page.value(f"location.hash = '{plan}'")
                page.wait(f"document.querySelector('[data-kind=tag]') && {AT_REST}")
                page.prepare("e")
                for number in range(RUNS):
                    for name, took in one_round(page, number).items():
                        times[name].append(took)
            finally:
                page.process.terminate()
                page.process.wait()
                watch.kill()

    usual = {name: statistics.median(runs) for name, runs in times.items()}
    header("edit", f"until the sheet is back, ms, median of {RUNS}")
    for name, took in usual.items():
        row(name, f"{took:.0f}")
    return 0 if max(usual.values()) <= GOAL_MS else 1


if __name__ == "__main__":
    sys.exit(main())
