// Nodes, points and areas. The editor measures in millimetres on the sheet, to the right and up, as the project's files do.

/** @typedef {[x: number, y: number]} Vec */
/** A line, or the lower left and the upper right corner of an area. @typedef {[Vec, Vec]} Pair */
/** @typedef {Record<string, string | number | false | undefined>} Attributes */
/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Text from a model or a file only ever becomes a text node or an attribute's value.
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) element.setAttribute(name, String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function html(tag, attributes = {}, children = []) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function svg(tag, attributes = {}, children = []) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @param {() => void} action
 */
function button(attributes, children, action) {
  const node = html("button", { type: "button", ...attributes }, children);
  node.addEventListener("click", action);
  return node;
}

/** @param {string} outline Path data in a square of 20. */
function icon(outline) {
  return svg("svg", { viewBox: "0 0 20 20", "aria-hidden": "true" }, [svg("path", { d: outline })]);
}

/** @type {(a: Vec, b: Vec) => Vec} */
const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
/** @type {(a: Vec, b: Vec) => Vec} */
const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
/** @type {(a: Vec, factor: number) => Vec} */
const times = (a, factor) => [a[0] * factor, a[1] * factor];
/** @type {(a: Vec, b: Vec) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
/** Turns a quarter to the left. @type {(a: Vec) => Vec} */
const turned = (a) => [-a[1], a[0]];
/** @type {(a: Vec, b: Vec) => number} */
const distance = (a, b) => Math.hypot(...minus(a, b));
/** @type {(pair: Pair) => Vec} */
const middle = ([a, b]) => times(plus(a, b), 0.5);
/** @type {(line: Pair) => Vec} */
const direction = ([a, b]) => times(minus(b, a), 1 / distance(a, b));
/** @type {(area: Pair) => number} */
const sizeOf = ([low, high]) => (high[0] - low[0]) * (high[1] - low[1]);
/** @type {(area: Pair, by: number) => Pair} */
const grown = ([low, high], by) => [minus(low, [by, by]), plus(high, [by, by])];
/** @type {(area: Pair, point: Vec) => boolean} */
const holds = ([low, high], [x, y]) => x >= low[0] && x <= high[0] && y >= low[1] && y <= high[1];

/**
 * The point of an endless line that is nearest to another.
 * @param {Pair} line
 * @param {Vec} point
 */
function footOn(line, point) {
  return plus(line[0], times(direction(line), dot(minus(point, line[0]), direction(line))));
}

/**
 * The same between the line's ends.
 * @param {Pair} line
 * @param {Vec} point
 */
function nearestOn(line, point) {
  const along = Math.min(Math.max(dot(minus(point, line[0]), direction(line)), 0), distance(...line));
  return plus(line[0], times(direction(line), along));
}

/**
 * @param {Vec[]} points
 * @returns {Pair}
 */
function around(points) {
  const xs = points.map(([x]) => x);
  const ys = points.map(([, y]) => y);
  return [
    [Math.min(...xs), Math.min(...ys)],
    [Math.max(...xs), Math.max(...ys)],
  ];
}

/**
 * The first of the items that costs least.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} cost
 * @returns {T | undefined}
 */
function least(items, cost) {
  let best;
  let lowest = Infinity;
  for (const item of items) {
    const own = cost(item);
    if (own >= lowest) continue;
    best = item;
    lowest = own;
  }
  return best;
}

/**
 * In rows from the top, and in each from the left.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => Vec} placeOf
 */
function inReadingOrder(items, placeOf) {
  const ROW_HEIGHT = 10;
  const row = (/** @type {T} */ item) => Math.round(placeOf(item)[1] / ROW_HEIGHT);
  return [...items].sort((a, b) => row(b) - row(a) || placeOf(a)[0] - placeOf(b)[0]);
}
