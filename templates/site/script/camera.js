// Pan and zoom. While the view moves, a picture of the sheet is only shifted and stretched, which costs the same for
// any sheet. It is drawn afresh when the view rests.

/** @typedef {{ x: number, y: number }} Point */
/** @typedef {{ x: number, y: number, width: number, height: number }} Box */
/** The paper point at the stage's top left corner, and the pixels in a millimetre. @typedef {Point & { zoom: number }} Pose */

/** What is drawn beyond each side of the stage, as a part of its size. */
const OVERSCAN = 0.5;
const REST_MS = 120;
/** The least time between drawings while the view moves. */
const REDRAW_MS = 300;
const GLIDE_MS = 55;
const MOST_ZOOM = 400;
/** An element is shown with its surroundings, at no more than this. */
const REVEAL_ZOOM = 5;
/** Free room around a fitted sheet, in pixels. The tools are at the bottom. */
const MARGIN = { side: 16, bottom: 72 };

class Camera {
  /** @type {Pose} */
  pose = { x: 0, y: 0, zoom: 1 };
  goal = this.pose;
  paper = { x: 0, y: 0, width: 1, height: 1 };
  /** Whether the view is still that of the whole sheet. */
  isFitted = true;
  /** @type {(() => void)[]} */
  #listeners = [];
  #stage = ui("stage");
  #film = ui("film");
  #drawn = { box: this.paper, zoom: 1, time: 0 };
  #frame = 0;
  #rest = 0;

