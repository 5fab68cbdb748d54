// What the editor draws over the sheet, and the way from the window to the sheet and back.

/** @typedef {{ x: number, y: number }} Point */
/** In the window's pixels. `isStraight` is whether Shift is held. @typedef {Point & { reach: number, isStraight: boolean }} Aim */
/** @typedef {{ move: (aim: Aim) => void, drop: (aim?: Aim) => void }} Drag */

/**
 * What the editor uses of `bimpub.viewer`. `templates/site/script/extension.js` has all of it.
 * @typedef {object} Extension
 * @property {Camera} camera
 * @property {{ entry?: { prime: string }, svg: SVGSVGElement, group: (id: string) => SVGGElement | undefined }} sheet
 * @property {(tool?: { tap: (aim: Aim) => void, hover: (aim?: Aim) => void, grab: (aim: Aim) => Drag | undefined }) => void} use
 * @property {(listener: () => void) => void} onMove
 * @property {(text: string, seconds?: number) => void} notify
 * @property {(millimetres: number, doubt: number) => string} lengthIn
 * @property {(prime: string, at?: string) => void} open
 * @property {() => void} deselect
 * @property {() => Promise<void>} refresh
 */

/**
 * @typedef {object} Camera
 * @property {{ zoom: number }} pose
 * @property {{ height: number }} paper
 * @property {{ width: number, height: number }} size
 * @property {Point} centre
 * @property {(point: Point) => Point} toPaper
 * @property {(point: Point) => Point} toStage
 * @property {(shift: Point) => void} pan
 * @property {() => void} draw
 */

/** A point that is brought into sight stays this far inside the stage, in pixels. */
const SIGHT_MARGIN = 90;

class Overlay {
  stage = /** @type {HTMLElement} */ (document.getElementById("ui-stage"));
  #layers = {
    edited: svg("g", { class: "editor-edited" }),
    hovered: svg("g", { class: "editor-hovered" }),
    selected: svg("g", { class: "editor-selected" }),
    moved: svg("g", { class: "editor-moved" }),
    sketch: svg("g", { class: "editor-sketch" }),
    cursor: svg("g", { class: "editor-cursor" }),
  };
  #upright = svg("g", {}, Object.values(this.#layers));
  #root = svg("svg", { class: "editor-overlay", "aria-hidden": "true" }, [this.#upright]);
  #reading = html("output", { class: "editor-reading" });
  /** @type {Vec} */
  #readingAt = [0, 0];
  #viewer;

  /** @param {Extension} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    this.stage.append(this.#reading);
    viewer.onMove(() => this.#placeReading());
  }

  /** The millimetres in a pixel. */
  get pixel() {
    return 1 / this.#viewer.camera.pose.zoom;
  }

  /** Joins the sheet that has just been opened, which the camera has yet to draw. */
  attach() {
    this.#upright.setAttribute("transform", this.#flip());
    this.#viewer.sheet.svg.parentElement?.append(this.#root);
  }

  /**
   * @param {"edited" | "hovered" | "selected" | "moved" | "sketch" | "cursor"} layer
   * @param {SVGElement[]} shapes
   */
  show(layer, shapes = []) {
    this.#layers[layer].replaceChildren(...shapes);
  }

  /**
   * Puts some words over a point, or with none takes them away.
   * @param {string} text
   * @param {Vec} at
   */
  read(text = "", at = this.#readingAt) {
    this.#reading.textContent = text;
    this.#readingAt = at;
    this.#placeReading();
  }

  /** Takes away what follows the pointer. */
  clear() {
    this.show("hovered");
    this.show("sketch");
    this.read();
  }

  /**
   * A copy of some nodes of the sheet, which has its Y down.
   * @param {Iterable<Element>} nodes
   */
  copy(nodes) {
    return svg(
      "g",
      { class: "editor-copy", transform: this.#flip() },
      Array.from(nodes, (node) => node.cloneNode(true)),
    );
  }

  /**
   * @param {Point} point In the window.
   * @returns {Vec}
   */
  onSheet(point) {
    const { camera } = this.#viewer;
    const { x, y } = camera.toPaper(point);
    return [x, camera.paper.height - y];
  }

  /** @param {Vec} at */
  inWindow(at) {
    const corner = this.stage.getBoundingClientRect();
    const { x, y } = this.#onStage(at);
    return { x: corner.x + x, y: corner.y + y };
  }

  /**
   * The ids of the sheet's groups that are drawn at a point or right beside it.
   * @param {Vec} at
   * @param {number} reach In millimetres.
   */
  groupsAt(at, reach) {
    /** @type {Vec[]} */
    const steps = [
      [0, 0],
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ];
    const points = steps.map((step) => this.inWindow(plus(at, times(step, reach / 3))));
    const hits = points.flatMap(({ x, y }) => document.elementsFromPoint(x, y));
    return new Set(hits.map((hit) => hit.closest("g[id]")?.id));
  }

  /** @param {Vec} at */
  bringIntoSight(at) {
    const { camera } = this.#viewer;
    const { x, y } = this.#onStage(at);
    const into = (/** @type {number} */ place, /** @type {number} */ side) => {
      const margin = Math.min(SIGHT_MARGIN, side / 3);
      return Math.min(Math.max(place, margin), side - margin) - place;
    };
    const shift = { x: into(x, camera.size.width), y: into(y, camera.size.height) };
    if (shift.x || shift.y) camera.pan(shift);
  }

  /** @param {Vec} at */
  #onStage([x, y]) {
    const { camera } = this.#viewer;
    return camera.toStage({ x, y: camera.paper.height - y });
  }

  #flip() {
    return `matrix(1 0 0 -1 0 ${this.#viewer.camera.paper.height})`;
  }

  #placeReading() {
    const { x, y } = this.#onStage(this.#readingAt);
    Object.assign(this.#reading.style, { left: `${x}px`, top: `${y}px` });
  }
}

/** @param {Pair} area */
function frameShape([low, high]) {
  return svg("rect", { x: low[0], y: low[1], width: high[0] - low[0], height: high[1] - low[1] });
}

/**
 * @param {Vec[]} points
 * @param {string} [kind]
 */
function lineShape(points, kind) {
  return svg("polyline", { points: points.join(" "), class: kind });
}
