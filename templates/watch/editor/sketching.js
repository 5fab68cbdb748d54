// The tools that add a note, a section line and a crop.

/** A line that is within this angle of a square one, or of its axis, snaps to that. In radians. */
const SNAP_ANGLE = 0.12;

class Noting {
  hint = "hintNote";
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  /** @param {Pointing} touch */
  hover(touch) {
    const found = this.#under(touch);
    this.#editor.overlay.show("hovered", found ? [frameShape(found.element.area)] : []);
    this.#editor.overlay.read(found?.element.title, touch.at);
  }

  /** @param {Pointing} touch */
  async tap(touch) {
    const found = this.#under(touch);
    if (!found) return;
    this.hover(touch);
    const text = await this.#editor.askText(touch.at, "", "helpNote");
    if (text?.trim()) this.#editor.add({ do: "note", view: found.view, on: found.element.anchor, text });
  }

  grab() {
    return undefined;
  }

  back() {
    return false;
  }

  stops() {
    const places = this.#candidates().map(({ element }) => middle(element.area));
    return inReadingOrder(places, (at) => at);
  }

  #candidates() {
    const views = this.#editor.targetsFor("note");
    return views.flatMap(({ view, elements }) => elements.map((element) => ({ view, element })));
  }

  /**
   * The smallest that is drawn there. The keyboard's stop means its own element, which may have nothing in its middle.
   * @param {Pointing} touch
   */
  #under({ at, reach }) {
    const ids = this.#editor.overlay.groupsAt(at, reach);
    const near = this.#candidates().filter(({ element }) => holds(grown(element.area, reach / 3), at));
    const stopped = near.filter(({ element }) => distance(middle(element.area), at) === 0);
    const drawn = near.filter(({ element }) => ids.has(element.id));
    const likeliest = [stopped, drawn, near].find((some) => some.length > 0) ?? [];
    return least(likeliest, ({ element }) => sizeOf(grown(element.area, 0.1)));
  }
}

/** Takes two points of one view, by two taps or by a drag. */
class Spanning {
  /** @type {{ view: string, at: Vec, axis?: Pair } | undefined} */
  #start;
  #editor;
  #kind;

  /**
   * @param {Editor} editor
   * @param {"section" | "crop" | "enlarge"} kind
   */
  constructor(editor, kind) {
    this.#editor = editor;
    this.#kind = kind;
  }

  get hint() {
    if (this.#kind === "section") return this.#start ? "hintSectionEnd" : "hintSection";
    return this.#start ? "hintCorner" : this.#kind === "crop" ? "hintCrop" : "hintEnlarge";
  }

  /** @param {Pointing} touch */
  hover(touch) {
    const { overlay } = this.#editor;
    const start = this.#start;
    if (!start) {
      const axis = this.#begin(touch)?.axis;
      return overlay.show("sketch", axis ? [lineShape(axis, "face")] : []);
    }

    /** @type {Pair} */
    const span = [start.at, this.#end(touch)];
    const isLine = this.#kind === "section" && distance(...span) > 0;
    overlay.show("sketch", isLine ? sectionShapes(span, overlay.pixel) : [frameShape(around(span))]);
  }

  /** @param {Pointing} touch */
  tap(touch) {
    const start = this.#start;
    if (!start) {
      this.#start = this.#begin(touch);
      return this.hover(touch);
    }

    /** @type {Pair} */
    const span = [start.at, this.#end(touch)];
    if (distance(...span) < touch.reach) return;
    const { view } = start;
    if (this.#kind === "section") this.#editor.add({ do: "section", view, line: span });
    else this.#editor.add({ do: "crop", view, corners: span, enlarges: this.#kind === "enlarge" });
  }

  /** @param {Pointing} first */
  grab(first) {
    const start = !this.#start && this.#begin(first);
    if (!start) return undefined;
    return {
      move: (/** @type {Pointing} */ touch) => {
        this.#start = start;
        this.hover(touch);
      },
      drop: (/** @type {Pointing | undefined} */ last) => last && this.#start && this.tap(last),
    };
  }

  back() {
    const hadStart = Boolean(this.#start);
    this.#start = undefined;
    return hadStart;
  }

  /** @param {Pointing} touch */
  #begin({ at, reach, isFree }) {
    const views = this.#editor.viewsFor(this.#kind).filter((view) => holds(grown(view.area, reach), at));
    const view = least(views, (view) => sizeOf(view.area))?.key;
    if (!view) return undefined;

    const targets = this.#kind === "section" && !isFree ? this.#editor.targetsFor("section") : [];
    const faces = targets.find((one) => one.view === view)?.faces ?? [];
    const axes = faces.filter((face) => face.rank === 0).flatMap((face) => face.lines);
    const axis = least(axes, (line) => {
      const gap = distance(footOn(line, at), at);
      return gap <= reach / 2 ? gap : Infinity;
    });
    return { view, at: axis ? footOn(axis, at) : at, axis };
  }

  /** @param {Pointing} touch */
  #end({ at, isFree }) {
    const start = this.#start;
    if (!start || this.#kind !== "section" || isFree) return at;

    /** @type {Pair[]} */
    const square = [
      [start.at, plus(start.at, [1, 0])],
      [start.at, plus(start.at, [0, 1])],
    ];
    const feet = (start.axis ? [start.axis, ...square] : square).map((line) => footOn(line, at));
    return feet.find((foot) => distance(foot, at) < SNAP_ANGLE * distance(start.at, at)) ?? at;
  }
}

/**
 * A section's line, with arrows the way that it looks.
 * @param {Pair} line
 * @param {number} pixel
 */
function sectionShapes(line, pixel) {
  const run = times(direction(line), 5 * pixel);
  const sight = times(turned(direction(line)), 22 * pixel);
  const arrows = line.flatMap((end) => {
    const tip = plus(end, sight);
    const neck = plus(end, times(sight, 0.6));
    return [lineShape([end, tip]), lineShape([minus(neck, run), tip, plus(neck, run)])];
  });
  return [lineShape(line), ...arrows];
}
