// What another script of the page may use, as `bimpub.viewer`. `document` gets `bimpub:sheet` when a sheet is opened.

/**
 * What a tool does with a drag. `drop` gets no aim if the pointer has not moved, or the drag is cancelled.
 * @typedef {{ move: (aim: Aim) => void, drop: (aim?: Aim) => void }} Drag
 */

/**
 * It gets the taps and the hovering in place of the viewer. By `grab` it may take a drag from the camera.
 * @typedef {{ tap: (aim: Aim) => void, hover: (aim?: Aim) => void, grab?: (aim: Aim) => Drag | undefined }} Tool
 */

/** @typedef {ReturnType<typeof extensionOf>} Extension */

/** @param {Viewer} viewer */
function extensionOf(viewer) {
  const { camera, sheet } = viewer;
  return {
    camera,
    sheet,
    notify,
    lengthIn,
    contents,
    snap: (/** @type {Aim} */ aim) => sheet.snap(aim),
    onMove: (/** @type {() => void} */ listener) => camera.onMove(listener),
    deselect: () => viewer.deselect(),
    refresh: () => viewer.refresh(),

    /** @param {Tool} [tool] */
    use(tool) {
      viewer.measure.toggle(false);
      viewer.tool = tool;
    },

    /**
     * Goes to a sheet or a document, and there to a group or a block.
     * @param {string} prime
     * @param {string} [at]
     */
    open(prime, at) {
      const entry = contents().entries.find((entry) => entry.prime === prime);
      if (entry) viewer.go({ anchor: entry.anchor, at });
      else notify(word("notInSet"));
    },
  };
}