  get size() {
    return { width: Math.max(this.#stage.clientWidth, 1), height: Math.max(this.#stage.clientHeight, 1) };
  }

  /** In the window's coordinates. */
  get centre() {
    const { x, y, width, height } = this.#stage.getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2 };
  }

  /** @param {Point} point In the window. */
  toPaper(point, pose = this.pose) {
    const corner = this.#stage.getBoundingClientRect();
    return { x: pose.x + (point.x - corner.x) / pose.zoom, y: pose.y + (point.y - corner.y) / pose.zoom };
  }

  /** @param {Point} point On paper. */
  toStage(point) {
    return { x: (point.x - this.pose.x) * this.pose.zoom, y: (point.y - this.pose.y) * this.pose.zoom };
  }

  fit(isSmooth = false) {
    this.#go(this.#centredOn(this.paper, this.#zoomFor(this.paper)), isSmooth, true);
  }

  /**
   * @param {Box} box
   * @param {boolean} isSmooth
   * @param {number} leastZoom What is too wide for the stage at this zoom is shown from its left end.
   */
  reveal(box, isSmooth, leastZoom = 0) {
    const zoom = clamp(this.#zoomFor(box) * 0.8, leastZoom, REVEAL_ZOOM);
    if (zoom <= this.#zoomFor(this.paper) * 1.15) return this.fit(isSmooth);
    const width = Math.min(box.width, (this.size.width - 2 * MARGIN.side) / zoom);
    this.#go(this.#centredOn({ ...box, width }, zoom), isSmooth);
  }

  /** The part of the paper that is in sight once the view rests. */
  get view() {
    const { x, y, zoom } = this.goal;
    return { x, y, width: this.size.width / zoom, height: this.size.height / zoom };
  }

  /** A stage of another shape shows all of it, and more. */
  set view(box) {
    const { width, height } = this.size;
    const zoom = clamp(Math.min(width / box.width, height / box.height), this.#zoomFor(this.paper) / 2, MOST_ZOOM);
    const { x, y } = middleOf(box);
    this.#go({ x: x - width / 2 / zoom, y: y - height / 2 / zoom, zoom }, false);
  }

  /** @param {() => void} listener */
  onMove(listener) {
    this.#listeners.push(listener);
  }

  /**
   * Brings a point of the paper out from under a panel that has just opened.
   * @param {Point} point
   */
  keep(point) {
    const [{ x, y }, { width, height }] = [this.toStage(point), this.size];
    const shift = {
      x: x > width - MARGIN.side ? width * 0.7 - x : 0,
      y: y > height - MARGIN.bottom ? height * 0.45 - y : 0,
    };
    if (shift.x || shift.y) this.pan(shift, true);
  }

  /** @param {Point} shift Of the sheet, in pixels. */
  pan(shift, isSmooth = false) {
    const { x, y, zoom } = isSmooth ? this.goal : this.pose;
    this.#go({ x: x - shift.x / zoom, y: y - shift.y / zoom, zoom }, isSmooth);
  }

  /**
   * @param {number} factor
   * @param {Point} about The point of the window that stays still.
   */
  zoomBy(factor, about = this.centre, isSmooth = true) {
    const from = isSmooth ? this.goal : this.pose;
    const zoom = clamp(from.zoom * factor, this.#zoomFor(this.paper) / 2, MOST_ZOOM);
    const [still, kept] = [this.toPaper(about, from), from.zoom / zoom];
    this.#go({ x: still.x + (from.x - still.x) * kept, y: still.y + (from.y - still.y) * kept, zoom }, isSmooth);
  }

  draw() {
    clearTimeout(this.#rest);
    const [{ x, y, zoom }, { width, height }] = [this.pose, this.size];
    const [across, down] = [Math.round(width * OVERSCAN), Math.round(height * OVERSCAN)];
    const film = { width: width + 2 * across, height: height + 2 * down };
    const box = { x: x - across / zoom, y: y - down / zoom, width: film.width / zoom, height: film.height / zoom };
    Object.assign(this.#film.style, { width: `${film.width}px`, height: `${film.height}px` });
    this.frame(box);
    this.#drawn = { box, zoom, time: performance.now() };
    this.#shift();
  }

  /** @param {Box} box The part of the paper that fills the film. */
  frame({ x, y, width, height }) {
    for (const svg of this.#film.children) svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  }

  /** @param {Box} box */
  #zoomFor(box) {
    const { width, height } = this.size;
    const room = { width: width - 2 * MARGIN.side, height: height - MARGIN.side - MARGIN.bottom };
    return Math.min(Math.max(room.width, 40) / box.width, Math.max(room.height, 40) / box.height);
  }

  /**
   * @param {Box} box
   * @param {number} zoom
   */
  #centredOn(box, zoom) {
    const { width, height } = this.size;
    const middle = { x: width / 2, y: (height + MARGIN.side - MARGIN.bottom) / 2 };
    return { x: box.x + box.width / 2 - middle.x / zoom, y: box.y + box.height / 2 - middle.y / zoom, zoom };
  }

  /**
   * @param {Pose} pose
   * @param {boolean} isSmooth
   */
  #go({ x, y, zoom }, isSmooth, isFitted = false) {
    // Some of the sheet always stays in sight.
    const [width, height] = [this.size.width / zoom, this.size.height / zoom];
    x = clamp(x, -0.9 * width, this.paper.width - 0.1 * width);
    y = clamp(y, -0.9 * height, this.paper.height - 0.1 * height);
    this.goal = { x, y, zoom };
    this.isFitted = isFitted;
    cancelAnimationFrame(this.#frame);
    if (isSmooth && !matchMedia("(prefers-reduced-motion)").matches) this.#glide(performance.now());
    else this.#move(this.goal);
  }

  /** @param {number} before */
  #glide(before) {
    this.#frame = requestAnimationFrame(() => {
      const [now, from, to] = [performance.now(), this.pose, this.goal];
      const left = Math.exp((before - now) / GLIDE_MS);
      const gap = Math.hypot(to.x - from.x, to.y - from.y) * to.zoom + Math.abs(to.zoom / from.zoom - 1) * 1000;
      if (gap * left < 1) return this.#move(to);
      // Easing the inverse of the zoom keeps the point under the pointer still.
      const zoom = 1 / (1 / to.zoom + (1 / from.zoom - 1 / to.zoom) * left);
      this.#move({ x: to.x + (from.x - to.x) * left, y: to.y + (from.y - to.y) * left, zoom });
      this.#glide(now);
    });
  }

  /** @param {Pose} pose */
  #move(pose) {
    this.pose = pose;
    const { width, height } = this.size;
    const seen = overlap({ ...pose, width: width / pose.zoom, height: height / pose.zoom }, this.paper);
    const isCovered = areaOf(overlap(seen, this.#drawn.box)) >= areaOf(seen) * 0.999;
    if (!isCovered && performance.now() - this.#drawn.time > REDRAW_MS) return this.draw();
    this.#shift();
    clearTimeout(this.#rest);
    this.#rest = setTimeout(() => this.draw(), REST_MS);
  }

  #shift() {
    const { x, y } = this.toStage(this.#drawn.box);
    this.#film.style.transform = `translate(${x}px, ${y}px) scale(${this.pose.zoom / this.#drawn.zoom})`;
    for (const listener of this.#listeners) listener();
  }
}
