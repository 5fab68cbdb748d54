// The straight lines of a sheet's paths.

/** @typedef {[Point, Point]} Line */

/**
 * The straight pieces of a path, and all the points where its pieces end.
 * @param {Element} path
 */
function piecesOf(path) {
  /** @type {Line[]} */
  const lines = [];
  /** @type {Point[]} */
  const corners = [];
  let pen = { x: 0, y: 0 };
  let start = pen;

  // Every command is absolute, and ends with the point that it leads to.
  for (const [, command, text] of (path.getAttribute("d") ?? "").matchAll(/([MLQCZ])([^MLQCZ]*)/g)) {
    const [x, y] = text.split(" ").slice(-2).map(Number);
    const end = command === "Z" ? start : { x, y };
    if (command === "M") start = end;
    if ((command === "L" || command === "Z") && distance(pen, end) > 0) lines.push([pen, end]);
    if (command !== "Z") corners.push(end);
    pen = end;
  }
  return { lines, corners };
}

/**
 * The unit vector along a line.
 * @param {Line} line
 */
function directionOf([a, b]) {
  const length = distance(a, b) || 1;
  return { x: (b.x - a.x) / length, y: (b.y - a.y) / length };
}

/**
 * The unit vector across a line.
 * @param {Line} line
 */
function normalOf(line) {
  const { x, y } = directionOf(line);
  return { x: -y, y: x };
}

/**
 * How far a line goes in a direction.
 * @param {Line} line
 * @param {Point} direction
 */
function extentAlong([a, b], direction) {
  return (b.x - a.x) * direction.x + (b.y - a.y) * direction.y;
}

/**
 * @param {Point} point
 * @param {Point} direction
 * @param {number} by
 */
function advanced(point, direction, by) {
  return { x: point.x + direction.x * by, y: point.y + direction.y * by };
}

/**
 * @param {Line} line
 * @param {Point} point
 */
function nearestOn(line, point) {
  const direction = directionOf(line);
  return advanced(line[0], direction, clamp(extentAlong([line[0], point], direction), 0, distance(...line)));
}

/**
 * Where two lines cross within their lengths.
 * @param {Line} line
 * @param {Line} other
 */
function crossingOf(line, other) {
  const straddles = (/** @type {Line} */ one, /** @type {Line} */ base) => {
    const [before, after] = one.map((end) => extentAlong([base[0], end], normalOf(base)));
    return before * after <= 0 && before !== after ? before / (before - after) : undefined;
  };
  const part = straddles(line, other);
  if (part === undefined || straddles(other, line) === undefined) return undefined;
  return advanced(line[0], directionOf(line), part * distance(...line));
}

/**
 * By the even-odd rule.
 * @param {Line[]} boundary
 * @param {Point} point
 */
function encloses(boundary, { x, y }) {
  const passed = boundary.filter(([a, b]) => a.y > y !== b.y > y && x < a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y));
  return passed.length % 2 === 1;
}

/**
 * The parts of a line that lie within a boundary.
 * @param {Line} line
 * @param {Line[]} boundary
 * @returns {Line[]}
 */
function partsWithin(line, boundary) {
  const cuts = boundary.flatMap((edge) => crossingOf(line, edge) ?? []);
  cuts.sort((a, b) => distance(line[0], a) - distance(line[0], b));

  const stops = [line[0], ...cuts, line[1]];
  const parts = stops.slice(1).map((end, index) => /** @type {Line} */ ([stops[index], end]));
  return parts.filter((part) => distance(...part) > 0 && encloses(boundary, midpoint(...part)));
}
