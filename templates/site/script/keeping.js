// Keeps the zoom in the address, and the exact view and the scroll in the browser's history.

/** @typedef {{ view?: Box, scroll?: number }} Kept A sheet with no `view` is shown whole. */

/** Browsers refuse a page that rewrites its address more often. */
const KEEPING_MS = 350;

class Keeper {
  /** The place that is shown, and the address that it has. @type {{ place: Place, address: string } | undefined} */
  #shown;
  #timer = 0;
  #isDue = false;

  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
    sheet.camera.onMove(() => this.#note());
    addEventListener("scroll", () => this.#note());
    // This runs before a link is followed.
    document.addEventListener("click", () => this.save(), true);
  }

  /** While another place is on its way, there is nothing to keep. */
  pause() {
    this.#shown = undefined;
  }

  /** @param {Place} place */
  follow(place) {
    this.#shown = { place, address: location.href };
    this.save();
  }

  save() {
    if (this.#shown?.address !== location.href) return;
    const { camera, entry } = this.sheet;
    const view = entry && !camera.isFitted ? camera.view : undefined;
    /** @type {Kept} */
    const kept = entry ? { view } : { scroll: scrollY };

    const written = view && writtenView(view);
    const isSame = written === placeInAddress().view;
    if (isSame && JSON.stringify(kept) === JSON.stringify(history.state)) return;
    history.replaceState(kept, "", isSame ? undefined : addressOf({ ...this.#shown.place, view: written }));
    this.#shown.address = location.href;
  }

  #note() {
    this.#isDue = Boolean(this.#timer);
    if (this.#isDue) return;
    this.save();
    this.#timer = setTimeout(() => {
      this.#timer = 0;
      if (this.#isDue) this.#note();
    }, KEEPING_MS);
  }
}

/**
 * `X,Y,WIDTH,HEIGHT` in millimetres of paper, to a thousandth of its size.
 * @param {Box} view
 */
function writtenView({ x, y, width, height }) {
  const decimals = clamp(Math.ceil(3 - Math.log10(width)), 0, 3);
  return [x, y, width, height].map((number) => Number(number.toFixed(decimals))).join(",");
}

/**
 * @param {string | undefined} text
 * @returns {Box | undefined}
 */
function readView(text) {
  const [x, y, width, height] = (text ?? "").split(",").map(Number);
  return Number.isFinite(x + y + width + height) && width > 0 && height > 0 ? { x, y, width, height } : undefined;
}
