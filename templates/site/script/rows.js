// A row of a schedule with the heads of its columns, which a small screen cannot show together.

/** Rules that are nearer than this are one, in millimetres. */
const RULE_SLACK = 0.1;
/** The pixels in a millimetre at which a schedule can be read. */
const READABLE_ZOOM = 3.5;

/** The part of a schedule that a row is in, as its rules and texts tell it. */
class Schedule {
  /**
   * @param {SVGGraphicsElement} head
   * @param {SVGGraphicsElement[]} rows
   */
  constructor(head, rows) {
    const rulesOf = (/** @type {Element} */ group) => drawn(group, ":scope > path[stroke]").flatMap(boxesOfLines);
    const own = rulesOf(head);
    this.head = head;
    this.rows = rows;
    this.uprights = own.filter(({ width }) => width < RULE_SLACK);
    this.levels = [...own, ...rows.flatMap(rulesOf)].filter(({ height }) => height < RULE_SLACK);
    this.frame = own.reduce(union);

    const inner = own.filter(({ y, height }) => height < RULE_SLACK && y < this.frame.y + this.frame.height - 1);
    this.header = { ...this.frame, height: Math.max(...inner.map(({ y }) => y)) - this.frame.y };
  }

  /**
   * The schedule that a group is a row of, if it is one.
   * @param {SVGGraphicsElement | undefined} row
   */
  static around(row) {
    if (!row?.parentElement || !row.matches('[data-kind="row"]')) return undefined;
    const groups = drawn(row.parentElement, ':scope > g:is([data-kind="row"], [data-kind="table"])');
    const heads = groups.flatMap(({ id }, index) => (/_head\d+(_\d+)?$/.test(id) ? [index] : []));
    const first = heads.filter((index) => index < groups.indexOf(row)).at(-1);
    if (first === undefined || !groups[first].querySelector(":scope > path[stroke]")) return undefined;
    const end = heads.find((index) => index > first);
    return new Schedule(groups[first], groups.slice(first + 1, end));
  }

  /**
   * The cells of a row that say something, each under the heads of its column.
   * @param {SVGGraphicsElement} row
   * @returns {[head: string, words: string][]}
   */
  cellsOf(row) {
    const { y } = middleOf(row.getBBox());
    const edges = [...new Set(this.#edgesAt(y))].sort((a, b) => a - b);
    const heads = letteringOf(this.head).filter((text) => holds(this.header, text));
    const texts = this.rows.flatMap(letteringOf);
    const joined = (/** @type {{ words: string }[]} */ lines) => lines.map(({ words }) => words).join(" ");

    return edges.slice(1).flatMap((right, column) => {
      const cell = this.#cell(edges[column], right, y);
      const { x } = middleOf(cell);
      const own = heads.filter((text) => !this.#edgesAt(text.y).some((edge) => (edge - x) * (edge - text.x) < 0));
      const words = joined(texts.filter((text) => holds(cell, text)));
      return words ? [[joined(own.sort((a, b) => a.y - b.y)), words]] : [];
    });
  }

  /** @param {number} y */
  #edgesAt(y) {
    return this.uprights.filter((rule) => rule.y <= y && y <= rule.y + rule.height).map(({ x }) => x);
  }

  /**
   * A merged cell reaches over several rows.
   * @param {number} left
   * @param {number} right
   * @param {number} y
   */
  #cell(left, right, y) {
    const across = this.levels.filter(({ x, width }) => x < left + RULE_SLACK && x + width > right - RULE_SLACK);
    const top = Math.max(...across.filter((rule) => rule.y < y).map((rule) => rule.y));
    const bottom = Math.min(...across.filter((rule) => rule.y > y).map((rule) => rule.y));
    return { x: left, y: top, width: right - left, height: bottom - top };
  }
}

/** @param {Element} path */
function boxesOfLines(path) {
  return piecesOf(path).lines.map(([a, b]) => union({ ...a, width: 0, height: 0 }, { ...b, width: 0, height: 0 }));
}

/**
 * Each line of text in a group, at its middle.
 * @param {Element} group
 */
function letteringOf(group) {
  return drawn(group, "[aria-label]").map((text) => ({
    ...middleOf(text.getBBox()),
    words: text.getAttribute("aria-label") ?? "",
  }));
}

/** The heads of the chosen row's schedule, which stay at the top of the stage when the sheet has moved up past them. */
class PinnedHeader {
  #svg = makeSvg("svg", { class: "pinned", "aria-hidden": "true", visibility: "hidden" });
  /** @type {Schedule | undefined} */
  #schedule;

  /** @param {Camera} camera */
  constructor(camera) {
    this.camera = camera;
    camera.onMove(() => this.#place());
    ui("film").after(this.#svg);
  }

  /** @param {Schedule | undefined} schedule */
  pin(schedule) {
    this.#schedule = schedule;
    const copies = [...(schedule?.head.children ?? [])].map((child) => child.cloneNode(true));
    this.#svg.replaceChildren(...copies);
    this.#place();
  }

  #place() {
    this.#svg.setAttribute("visibility", "hidden");
    if (!this.#schedule) return;

    const { zoom } = this.camera.pose;
    const box = grown(this.#schedule.header, 0.3);
    const { x, y } = this.camera.toStage(box);
    const hasRowsInSight = y + (this.#schedule.frame.height - box.height) * zoom > 0;
    if (y >= 0 || !hasRowsInSight || box.height * zoom > this.camera.size.height / 2) return;

    this.#svg.setAttribute("visibility", "visible");
    this.#svg.setAttribute("viewBox", `${box.x} ${box.y} ${box.width} ${box.height}`);
    Object.assign(this.#svg.style, {
      left: `${x}px`,
      width: `${box.width * zoom}px`,
      height: `${box.height * zoom}px`,
    });
  }
}
