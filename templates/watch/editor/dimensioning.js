// The tool that adds a dimension: one face, another that is parallel to it, and a point of the line.

/** @typedef {{ targets: Targets, face: Face, line: Pair, at: Vec }} Snap */

/** The sine of the widest angle between faces that count as parallel. The server has the same. */
const PARALLEL = 2e-3;
/** Of faces that lie together, each rank counts as this much of the reach further off. */
const RANK_COST = 0.06;

class Dimensioning {
  /** @type {Snap[]} */
  #picked = [];
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  get hint() {
    return ["hintFirstFace", "hintSecondFace", "hintLine"][this.#picked.length];
  }

  /** @param {Pointing} touch */
  hover(touch) {
    const { overlay, viewer } = this.#editor;
    const snap = this.#snap(touch);
    const ends = snap ? [...this.#picked, snap] : this.#picked;
    const faces = ends.flatMap(({ face }) => face.lines.map((line) => lineShape(line, "face")));
    if (ends.length < 2) {
      overlay.show("sketch", faces);
      return overlay.read(snap && titleOf(snap), snap?.at);
    }

    const [first, second] = ends;
    const through = snap?.at ?? touch.at;
    const from = footOn(first.line, through);
    const to = footOn(second.line, through);
    const extensions = [
      [nearestOn(first.line, from), from],
      [nearestOn(second.line, to), to],
    ];
    overlay.show("sketch", [...faces, lineShape([from, to]), ...extensions.map((line) => lineShape(line, "thin"))]);

    const length = viewer.lengthIn(distance(from, to) * first.targets.ratio, 0);
    overlay.read(snap ? `${length} · ${titleOf(snap)}` : length, middle([from, to]));
  }

  /** @param {Pointing} touch */
  tap(touch) {
    const [first, second] = this.#picked;
    if (second) {
      const anchors = [first.face.anchor, second.face.anchor];
      return this.#editor.add({ do: "dimension", view: first.targets.view, anchors, through: touch.at });
    }

    const snap = this.#snap(touch);
    if (snap) this.#picked.push(snap);
    this.hover(touch);
  }

  grab() {
    return undefined;
  }

  back() {
    return Boolean(this.#picked.pop());
  }

  /** Any face at first, and then those that lie straight across from it. */
  stops() {
    const [first, second] = this.#picked;
    const lines = second ? [] : this.#candidates().map(({ line }) => line);
    if (!first) return inReadingOrder(lines.map(middle), (at) => at);

    const across = lines.filter((line) => distance(footOn(line, first.at), nearestOn(line, first.at)) < 1e-3);
    const way = turned(direction(first.line));
    return across.map((line) => footOn(line, first.at)).sort((a, b) => dot(minus(a, b), way));
  }

  /** Each line of the faces that may be picked next. */
  #candidates() {
    const [first] = this.#picked;
    const views = first ? [first.targets] : this.#editor.targetsFor("dimension");
    const all = views.flatMap((targets) =>
      targets.faces.flatMap((face) => face.lines.map((line) => ({ targets, face, line }))),
    );
    const suits = (/** @type {Pair} */ line) => {
      const way = turned(direction(first.line));
      const gap = Math.abs(dot(minus(line[0], first.at), way)) * first.targets.ratio;
      return Math.abs(dot(direction(line), way)) < PARALLEL && gap >= 1;
    };
    return all.filter(({ line }) => distance(...line) > 0 && (!first || suits(line)));
  }

  /**
   * @param {Pointing} touch
   * @returns {Snap | undefined}
   */
  #snap({ at, reach }) {
    if (this.#picked.length === 2) return undefined;
    const best = least(this.#candidates(), ({ face, line }) => {
      const gap = distance(nearestOn(line, at), at);
      return gap <= reach ? gap + face.rank * RANK_COST * reach : Infinity;
    });
    return best && { ...best, at: nearestOn(best.line, at) };
  }
}

/** @param {Snap} snap */
function titleOf({ targets, face }) {
  if (face.rank === 0) return say("axisNamed", { name: face.anchor.slice("axis:".length) });
  const [subject, part] = face.anchor.split(" ");
  const name = targets.elements.find(({ anchor }) => anchor === subject)?.title || say("face");
  return part === "gap" ? say("gapOf", { name }) : name;
}
