// Addresses: `#ANCHOR?element=KEY&at=ID&find=WORDS&system=NAME&view=X,Y,WIDTH,HEIGHT`.

/**
 * @typedef {object} Place
 * @property {string} anchor A sheet, a document, or an id in the documents of this page.
 * @property {string} [element] The key of the selected element.
 * @property {string} [at] The name of the group or block to bring into view.
 * @property {string} [find] Words to point out in it.
 * @property {string} [system] The name of the system to light up.
 * @property {string} [view] The part of the sheet that is in sight.
 */

const PARAMETERS = /** @type {const} */ (["element", "at", "find", "system", "view"]);

/** @returns {Place} */
function placeInAddress() {
  const [anchor, ...query] = location.hash.slice(1).split("?");
  const parameters = new URLSearchParams(query.join("?"));
  /** @type {Place} */
  const place = { anchor: decoded(anchor) };
  for (const name of PARAMETERS) place[name] = parameters.get(name) ?? undefined;
  return place;
}

/** @param {string} text */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** @param {Entry} entry */
function isOnThisPage(entry) {
  return entry.file === document.body.dataset.file;
}

/** @param {Place} place */
function addressOf(place) {
  const entry = entryAt(place.anchor);
  const query = PARAMETERS.flatMap((name) => (place[name] ? [`${name}=${encodeURIComponent(place[name])}`] : []));
  const file = entry && !isOnThisPage(entry) ? entry.file : "";
  const address = `${file}#${encodeURIComponent(place.anchor)}${query.length ? "?" : ""}${query.join("&")}`;
  // A GlobalId reads better with its dollar signs, and a view with its commas.
  return address.replace(/%24|%2C/g, decodeURIComponent);
}

/**
 * @param {Subject} subject
 * @param {Appearance} appearance
 * @returns {Place}
 */
function placeOf(subject, [anchor, , at]) {
  return { anchor, element: subject.key, at };
}

/**
 * Where to show an element whose address names no sheet: on the open one, else on a plan, and best where it has its
 * tag. An axonometry comes last.
 * @param {Subject} subject
 * @param {Entry | undefined} open
 * @returns {Place}
 */
function homeOf(subject, open) {
  const labels = subject.places.filter(([, manner]) => manner === "tag" || manner === "mark");
  const rank = (/** @type {Appearance} */ [anchor, , , sight]) => {
    const isPlan = sight === "cut" || sight === "plan";
    const isLabelled = labels.some(([labelled]) => labelled === anchor);
    return [sight === "picture", anchor !== open?.anchor, !isPlan, !isLabelled, sight !== "cut"].map(Number).join("");
  };
  const views = subject.places.filter(([, manner]) => manner === "view");
  views.sort((a, b) => rank(a).localeCompare(rank(b)));
  return placeOf(subject, views[0] ?? labels[0] ?? subject.places[0]);
}
