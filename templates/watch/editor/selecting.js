// The tool that takes hold of annotations or views, and moves them.

/**
 * A point of the sheet. `reach` is how far a tap reaches there, and `isFree` turns snapping off.
 * @typedef {{ at: Vec, reach: number, isFree: boolean }} Pointing
 */

/**
 * @typedef {object} Tool
 * @property {string} hint What it waits for, as a key of the words.
 * @property {(touch: Pointing) => void} hover
 * @property {(touch: Pointing) => void} tap
 * @property {(touch: Pointing) => { move: (touch: Pointing) => void, drop: (touch?: Pointing) => void } | undefined} grab
 * @property {() => boolean} back Takes back its last step, if it has made one.
 * @property {() => Vec[]} [stops] The points that the keyboard can jump to.
 */

const DOUBLE_TAP_MS = 400;
/** Steps by the arrow keys make one move, which is written after this pause. */
const NUDGE_REST_MS = 600;
/** In millimetres: a label that lands further than the first from where it was dropped is moved on. */
const MISS = { least: 0.3, most: 80 };
/** These move with their lines. */
const WHOLE_KINDS = ["sign", "table", "row"];

class Selecting {
  /** The key of what is selected. @type {string | undefined} */
  key;
  /** Whether it takes views wherever they are touched, in the place of annotations. */
  takesViews = false;
  /** How far the selection has been dragged or nudged, and not yet written. @type {Vec | undefined} */
  shift;
  #nudging = 0;
  #lastTap = { key: "", time: 0 };
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  get hint() {
    return this.takesViews ? "hintView" : "hintSelect";
  }

  get selected() {
    return this.#find(this.key);
  }

  /** @param {Handle | undefined} handle */
  select(handle) {
    this.settle();
    this.key = handle?.key;
    this.#editor.update();
  }

  /** @param {Pointing} touch */
  hover(touch) {
    const handle = this.#under(touch);
    this.#editor.overlay.show("hovered", handle ? [outlineOf(handle)] : []);
    this.#editor.overlay.stage.classList.toggle("is-editor-over", Boolean(handle));
  }

  /** @param {Pointing} touch */
  tap(touch) {
    const handle = this.#under(touch);
    const isDouble = handle?.key === this.#lastTap.key && performance.now() - this.#lastTap.time < DOUBLE_TAP_MS;
    this.#lastTap = { key: handle?.key ?? "", time: performance.now() };
    this.select(handle);
    if (isDouble) this.reword();
  }

