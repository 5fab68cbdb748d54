// The pointer that the keyboard moves.

/** How far it snaps, and half its width, in pixels. */
const CURSOR_REACH = 10;

class Cursor {
  /** @type {Vec | undefined} */
  #at;
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  /**
   * Hides it. The next key goes on from the given point, or else from the middle of the stage.
   * @param {Vec} [at]
   */
  rest(at) {
    this.#at = at;
    this.#editor.overlay.show("cursor");
  }

  /** @param {Vec} by */
  move(by) {
    this.#goTo(plus(this.#touch().at, by));
  }

  /**
   * Jumps to the tool's next or previous stop.
   * @param {number} by
   */
  step(by) {
    const { at } = this.#touch();
    const all = this.#editor.tool.stops?.() ?? [];
    const stops = [...new Map(all.map((stop) => [stop.map((length) => length.toFixed(2)).join(), stop])).values()];
    const nearest = least(stops, (stop) => distance(stop, at));
    if (!nearest) return;

    const isThere = distance(nearest, at) < 0.01;
    this.#goTo(stops.at((stops.indexOf(nearest) + (isThere ? by : 0)) % stops.length) ?? nearest);
  }

  tap() {
    this.#editor.tool.tap(this.#touch());
    this.#editor.update();
  }

  /** @param {Vec} at */
  #goTo(at) {
    const { overlay, tool } = this.#editor;
    const arm = CURSOR_REACH * overlay.pixel;
    this.#at = at;
    overlay.bringIntoSight(at);
    overlay.show("cursor", [
      lineShape([minus(at, [arm, 0]), plus(at, [arm, 0])]),
      lineShape([minus(at, [0, arm]), plus(at, [0, arm])]),
    ]);
    tool.hover(this.#touch());
  }

  /** @returns {Pointing} */
  #touch() {
    const { overlay, viewer } = this.#editor;
    return {
      at: this.#at ?? overlay.onSheet(viewer.camera.centre),
      reach: CURSOR_REACH * overlay.pixel,
      isFree: false,
    };
  }
}
