// The sheet on the stage, and the highlights over it.

class Sheet {
  /** @type {Entry | undefined} */
  entry;
  /** @type {SVGSVGElement} */
  svg = makeSvg("svg");
  #tints = {
    lit: makeSvg("g", { class: "lit" }),
    hovered: makeSvg("g", { class: "hovered" }),
    selected: makeSvg("g", { class: "selected" }),
    found: makeSvg("g", { class: "found" }),
  };
  #overlay = makeSvg("svg", { class: "overlay", "aria-hidden": "true" }, Object.values(this.#tints));
  #printing = make("style", { media: "print" });
  /** @type {SVGGraphicsElement | undefined} */
  #hovered;
  /** @type {Snapping | undefined} */
  #snapping;

  /** @param {Camera} camera */
  constructor(camera) {
    this.camera = camera;
    addEventListener("beforeprint", () => camera.frame(camera.paper));
    addEventListener("afterprint", () => camera.draw());
  }

  /**
   * @param {Entry} entry
   * @param {string} markup
   */
  open(entry, markup) {
    const root = new DOMParser().parseFromString(withJoinedGlyphs(markup), "image/svg+xml").documentElement;
    if (!(root instanceof SVGSVGElement)) throw new Error(word("missingFile", { name: `${entry.chunk}.js` }));
    const { width, height } = root.viewBox.baseVal;
    // A title would follow the pointer as a tooltip.
    root.querySelector("title")?.remove();
    root.prepend(makeSvg("rect", { class: "paper", width, height }));
    this.close();
    this.entry = entry;
    this.svg = root;
    this.camera.paper = { x: 0, y: 0, width, height };
    this.#printing.textContent = `@page { size: ${width}mm ${height}mm; margin: 0 }`;
    document.head.append(this.#printing);
    ui("film").append(root, this.#overlay);
    coverLettering(root);
    ui("stage").setAttribute("aria-label", entry.title);
    document.dispatchEvent(new Event("bimpub:sheet"));
  }

  close() {
    this.entry = undefined;
    this.svg = makeSvg("svg");
    this.#printing.remove();
    this.forgetSnaps();
    for (const tint of Object.values(this.#tints)) tint.replaceChildren();
    ui("film").replaceChildren();
  }

  /** @param {string | undefined} name The lasting name of an annotation, or any group's id. */
  group(name) {
    const quoted = CSS.escape(name ?? "");
    return drawn(this.svg, `g:is([data-name="${quoted}"], [id="${quoted}"])`).at(0);
  }

  /** @param {Aim} aim */
  snap(aim) {
    this.#snapping ??= new Snapping(this.svg, this.camera.paper);
    return this.#snapping.at(this.camera.toPaper(aim), (SNAP_REACH * aim.reach) / this.camera.pose.zoom);
  }

  /** For when other lines are in sight. */
  forgetSnaps() {
    this.#snapping = undefined;
  }

  /**
   * Highlights what a place names, and gives the part of the paper to bring into view.
   * @param {Place} place
   */
  mark({ element, at, find }) {
    const [selected, group] = [element ? groupsOf(this.svg, element) : [], this.group(at)];
    const found = group && !selected.includes(group) ? textsWith(group, find) : [];
    this.#tints.selected.replaceChildren(...selected.map(traced));
    this.#tints.found.replaceChildren(...found.map(traced));
    const one = group ?? bestPicture(selected.filter((one) => one.hasAttribute("data-element")));
    const wanted = [found, one ? [one] : [], selected].find((groups) => groups.length > 0) ?? [];
    const boxes = wanted.map(shownBounds).filter((box) => box.width + box.height > 0);
    return boxes.length > 0 ? grown(boxes.reduce(union), 1) : undefined;
  }

  /**
   * Lights up the pictures of many elements, such as those of a system or a row.
   * @param {string[]} keys
   */
  light(keys) {
    const wanted = new Set(keys);
    const pictures = wanted.size > 0 ? drawn(this.svg, "g[data-element]") : [];
    this.#tints.lit.replaceChildren(...pictures.filter((group) => wanted.has(keysOf(group)[0])).map(traced));
  }

  /** @param {SVGGraphicsElement | undefined} group */
  hover(group) {
    if (group !== this.#hovered) this.#tints.hovered.replaceChildren(...(group ? [traced(group)] : []));
    this.#hovered = group;
  }
}

/**
 * An element's outline, or a box around a text. The sheet itself is never restyled, which would draw it all again.
 * @param {SVGGraphicsElement} group
 */
function traced(group) {
  const paths = group.matches("g[data-element]") ? drawn(group, "path:not(.hatch, .glyphs)") : [];
  if (paths.length === 0) return makeSvg("rect", { ...grown(group.getBBox(), 0.6), rx: 0.8 });
  const copies = paths.map((path) => {
    const isArea = path.hasAttribute("fill-rule");
    return makeSvg("path", { d: path.getAttribute("d") ?? "", class: isArea && "area" });
  });
  return makeSvg("g", { "clip-path": group.closest("[clip-path]")?.getAttribute("clip-path") ?? false }, copies);
}

/**
 * The lines of a group that have most of these words, else all of it.
 * @param {SVGGraphicsElement} group
 * @param {string | undefined} words
 */
function textsWith(group, words) {
  const best = bestMatches(drawn(group, "[aria-label]"), (text) => text.getAttribute("aria-label"), words);
  return best.length > 0 ? best : [group];
}

/**
 * The box of what a group draws within its view's boundary.
 * @param {SVGGraphicsElement} group
 * @returns {Box}
 */
function shownBounds(group) {
  const path = clipOf(group);
  const clip = path && boxesOfLines(path).reduce(union);
  return clip && areaOf(clip) > 0 ? overlap(group.getBBox(), clip) : group.getBBox();
}

/**
 * The boundary of the view that a group is in, if that crops anything.
 * @param {Element} group
 */
function clipOf(group) {
  const name = group.closest("[clip-path]")?.getAttribute("clip-path")?.slice("url(#".length, -1);
  return (name && document.getElementById(name)?.firstElementChild) || undefined;
}
