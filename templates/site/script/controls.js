// The buttons and the keys.

const ZOOM_STEP = 1.5;
/** In pixels. With Shift the sheet moves by a tenth of it, for aiming. */
const PAN_STEP = 60;

/** @param {boolean} [isOpen] */
function toggleSwitches(isOpen = Boolean(ui("switches").hidden)) {
  ui("switches").hidden = !isOpen;
  ui("layers").setAttribute("aria-expanded", String(isOpen));
  if (isOpen) ui("switches").querySelector("input")?.focus();
}

function showKeys() {
  /** @type {HTMLDialogElement} */ (ui("keys")).showModal();
}

/** @param {Viewer} viewer */
function connectButtons(viewer) {
  const actions = {
    previous: () => viewer.turn(-1),
    next: () => viewer.turn(1),
    out: () => viewer.camera.zoomBy(1 / ZOOM_STEP),
    in: () => viewer.camera.zoomBy(ZOOM_STEP),
    fit: () => viewer.camera.fit(true),
    measure: () => viewer.measure.toggle(),
    layers: () => toggleSwitches(),
    close: () => viewer.deselect(),
    print: () => print(),
    copy: copyAddress,
    help: showKeys,
  };
  for (const [name, action] of Object.entries(actions)) ui(name).addEventListener("click", action);
  connectLayers(viewer.sheet);
  ui("stage").addEventListener("pointerdown", () => toggleSwitches(false));
}

/** @param {Viewer} viewer */
function connectKeys(viewer) {
  addEventListener("keydown", (event) => {
    const { target } = event;
    const isTaken = target instanceof Element && target.closest("#ui-search, dialog");
    if (isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
    const actions = { ...generalKeys(viewer), ...(viewer.sheet.entry && sheetKeys(viewer, event)) };
    // On a Cyrillic layout, a key does what its Latin neighbour on the cap does.
    const action =
      actions[event.key.toLowerCase()] ?? (/^[а-яё]$/i.test(event.key) ? actions[latinOf(event.code)] : undefined);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

/** @param {string} code */
function latinOf(code) {
  return { BracketLeft: "[", BracketRight: "]" }[code] ?? code.replace("Key", "").toLowerCase();
}

/**
 * @param {Viewer} viewer
 * @returns {Record<string, (() => void) | undefined>}
 */
function generalKeys(viewer) {
  return {
    "/": () => ui("search").focus(),
    "?": showKeys,
    "[": () => viewer.turn(-1),
    "]": () => viewer.turn(1),
    escape: () => stepBack(viewer),
  };
}

/**
 * Closes the topmost thing, and gives the focus to what opened it.
 * @param {Viewer} viewer
 */
function stepBack(viewer) {
  if (viewer.tree.withdraw()) return ui("menu").focus();
  if (!ui("switches").hidden) {
    toggleSwitches(false);
    return ui("layers").focus();
  }
  if (viewer.measure.isOn) return viewer.measure.cancel();
  viewer.deselect();
}

/**
 * @param {Viewer} viewer
 * @param {KeyboardEvent} event
 * @returns {Record<string, (() => void) | undefined>}
 */
function sheetKeys(viewer, event) {
  const { camera, measure } = viewer;
  const aim = () => ({ ...camera.centre, reach: SLACK.mouse, isStraight: event.shiftKey });
  const pan = (/** @type {number} */ x, /** @type {number} */ y) => () => {
    const step = event.shiftKey ? PAN_STEP / 10 : PAN_STEP;
    ui("stage").classList.add("is-keyed");
    ui("stage").focus();
    camera.pan({ x: x * step, y: y * step }, true);
  };
  // In a panel, these keys scroll it or follow its links.
  const isFree = event.target === document.body || event.target === ui("stage");
  const isInPanel = event.target instanceof Element && event.target.closest(".inspector");
  return {
    "+": () => camera.zoomBy(ZOOM_STEP),
    "=": () => camera.zoomBy(ZOOM_STEP),
    "-": () => camera.zoomBy(1 / ZOOM_STEP),
    0: () => camera.fit(true),
    m: () => {
      measure.toggle();
      focusContent();
    },
    l: () => toggleSwitches(),
    n: () => viewer.step(1),
    p: () => viewer.step(-1),
    enter: isFree ? () => viewer.tap(aim()) : undefined,
    ...(!isInPanel && {
      arrowleft: pan(1, 0),
      arrowright: pan(-1, 0),
      arrowup: pan(0, 1),
      arrowdown: pan(0, -1),
      pageup: () => viewer.turn(-1),
      pagedown: () => viewer.turn(1),
    }),
  };
}
