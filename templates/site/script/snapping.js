// What draws the pointer on a sheet: corners, the ticks of dimensions, axes and faces.

/**
 * A point of the paper. One with a `line` is exact only across that line.
 * @typedef {Point & {
 *   kind: "corner" | "tick" | "axis" | "face" | "free",
 *   group?: SVGGraphicsElement,
 *   line?: Line,
 *   view?: ScaledView,
 * }} Snap
 */
/** @typedef {{ kind: "axis" | "face", group: SVGGraphicsElement, line: Line, view?: ScaledView }} Edge */

/** A point or a line draws the pointer from this many times its reach. */
const SNAP_REACH = 2.5;
/** Lines that meet at a smaller sine than this are pieces of one curve, and make no corner. */
const SHALLOWEST_CROSSING = 0.2;
/** Only so many of the nearest lines are crossed with each other. */
const MOST_CROSSED = 12;
/** Half the length of the line that a tick stands for, in millimetres. */
const TICK_LINE = 100;

class Snapping {
  /** @type {Snap[]} */
  #points = [];
  /** @type {Edge[]} */
  #edges = [];
  #views;
  #covers;
  /** Each view with its dimensions. @type {Map<ScaledView, Box>} */
  #grounds = new Map();

  /**
   * @param {SVGSVGElement} svg
   * @param {Box} paper
   */
  constructor(svg, paper) {
    this.#views = viewsOn(svg);
    this.#covers = coversOn(svg, paper);
    const isShown = (/** @type {Element} */ group) => getComputedStyle(group).display !== "none";

    for (const view of this.#views) {
      const figures = view.figures.filter(({ group }) => isShown(group));
      this.#grounds.set(view, figures.map(({ group }) => group.getBBox()).reduce(union, view.box));
      for (const figure of figures) this.#addTicks(figure, view);
    }
    for (const group of drawn(svg, 'g[data-layer="model"]').filter(isShown)) {
      const view = this.#views.find(({ runs }) => runs.some((run) => run.contains(group)));
      this.#addFaces(group, view);
    }
    for (const group of drawn(svg, 'g[data-kind="axis"]').filter(isShown)) this.#addAxis(group);
  }

  /**
   * @param {Point} point On paper.
   * @param {number} reach In millimetres of paper.
   * @returns {Snap}
   */
  at(point, reach) {
    const gap = (/** @type {Point} */ other) => distance(other, point);
    const nearest = (/** @type {Snap[]} */ snaps) =>
      snaps.filter((snap) => gap(snap) <= reach).sort((a, b) => gap(a) - gap(b));

    const isAround = (/** @type {Edge} */ { line: [a, b] }) =>
      Math.abs(clamp(point.x, Math.min(a.x, b.x), Math.max(a.x, b.x)) - point.x) <= reach &&
      Math.abs(clamp(point.y, Math.min(a.y, b.y), Math.max(a.y, b.y)) - point.y) <= reach;
    const onEdges = nearest(this.#edges.filter(isAround).map((edge) => ({ ...edge, ...nearestOn(edge.line, point) })));
    const points = nearest([...nearest(this.#points), ...crossingsOf(onEdges.slice(0, MOST_CROSSED))]);
    const corner = points.at(0);
    const edge = onEdges.at(0);

    // A corner wins over a line, unless the line is much nearer.
    if (corner && (!edge || gap(corner) < gap(edge) + reach / 2)) return corner;
    return edge ?? { ...point, kind: "free", view: this.#viewAt(point) };
  }

  /** @param {Point} point */
  #viewAt(point) {
    const drawing = this.#views.find(({ box }) => holds(box, point));
    if (this.#covers.some((box) => holds(box, point) && (!drawing || areaOf(box) < areaOf(drawing.box)))) return;
    return drawing ?? [...this.#grounds].find(([, ground]) => holds(ground, point))?.[0];
  }

  /**
   * @param {Figure} figure
   * @param {ScaledView} view
   */
  #addTicks({ group, ticks }, view) {
    const across = normalOf(ticks);
    for (const tick of ticks) {
      /** @type {Line} */
      const line = [advanced(tick, across, -TICK_LINE), advanced(tick, across, TICK_LINE)];
      this.#points.push({ ...tick, kind: "tick", group, line, view });
    }
  }

  /**
   * A line that the view's boundary crops has no corner there, but is still a face.
   * @param {SVGGraphicsElement} group
   * @param {ScaledView | undefined} view
   */
  #addFaces(group, view) {
    const clip = clipOf(group);
    const boundary = clip && piecesOf(clip).lines;
    for (const { lines, corners } of drawn(group, ":scope > path[stroke]:not(.hatch)").map(piecesOf)) {
      const shown = boundary ? lines.flatMap((line) => partsWithin(line, boundary)) : lines;
      for (const line of shown) this.#edges.push({ kind: "face", group, line, view });
      for (const corner of corners) {
        if (!boundary || encloses(boundary, corner)) this.#points.push({ ...corner, kind: "corner", group, view });
      }
    }
  }

  /**
   * The lines that lead on to its bubble may be bent aside.
   * @param {SVGGraphicsElement} group
   */
  #addAxis(group) {
    const path = group.querySelector("path[stroke-dasharray]");
    const view = ownerOf(group, this.#views);
    for (const line of path ? piecesOf(path).lines : []) this.#edges.push({ kind: "axis", group, line, view });
  }
}

/**
 * @param {Snap[]} snaps
 * @returns {Snap[]}
 */
function crossingsOf(snaps) {
  return snaps.flatMap(({ line, group, view }, index) =>
    snaps.slice(index + 1).flatMap((other) => {
      if (!line || !other.line || other.view !== view) return [];
      const sine = Math.abs(extentAlong(other.line, normalOf(line))) / distance(...other.line);
      const crossing = sine > SHALLOWEST_CROSSING && crossingOf(line, other.line);
      return crossing ? [{ ...crossing, kind: /** @type {const} */ ("corner"), group, view }] : [];
    }),
  );
}
