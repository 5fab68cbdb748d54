// The views of a sheet: where they lie, how they show an element, and which lengths in them are true.

/**
 * @typedef {object} Figure A dimension.
 * @property {SVGGraphicsElement} group
 * @property {Line} ticks
 * @property {number} length What it stands for, in millimetres of the model.
 */

/**
 * @typedef {object} ScaledView
 * @property {SVGGraphicsElement} node It has `data-world`, if the view is of a 3D model.
 * @property {SVGGraphicsElement[]} runs All its groups.
 * @property {Box} box
 * @property {number} ratio The millimetres of the model in one of paper.
 * @property {boolean} isTrue Whether it is to scale at all, which an axonometry is not.
 * @property {boolean} isShortened Whether plain lengths are broken out of it.
 * @property {Figure[]} figures
 */

/** How a view shows an element, the best first: cut by a plan, in a plan, from the side, in an axonometry. */
const SIGHTS = ["cut", "plan", "side", "picture"];
/** A figure is rounded, and may differ from what is drawn by this many millimetres of paper. */
const FIGURE_SLACK = 0.3;
/** Directions whose sine is less than this are one. */
const SAME_DIRECTION = 0.002;
/** A table or a title block takes less than this part of a sheet, and its frame more. */
const LARGEST_COVER = 0.5;
/** Elements whose middles are within a band of this height count as one row of a view, in millimetres. */
const READING_BAND = 20;

/**
 * The smallest first.
 * @param {SVGSVGElement} svg
 * @returns {ScaledView[]}
 */
function viewsOn(svg) {
  /** @type {Map<unknown, SVGGraphicsElement[]>} */
  const byView = new Map();
  for (const run of drawn(svg, '[etype="model"] > g:is([data-world], [data-scale])')) {
    const key = run.dataset.world ? `${run.dataset.world} ${run.dataset.view}` : run;
    byView.set(key, [...(byView.get(key) ?? []), run]);
  }
  const views = [...byView.values()].map(viewOfRuns).sort((a, b) => areaOf(a.box) - areaOf(b.box));

  for (const group of drawn(svg, "g[data-ticks]")) {
    const [x, y, toX, toY] = (group.dataset.ticks ?? "").split(" ").map(Number);
    /** @type {Line} */
    const ticks = [
      { x, y },
      { x: toX, y: toY },
    ];
    ownerOf(group, views)?.figures.push({ group, ticks, length: Number(group.dataset.length) });
  }
  for (const sign of drawn(svg, 'g[data-kind="sign"]').filter(({ id }) => /^__break(_\d+)?$/.test(id))) {
    const view = ownerOf(sign, views);
    if (view) view.isShortened = true;
  }

  // A slanting view is a picture, unless it looks square at a sloping part, and then it has dimensions to show that.
  for (const view of views.filter(({ node }) => node.dataset.sight === "picture")) {
    view.isTrue &&= view.figures.some((figure) => isDrawnToScale(figure, view));
  }
  return views;
}

/**
 * @param {SVGGraphicsElement[]} runs
 * @returns {ScaledView}
 */
function viewOfRuns(runs) {
  const [node] = runs;
  const [paper, model] = (node.dataset.scale ?? "").split(":").map(Number);
  const metres = node.dataset.world?.split(/\s+/).slice(3, 6).map(Number);
  const ratio = metres ? Math.hypot(...metres) * 1000 : model / paper;
  const box = runs.map(shownBounds).reduce(union);
  return { node, runs, box, ratio, isTrue: Boolean(node.dataset.scale), isShortened: false, figures: [] };
}

/**
 * The view that an annotation belongs to: the nearest of those with its view's name.
 * @param {SVGGraphicsElement} group
 * @param {ScaledView[]} views
 */
function ownerOf(group, views) {
  const named = views.filter(({ node }) => node.dataset.view === group.dataset.view);
  if (named.length < 2) return named.at(0);
  const middle = middleOf(group.getBBox());
  return named.sort((a, b) => gapTo(a.box, middle) - gapTo(b.box, middle))[0];
}

/**
 * @param {Figure} figure
 * @param {ScaledView} view
 */
function isDrawnToScale({ ticks, length }, { ratio }) {
  return Math.abs(distance(...ticks) - length / ratio) < FIGURE_SLACK;
}

/**
 * Whether a length along this line is true. In a shortened view it is only across, or where a dimension proves it.
 * @param {ScaledView} view
 * @param {Line} line
 */
function isTrueAlong(view, line) {
  const isParallel = (/** @type {Point} */ direction) =>
    Math.abs(extentAlong([{ x: 0, y: 0 }, direction], normalOf(line))) < SAME_DIRECTION;
  if (!view.isTrue) return false;
  if (view.isShortened) return isParallel({ x: 0, y: 1 });
  if (view.figures.every((figure) => isDrawnToScale(figure, view))) return true;

  const alike = view.figures.filter(({ ticks }) => isParallel(directionOf(ticks)));
  return alike.length > 0 && alike.every((figure) => isDrawnToScale(figure, view));
}

/**
 * The boxes of the tables and the title block, where no view is.
 * @param {SVGSVGElement} svg
 * @param {Box} paper
 */
function coversOn(svg, paper) {
  const boxes = drawn(svg, 'g:is([data-kind="table"], [data-layer="frame"])').map((group) => group.getBBox());
  return boxes.filter((box) => areaOf(box) < LARGEST_COVER * areaOf(paper));
}

/**
 * Of an element's pictures on a sheet, the one to look at: on a plan if it is there, and else the largest.
 * @param {SVGGraphicsElement[]} pictures
 */
function bestPicture(pictures) {
  const rank = (/** @type {SVGGraphicsElement} */ picture) => {
    const sight = picture.closest("[data-sight]")?.getAttribute("data-sight") ?? "side";
    return SIGHTS.indexOf(sight === "plan" && picture.querySelector(".cut") ? "cut" : sight);
  };
  return pictures.sort((a, b) => rank(a) - rank(b) || areaOf(shownBounds(b)) - areaOf(shownBounds(a))).at(0);
}

/**
 * The keys of a sheet's elements as one reads it: view after view, and in each from the top left.
 * @param {SVGSVGElement} svg
 */
function keysInReadingOrder(svg) {
  /** @type {Map<string, SVGGraphicsElement[]>} */
  const byKey = new Map();
  for (const group of drawn(svg, PICKABLE)) {
    for (const key of keysOf(group)) byKey.set(key, [...(byKey.get(key) ?? []), group]);
  }

  // Views stand side by side if the top of one is above the middle of the other.
  const views = viewsOn(svg).sort(({ box: a }, { box: b }) =>
    a.y < middleOf(b).y && b.y < middleOf(a).y ? a.x - b.x : a.y - b.y,
  );
  const placed = [...byKey].map(([key, groups]) => {
    const picture = bestPicture(groups.filter((group) => group.hasAttribute("data-element")));
    const view = views.findIndex(({ runs }) => picture && runs.some((run) => run.contains(picture)));
    const { x, y } = middleOf(shownBounds(picture ?? groups[0]));
    return { key, view: view < 0 ? views.length : view, band: picture ? Math.floor(y / READING_BAND) : y, x };
  });
  return placed.sort((a, b) => a.view - b.view || a.band - b.band || a.x - b.x).map(({ key }) => key);
}