  /** @param {Pointing} start */
  grab(start) {
    const handle = this.#under(start);
    if (!handle) return undefined;
    this.select(handle);
    this.shift = [0, 0];
    return {
      move: (/** @type {Pointing} */ { at, isFree }) => {
        // Shift keeps it in line.
        const [x, y] = minus(at, start.at);
        if (this.shift) this.#preview(!isFree ? [x, y] : Math.abs(x) > Math.abs(y) ? [x, 0] : [0, y]);
      },
      drop: (/** @type {Pointing | undefined} */ end) => (end ? this.settle() : this.#letGo()),
    };
  }

  back() {
    const hadAny = Boolean(this.selected);
    if (this.shift) this.#letGo();
    else this.select(undefined);
    return hadAny;
  }

  /**
   * Selects the next or the previous one.
   * @param {number} by
   */
  step(by) {
    const { layout, overlay } = this.#editor;
    const all = inReadingOrder((this.takesViews ? layout?.views : layout?.annotations) ?? [], gripOf);
    const now = all.findIndex((handle) => handle.key === this.key);
    const next = all.at((now < 0 ? Math.min(by, 0) : now + by) % all.length);
    this.select(next);
    if (next) overlay.bringIntoSight(gripOf(next));
  }

  /** @param {Vec} by */
  nudge(by) {
    this.#preview(plus(this.shift ?? [0, 0], by));
    clearTimeout(this.#nudging);
    this.#nudging = setTimeout(() => this.settle(), NUDGE_REST_MS);
  }

  /** Writes the move that has been begun. */
  settle() {
    const { key, shift } = this;
    clearTimeout(this.#nudging);
    this.shift = undefined;
    if (key && shift && distance(shift, [0, 0]) > 0) this.#editor.work(() => this.#move(key, shift));
    else if (shift) this.#letGo();
  }

  async reword() {
    const handle = this.selected;
    if (!handle) return;
    this.settle();
    const isFigure = handle.kind === "dimension" || handle.kind === "level";
    const text = await this.#editor.askText(gripOf(handle), handle.text, isFigure ? "helpFigure" : "helpReword");
    if (text !== undefined && text !== handle.text) this.#editor.change({ do: "reword", key: handle.key, text });
  }

  /** @param {"hide" | "reset"} what */
  apply(what) {
    this.#letGo();
    if (this.selected) this.#editor.change({ do: what, key: this.key });
  }

  /**
   * A move counts from the place that a label has with no edits. One that had made way for another lands elsewhere.
   * @param {string} key
   * @param {Vec} by
   */
  async #move(key, by) {
    const before = this.#find(key);
    const { refusal } = await this.#editor.link.send({ do: "move", key, by });
    const after = this.#find(key);
    if (refusal || !before || !after || before.kind === "view" || movesLine(before, by)) return;

    const miss = minus(plus(gripOf(before), by), gripOf(after));
    const isOff = distance(miss, [0, 0]) > MISS.least && distance(miss, [0, 0]) < MISS.most;
    if (isOff && !movesLine(after, miss)) await this.#editor.link.send({ do: "move", key, by: miss, amends: true });
  }

  #letGo() {
    clearTimeout(this.#nudging);
    this.shift = undefined;
    this.#editor.overlay.show("moved");
  }

  /** @param {Vec} shift */
  #preview(shift) {
    const { overlay, viewer } = this.#editor;
    const handle = this.selected;
    if (!handle) return;
    this.shift = shift;

    const line = handle.along && movesLine(handle, shift) && turned(handle.along);
    const group = handle.id ? viewer.sheet.group(handle.id) : undefined;
    const isWhole = line || WHOLE_KINDS.includes(handle.kind);
    const parts = (isWhole ? group?.children : group?.querySelectorAll("[aria-label]")) ?? [];
    const shown = line ? times(line, dot(shift, line)) : shift;
    overlay.show("hovered");
    overlay.show("moved", [svg("g", { transform: `translate(${shown})` }, [outlineOf(handle), overlay.copy(parts)])]);
  }

  /** @param {string | undefined} key */
  #find(key) {
    const { layout } = this.#editor;
    return layout && [...layout.annotations, ...layout.views].find((handle) => handle.key === key);
  }

  /**
   * Words go before lines, and the smaller before the larger.
   * @param {Pointing} touch
   */
  #under({ at, reach }) {
    const { layout, overlay } = this.#editor;
    if (!layout) return undefined;
    const views = layout.views.filter((view) => holds(view.area, at));
    if (this.takesViews) return least(views, (view) => sizeOf(view.area));

    const gap = (/** @type {Handle} */ handle) => {
      const near = handle.texts.filter((text) => holds(grown(text, reach / 2), at));
      return Math.min(...near.map((text) => distance(middle(text), at) * (holds(text, at) ? 0.01 : 1)));
    };
    const byWords = least([...layout.annotations, ...layout.views], gap);
    if (byWords) return byWords;

    const ids = overlay.groupsAt(at, reach);
    const wordless = layout.annotations.filter((handle) => handle.texts.length === 0 || handle.isOwn);
    const byLines = wordless.find((handle) => handle.id && ids.has(handle.id));
    return byLines ?? views.find((view) => view.key === this.key);
  }
}

/**
 * Whether a move takes a dimension's line along, and not only its figure.
 * @param {Handle} handle
 * @param {Vec} by
 */
function movesLine({ along }, by) {
  return Boolean(along && Math.abs(dot(by, turned(along))) >= Math.abs(dot(by, along)));
}

/**
 * The middle of its first text, or else of all of it.
 * @param {Handle} handle
 */
function gripOf(handle) {
  return middle(handle.texts.at(0) ?? handle.area);
}

/** @param {Handle} handle */
function outlineOf(handle) {
  const isWhole = handle.kind === "view" || WHOLE_KINDS.includes(handle.kind) || handle.texts.length === 0;
  // The two letters of a section mark have a whole plan between them.
  const areas = isWhole ? [handle.area] : handle.kind === "reference" ? handle.texts : [around(handle.texts.flat())];
  return svg(
    "g",
    {},
    areas.map((area) => frameShape(grown(area, 0.6))),
  );
}
