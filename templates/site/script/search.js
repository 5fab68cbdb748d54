// Search over the sheets' titles, the elements and all text. Its index is loaded when something is first typed.

/** @typedef {[key: string, title: string, kind: string, mark: string, storey: string, more: string]} ElementRow */
/** @typedef {[anchor: string, passages: [at: string, words: string][]]} TextRow */

/**
 * @typedef {object} Findable
 * @property {Place} place
 * @property {string} label
 * @property {string} title
 * @property {string} note
 * @property {string} words All that it is found by, folded and closed up.
 * @property {string} [mark] An element's mark, as it is compared.
 * @property {string[]} [ids] An element's GlobalId and the like, which match only from their start.
 */

/** How many results of each kind are listed at first, and then for each "more". */
const RESULTS = { first: 8, more: 50 };
/** So many letters of an id are no chance match. */
const SHORTEST_ID = 8;

/** @returns {Promise<[heading: string, items: Findable[]][]>} */
async function loadIndex() {
  const [elements, texts] = await Promise.all([load("search/elements"), load("search/text")]);
  const searched = (/** @type {string} */ text) => closedUp(folded(text));
  const entries = contents().entries.map(({ anchor, label, title, groups }) => {
    return { place: { anchor }, label, title, note: groups.join(" / "), words: searched(`${label} ${title}`) };
  });
  const subjects = /** @type {ElementRow[]} */ (elements).map((row) => {
    const [element, title, kind, label, storey] = row;
    const note = [kind, storey].filter(Boolean).join(" · ");
    const name = label && title.startsWith(`${label} `) ? title.slice(label.length + 1) : title;
    const all = row.slice(1).join(" ");
    const words = searched(all.replace(LONG_ID, ""));
    const ids = (all.match(LONG_ID) ?? []).map(folded);
    return { place: { anchor: "", element }, label, title: name, note, words, mark: plainMark(label), ids };
  });
  const order = new Intl.Collator(contents().language, { numeric: true });
  subjects.sort((a, b) => order.compare(a.label || a.title, b.label || b.title));
  const passages = /** @type {TextRow[]} */ (texts).flatMap(([anchor, passages]) => {
    const { label = "", title: note = "" } = entryAt(anchor) ?? {};
    return passages.map(([at, title]) => ({ place: { anchor, at }, label, title, note, words: searched(title) }));
  });
  return [
    [word("foundSheets"), entries],
    [word("foundElements"), subjects],
    [word("foundText"), passages],
  ];
}

/**
 * Those that have all the terms: first by their mark, then by whole words, then by the starts of words.
 * @param {Findable[]} items
 * @param {string[]} terms
 */
function matching(items, terms) {
  const wanted = terms.map(closedUp);
  const phrase = wanted.join(" ");
  const asMark = plainMark(phrase);
  const rank = (/** @type {Findable} */ { title: own, mark = "" }) => {
    const title = ` ${closedUp(folded(own))} `;
    const starts = [
      mark === asMark,
      title.includes(` ${phrase} `),
      mark.startsWith(asMark),
      title.includes(` ${phrase}`),
    ];
    return [...starts, title.includes(phrase), true].indexOf(true);
  };
  const isFound = (/** @type {Findable} */ { words, mark, ids }) =>
    mark === asMark ||
    wanted.every((term) => words.includes(term)) ||
    (terms[0].length >= SHORTEST_ID && ids?.some((id) => id.startsWith(terms.join(" "))));
  const found = items.filter(isFound);
  const ranked = found.map((item) => ({ item, rank: rank(item) }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}

class Search {
  #input = /** @type {HTMLInputElement} */ (ui("search"));
  #list = ui("results");
  /** @type {ReturnType<typeof loadIndex> | undefined} */
  #index;
  #made = 0;
  /** What had the focus before the field. @type {EventTarget | null} */
  #before = null;

  constructor() {
    for (const type of ["input", "focus"]) this.#input.addEventListener(type, () => this.#update().catch(complain));
    this.#input.addEventListener("focus", (event) => {
      this.#before = event.relatedTarget;
    });
    this.#input.addEventListener("blur", () => this.#toggle(false));
    this.#input.addEventListener("keydown", (event) => this.#press(event));
    // The field keeps the focus, or the list would be gone before the click.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
    this.#list.addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.closest("a[href]")) this.#input.blur();
    });
  }

  /** @param {boolean} isOpen */
  #toggle(isOpen) {
    this.#list.hidden = !isOpen;
    this.#input.setAttribute("aria-expanded", String(isOpen));
  }

  async #update() {
    const query = this.#input.value;
    const terms = termsOf(query);
    if (terms.length === 0) return this.#toggle(false);
    this.#index ??= loadIndex();
    const index = await this.#index;
    if (query !== this.#input.value || document.activeElement !== this.#input) return;
    const groups = index.flatMap(([heading, items]) => {
      const found = matching(items, terms);
      if (found.length === 0) return [];
      const title = make("h3", { "aria-hidden": "true" }, [`${heading} · ${found.length}`]);
      return make("div", { role: "group", "aria-label": heading }, [
        title,
        ...this.#options(found, query, RESULTS.first),
      ]);
    });
    this.#list.replaceChildren(...(groups.length > 0 ? groups : [make("p", {}, [word("nothingFound")])]));
    this.#toggle(true);
    this.#list.scrollTop = 0;
    this.#choose(this.#list.querySelector("a"));
  }

  /**
   * @param {Findable[]} found
   * @param {string} query
   * @param {number} count
   * @returns {HTMLElement[]}
   */
  #options(found, query, count) {
    const option = (/** @type {string | false} */ href, /** @type {Child[]} */ children) =>
      make("a", { class: "entry", role: "option", id: `ui-result-${this.#made++}`, tabindex: -1, href }, children);
    const options = found.slice(0, count).map(({ place, label, title, note }) => {
      const words = make("span", {}, [...excerpt(title, termsOf(query)), make("small", {}, [note])]);
      const href = addressOf({ ...place, find: place.at && query.trim() });
      return option(href, [label && make("span", { class: "label" }, [label]), words]);
    });
    if (found.length <= count) return options;
    const more = option(false, [make("small", {}, [word("more", { count: found.length - count })])]);
    more.addEventListener("click", () => {
      const next = this.#options(found.slice(count), query, RESULTS.more);
      more.replaceWith(...next);
      this.#choose(next[0]);
    });
    return [...options, more];
  }

  /** @param {Element | null | undefined} option */
  #choose(option) {
    this.#list.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    this.#input.setAttribute("aria-activedescendant", option?.id ?? "");
    option?.setAttribute("aria-selected", "true");
    option?.scrollIntoView({ block: "nearest" });
  }

  #leave() {
    if (this.#before instanceof HTMLElement) this.#before.focus({ preventScroll: true });
    if (document.activeElement === this.#input) focusContent();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const options = this.#list.hidden ? [] : [...this.#list.querySelectorAll("a")];
    const chosen = options.findIndex((option) => option.hasAttribute("aria-selected"));
    if (event.key === "ArrowDown") this.#choose(options.at((chosen + 1) % options.length));
    else if (event.key === "ArrowUp") this.#choose(options.at(chosen - 1));
    else if (event.key === "Enter") options[chosen]?.click();
    else if (event.key === "Escape") this.#leave();
    else return;
    event.preventDefault();
  }
}
