// Comparing what was typed with a text.

const GLOBAL_ID = /^[0-3][\w$]{21}$/;
/** A GlobalId or a UUID among other words. */
const LONG_ID = /(?<!\S)(?:[0-3][\w$]{21}|\{?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\S*)(?!\S)/gi;
/** Cyrillic letters, and the Latin ones that stand for them in marks. */
const LOOKALIKES = ["авдекмнорстух", "abdekmhopctyx"];

/**
 * Without case or accents, and as long as the text itself.
 * @param {string} text
 */
function folded(text) {
  const plain = (/** @type {string} */ letter) =>
    /\s/.test(letter) ? " " : letter.normalize("NFD")[0].toLowerCase()[0];
  return text.replace(/[\u00a0-\u052f\u1e00-\u1eff\u2000-\u202f]/g, plain).toLowerCase();
}

/**
 * Without what parts the letters of a mark from its number, so that «Д-1» and «Д1» are one.
 * @param {string} text
 */
function closedUp(text) {
  return text.replace(/(?<=\p{L})[-\u2010-\u2015._](?=\d)/gu, "");
}

/**
 * A mark as it is compared, whichever alphabet it was typed in.
 * @param {string} text
 */
function plainMark(text) {
  const [cyrillic, latin] = LOOKALIKES;
  return closedUp(folded(text).replaceAll(" ", "")).replace(/[а-я]/g, (one) => latin[cyrillic.indexOf(one)] ?? one);
}

/** @param {string} query */
function termsOf(query) {
  return folded(query.normalize()).split(/\s+/).filter(Boolean);
}

/**
 * The items whose texts have the most of these words.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string | null} textOf
 * @param {string | undefined} words
 */
function bestMatches(items, textOf, words) {
  const terms = termsOf(words ?? "").map(closedUp);
  const texts = items.map((item) => closedUp(folded(textOf(item) ?? "")));
  const counts = texts.map((text) => terms.filter((term) => text.includes(term)).length);
  const most = counts.reduce((a, b) => Math.max(a, b), 1);
  return items.filter((_, index) => counts[index] === most);
}

/**
 * The stretch of a text around the first term, with the terms marked.
 * @param {string} text
 * @param {string[]} terms
 */
function excerpt(text, terms) {
  const [before, length] = [30, 130];
  const start = text.length > length ? Math.max(folded(text).indexOf(terms[0]) - before, 0) : 0;
  const shown = `${start > 0 ? "…" : ""}${text.slice(start, start + length)}${text.length > start + length ? "…" : ""}`;
  const plain = folded(shown);
  /** @type {Child[]} */
  const pieces = [];
  let done = 0;
  for (let at = 0; at < plain.length; at++) {
    const term = at >= done && terms.find((term) => plain.startsWith(term, at));
    if (!term) continue;
    pieces.push(shown.slice(done, at), make("mark", {}, [shown.slice(at, at + term.length)]));
    done = at + term.length;
  }
  return [...pieces, shown.slice(done)];
}
