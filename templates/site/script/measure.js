// The measuring tool.

/** The numbers of a sheet's paths are rounded, so a length may be off by this many millimetres of paper. */
const PATH_DOUBT = 0.002;
/** And by this many pixels where an end is not snapped. */
const POINTER_DOUBT = 1;

class Measure {
  isOn = false;
  /** @type {Span[]} */
  #done = [];
  /** @type {Snap | undefined} */
  #start;
  /** @type {Aim | undefined} */
  #aim;
  /** That of the first end, which may have been picked at another zoom. */
  #startDoubt = 0;

  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
    sheet.camera.onMove(() => {
      // Keys move the sheet under the crosshair.
      const isKeyed = ui("stage").classList.contains("is-keyed");
      if (this.isOn && isKeyed) this.#aim = { ...sheet.camera.centre, reach: SLACK.mouse, isStraight: false };
      this.#draw();
    });
  }

  toggle(isOn = !this.isOn) {
    if (isOn || this.isOn) notify(isOn ? word("measureHint") : "");
    this.isOn = isOn;
    this.#done = [];
    this.#start = undefined;
    this.#aim = undefined;
    this.sheet.hover(undefined);
    ui("measure").setAttribute("aria-pressed", String(isOn));
    ui("stage").classList.toggle("is-measuring", isOn);
    this.#draw();
  }

  /** Drops the length that has been begun, or else ends measuring. */
  cancel() {
    if (!this.#start) return this.toggle(false);
    this.#start = undefined;
    this.#draw();
  }

  /** @param {Aim} aim */
  tap(aim) {
    const end = this.sheet.snap(aim);
    const span = this.#spanTo(end, aim);
    if (span) this.#done.push(span);
    this.#start = this.#start ? undefined : end;
    this.#startDoubt = POINTER_DOUBT / this.sheet.camera.pose.zoom;
    this.#aim = undefined;
    this.#draw();
  }

  /** @param {Aim | undefined} aim */
  hover(aim) {
    this.#aim = aim;
    this.#draw();
  }

  /**
   * @param {Snap} end
   * @param {Aim} aim
   */
  #spanTo(end, aim) {
    const doubt = Math.max(POINTER_DOUBT / this.sheet.camera.pose.zoom, this.#startDoubt);
    const span = this.#start && spanBetween(this.#start, end, aim.isStraight, doubt);
    return span && distance(...span.line) > 0 ? span : undefined;
  }

  #draw() {
    if (!this.isOn) return ui("rulers").replaceChildren();
    const { camera } = this.sheet;
    const pointer = this.#aim && this.sheet.snap(this.#aim);
    const begun = pointer && this.#aim && this.#spanTo(pointer, this.#aim);
    const spans = begun ? [...this.#done, begun] : this.#done;

    const shapes = spans.flatMap((span) => this.#shapesOf(span));
    if (this.#start && !begun) shapes.push(this.#dot(this.#start, this.#start.kind !== "free"));
    if (pointer && pointer.kind !== "free") {
      shapes.push(makeSvg("rect", grown({ ...camera.toStage(pointer), width: 0, height: 0 }, 6)));
    }

    const readings = spans.map((span) => {
      const { x, y } = camera.toStage(midpoint(...span.line));
      const { figure, note, isExact } = readingOf(span);
      const isUpright = Math.abs(directionOf(span.line).y) > Math.SQRT1_2;
      const side = !isUpright ? "" : x > camera.size.width / 2 ? "is-left" : "is-right";
      const attributes = { class: `${side} ${isExact ? "" : "is-loose"}`, style: `left: ${x}px; top: ${y}px` };
      return make("output", attributes, [figure, note && make("small", {}, [note])]);
    });
    ui("rulers").replaceChildren(makeSvg("svg", {}, shapes), ...readings);
  }

  /**
   * What is measured, and thin lines from there to the points that were picked.
   * @param {Span} span
   * @returns {SVGElement[]}
   */
  #shapesOf({ ends, line, doubt }) {
    const stroke = (/** @type {Line} */ points, /** @type {string | false} */ name) => {
      const [a, b] = points.map((end) => this.sheet.camera.toStage(end));
      return makeSvg("line", { x1: a.x, y1: a.y, x2: b.x, y2: b.y, class: name });
    };
    return [
      stroke(line, doubt > 0 && "is-loose"),
      ...ends.map((end, index) => stroke([end, line[index]], "guide")),
      ...ends.map((end) => this.#dot(end, doubt === 0 || end.kind === "corner")),
    ];
  }

  /**
   * @param {Point} point
   * @param {boolean} isExact
   */
  #dot(point, isExact) {
    const { x, y } = this.sheet.camera.toStage(point);
    return makeSvg("circle", { cx: x, cy: y, r: isExact ? 3 : 6, class: !isExact && "is-loose" });
  }
}

/**
 * A length in the model only if both ends are in one view, and that is true along it.
 * @param {Span} span
 * @returns {{ figure: string, note?: string, isExact: boolean }}
 */
function readingOf(span) {
  const { ends, line, doubt } = span;
  const view = ends[0].view === ends[1].view ? ends[0].view : undefined;
  const dimension = figureOf(span);
  if (dimension) return { figure: lengthIn(dimension.length, 0), isExact: true };
  if (view && !isTrueAlong(view, line)) {
    return { figure: word("noLength"), note: word(view.isTrue ? "shortened" : "notToScale"), isExact: false };
  }

  const ratio = view?.ratio ?? 1;
  const length = (/** @type {number} */ paper) => lengthIn(paper * ratio, (doubt || PATH_DOUBT) * ratio);
  const figure = `${doubt > 0 ? "≈ " : ""}${length(distance(...line))}`;
  const sides = [line[1].x - line[0].x, line[1].y - line[0].y].map(Math.abs);
  const hasSides = view && doubt === 0 && Math.min(...sides) > 0.01;
  const notes = [
    !view && word("onPaper"),
    doubt > 0 && word("notSnapped"),
    hasSides && `↔ ${length(sides[0])}  ↕ ${length(sides[1])}`,
  ];
  return { figure, note: notes.filter(Boolean).join(", "), isExact: doubt === 0 };
}

/**
 * With no digit that is in doubt.
 * @param {number} length
 * @param {number} doubt Both in millimetres.
 */
function lengthIn(length, doubt) {
  const rounded = (/** @type {number} */ step) => (step > 0 ? Math.round(length / step) * step : length);
  if (contents().isImperial) return feetAndInches(rounded(25.4 * 2 ** Math.ceil(Math.log2(doubt / 25.4))));

  // The margin keeps a doubt of exactly 0.1 from becoming one of 1.
  const millimetres = rounded(10 ** Math.ceil(Math.log10(doubt) - 1e-9));
  const isLong = millimetres >= 100_000;
  const maximumFractionDigits = isLong ? 3 : millimetres < 10 ? 2 : millimetres < 100 ? 1 : 0;
  const number = (isLong ? millimetres / 1000 : millimetres).toLocaleString(contents().language, {
    maximumFractionDigits,
    useGrouping: false,
  });
  return `${number} ${word(isLong ? "metres" : "millimetres")}`;
}

/**
 * To a sixteenth of an inch, as the sheets' dimensions are.
 * @param {number} millimetres
 */
function feetAndInches(millimetres) {
  const sixteenths = Math.round((millimetres / 25.4) * 16);
  const feet = Math.floor(sixteenths / 192);
  const inches = Math.floor(sixteenths / 16) % 12;
  const rest = sixteenths % 16;

  // The lowest bit of a number is the greatest power of two that divides it.
  const divisor = rest & -rest;
  const fraction = rest > 0 ? `${rest / divisor}/${16 / divisor}` : "";
  const whole = feet > 0 || inches > 0 || rest === 0 ? String(inches) : "";
  return `${feet > 0 ? `${feet}'-` : ""}${[whole, fraction].filter(Boolean).join(" ")}"`;
}
