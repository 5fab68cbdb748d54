// What lies under the pointer, on a sheet or in a figure.

const PICKABLE = "g[data-element], g[data-about]";
/** A group that is narrower than this many times the pointer's reach is hit even by a near miss. */
const SLENDER = 6;

/**
 * The keys of the elements that a group shows or speaks of.
 * @param {Element} group
 * @returns {string[]}
 */
function keysOf(group) {
  const key = group.getAttribute("data-element");
  return key ? [key] : JSON.parse(group.getAttribute("data-about") ?? "[]");
}

/**
 * The pictures, tags and rows of an element.
 * @param {Element} root
 * @param {string} key
 */
function groupsOf(root, key) {
  return drawn(root, PICKABLE).filter((group) => keysOf(group).includes(key));
}

/**
 * @param {Point} point
 * @param {string} selector
 */
function under(point, selector) {
  const hits = document.elementsFromPoint(point.x, point.y).flatMap((hit) => hit.closest(selector) ?? []);
  return /** @type {SVGGraphicsElement[]} */ ([...new Set(hits)]);
}

/**
 * The likeliest first: tags and marks, then the smaller before the larger. A room goes before its own floor.
 * @param {SVGGraphicsElement[]} groups
 */
function byLikelihood(groups) {
  const weigh = (/** @type {SVGGraphicsElement} */ group) => {
    const area = areaOf(grown(group.getBBox(), 0.1));
    return group.dataset.kind === "room" ? area / 2 : /^(tag|mark)$/.test(group.dataset.kind ?? "") ? 0 : area;
  };
  return groups.sort((a, b) => weigh(a) - weigh(b));
}

/**
 * The groups that a click may mean, the likeliest first.
 * @param {Aim} aim
 */
function pick(aim) {
  const hit = byLikelihood(under(aim, PICKABLE));
  const isSlender = (/** @type {Element} */ group) => {
    const { width, height } = group.getBoundingClientRect();
    return Math.min(width, height) < SLENDER * aim.reach;
  };
  if (hit.length > 0 && isSlender(hit[0])) return hit;
  const ring = Array.from({ length: 8 }, (_, step) => {
    const [angle, radius] = [(step * Math.PI) / 4, aim.reach * (step % 2 ? 0.4 : 0.8)];
    return { x: aim.x + radius * Math.cos(angle), y: aim.y + radius * Math.sin(angle) };
  });
  const near = byLikelihood([...new Set(ring.flatMap((point) => under(point, PICKABLE)))]);
  return [...new Set([...near.filter(isSlender), ...hit, ...near])];
}

/**
 * Lets a click between the strokes of a tag's letters hit it, in a browser whose styles cannot say so.
 * @param {SVGSVGElement} svg
 */
function coverLettering(svg) {
  if (CSS.supports("pointer-events", "bounding-box")) return;
  const texts = drawn(svg, '[data-about]:not([data-kind="row"]) > [aria-label]');
  const covers = texts.map((text) => makeSvg("rect", { ...grown(text.getBBox(), 0), fill: "transparent" }));
  for (const [index, text] of texts.entries()) text.append(covers[index]);
}

/**
 * A link to another sheet or to the web. The links of rows lead to elements, and are picked as those.
 * @param {Point} point
 */
function linkUnder(point) {
  return under(point, "svg a").find((link) => !link.closest(PICKABLE) || !link.hasAttribute("data-element"));
}
