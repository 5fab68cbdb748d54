// What lies between two points that were picked, and whether that is exact.

/**
 * @typedef {object} Span
 * @property {[Snap, Snap]} ends As they were picked.
 * @property {Line} line What is measured.
 * @property {number} doubt By how many millimetres of paper it may be off. It is 0 where both ends are exact.
 */

/** Points that are nearer than this are one, in millimetres of paper. */
const SAME_PLACE = 0.005;
/** A face is taken to go on straight for this many times its length. Further off, it may be a piece of a curve. */
const FACE_RUNS_ON = 5;

/**
 * A face, an axis or a tick is measured to at a right angle.
 * @param {Snap} from
 * @param {Snap} to
 * @param {boolean} isStraight Whether to measure only level or upright.
 * @param {number} doubt That of an end that is not exact.
 * @returns {Span}
 */
function spanBetween(from, to, isStraight, doubt) {
  /** @type {[Snap, Snap]} */
  const ends = [from, to];
  const guide = ends.flatMap(({ line }) => (line ? [line] : [])).sort((a, b) => distance(...b) - distance(...a))[0];
  const loose = { ends, line: ends, doubt };

  if (isStraight) {
    const direction = Math.abs(to.x - from.x) > Math.abs(to.y - from.y) ? { x: 1, y: 0 } : { x: 0, y: 1 };
    const isExact = ends.every((end) => isExactAlong(end, direction));
    return { ends, line: [from, advanced(from, direction, extentAlong(ends, direction))], doubt: isExact ? 0 : doubt };
  }
  if (ends.some(({ kind }) => kind === "free")) return loose;
  if (!guide) return { ends, line: ends, doubt: 0 };

  const across = normalOf(guide);
  const gap = extentAlong(ends, across);
  const isFarOff = Math.abs(extentAlong(ends, directionOf(guide))) > FACE_RUNS_ON * distance(...guide);
  if (Math.abs(gap) < SAME_PLACE || isFarOff || !ends.every((end) => isExactAlong(end, across))) return loose;
  const startsAtPoint = Boolean(from.kind === "tick" || !from.line || (to.line && to.kind !== "tick"));
  return {
    ends,
    line: startsAtPoint ? [from, advanced(from, across, gap)] : [advanced(to, across, -gap), to],
    doubt: 0,
  };
}

/**
 * @param {Snap} end
 * @param {Point} direction
 */
function isExactAlong({ kind, line }, direction) {
  return line ? Math.abs(extentAlong(line, direction)) < SAME_PLACE + distance(...line) * 1e-4 : kind !== "free";
}

/**
 * The dimension whose two ticks these are.
 * @param {Span} span
 */
function figureOf({ ends }) {
  const isAtEnd = (/** @type {Point} */ tick) => ends.some((end) => distance(end, tick) < SAME_PLACE);
  return ends[0].view?.figures.find(({ ticks }) => ticks.every(isAtEnd));
}
