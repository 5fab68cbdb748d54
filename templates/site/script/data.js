// The set's data. A page at a `file:` address may not fetch, so it comes in scripts that call `bimpub.receive`.

/**
 * A sheet or a document.
 * @typedef {object} Entry
 * @property {string} anchor Its name in addresses.
 * @property {string} chunk The data of a sheet. Empty for a document.
 * @property {string} prime
 * @property {string} primeKey What else a document is called in addresses.
 * @property {string} title
 * @property {string} label A sheet's number.
 * @property {string[]} groups From its volume inwards.
 * @property {string} file The page that shows it.
 */

/**
 * @typedef {object} Contents
 * @property {string} name
 * @property {string} language
 * @property {boolean} isImperial Whether lengths are written in feet and inches.
 * @property {Record<string, string>} words
 * @property {number} elementChunks
 * @property {Entry[]} entries
 */

/** @typedef {[name: string, rows: [name: string, value: string | number | boolean][]]} Section */
/** A view's `words` are one of `SIGHTS`. @typedef {[anchor: string, manner: string, at: string, words: string]} Appearance */

/**
 * An element of a model.
 * @template [S=Section]
 * @typedef {object} Subject
 * @property {string} key
 * @property {string} title
 * @property {string} kind
 * @property {string} mark
 * @property {string[]} [systems]
 * @property {S[]} sections
 * @property {Appearance[]} places
 */

/** @type {Map<string, unknown>} */
const received = new Map();
/** @type {Map<string, Promise<unknown>>} */
const requested = new Map();
/** The sheets that are kept after they have been left, the oldest first. @type {Set<string>} */
const recentSheets = new Set();
const MOST_RECENT_SHEETS = 8;

/** What the page's other scripts know as `bimpub`. */
const exposed = { receive: received.set.bind(received) };
Object.assign(window, { bimpub: exposed });

function contents() {
  return /** @type {Contents} */ (received.get("set"));
}

/** @param {string} anchor */
function entryAt(anchor) {
  return contents().entries.find((entry) => entry.anchor === anchor);
}

/**
 * A caption, with values in the place of its `{names}`.
 * @param {string} key
 * @param {Record<string, string | number>} values
 */
function word(key, values = {}) {
  return (contents().words[key] ?? key).replace(/\{(\w+)\}/g, (whole, name) => String(values[name] ?? whole));
}

/**
 * @param {string} name
 * @returns {Promise<unknown>}
 */
function load(name) {
  if (received.has(name)) return Promise.resolve(received.get(name));
  const request = requested.get(name) ?? runScript(name).finally(() => requested.delete(name));
  requested.set(name, request);
  return request;
}

/**
 * @param {string} name
 * @returns {Promise<unknown>}
 */
function runScript(name) {
  return new Promise((resolve, reject) => {
    const script = make("script", { src: `${name}.js` });
    const finish = () => {
      script.remove();
      if (received.has(name)) resolve(received.get(name));
      else reject(new Error(word("missingFile", { name: `${name}.js` })));
    };
    script.addEventListener("load", finish);
    script.addEventListener("error", finish);
    document.head.append(script);
  });
}

/** All but the list of the set is then loaded afresh. */
function forgetChunks() {
  for (const name of [...received.keys()]) if (name !== "set") received.delete(name);
  recentSheets.clear();
}

/** @param {Entry} entry */
async function loadSheet(entry) {
  // A sheet that came with the page cannot be asked for again.
  if (!received.has(entry.chunk) || recentSheets.delete(entry.chunk)) recentSheets.add(entry.chunk);
  for (const old of [...recentSheets].slice(0, -MOST_RECENT_SHEETS)) {
    recentSheets.delete(old);
    received.delete(old);
  }
  return /** @type {string} */ (await load(entry.chunk));
}

/**
 * @param {string} key
 * @returns {Promise<Subject | undefined>}
 */
async function loadSubject(key) {
  const name = `elements/${hash(key) % contents().elementChunks}`;
  const chunk = /** @type {{ sections: Section[], elements: Subject<number>[] }} */ (await load(name));
  const found = chunk.elements.find((element) => element.key === key);
  return found && { ...found, sections: found.sections.map((number) => chunk.sections[number]) };
}

/**
 * The keys of a system's elements. An address may name one that the set does not have.
 * @param {string} name
 * @returns {Promise<string[]>}
 */
async function loadSystem(name) {
  const systems = /** @type {[string, string[]][]} */ (await load("elements/systems").catch(() => []));
  return systems.find(([own]) => own === name)?.[1] ?? [];
}

/**
 * FNV-1a, by which `bimpub` deals the elements out to their chunks.
 * @param {string} text
 */
function hash(text) {
  return new TextEncoder().encode(text).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5) >>> 0;
}
