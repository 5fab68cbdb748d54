// Finds what an address names. One that was sent long ago may name what has since moved or gone.

/**
 * @typedef {object} Found
 * @property {Entry} entry
 * @property {Place} place
 * @property {Subject} [subject]
 * @property {string} [warning] What to tell of a target that is not as it was.
 */

/** What ends the name of a block that goes by its words: `SECTION.DIGEST`. */
const BLOCK_DIGEST = /\.[0-9a-f]{6}(_\d+)?$/;

/**
 * @param {Place} wanted
 * @param {Entry | undefined} open
 * @returns {Promise<Found>}
 */
async function findPlace(wanted, open) {
  const { entries } = contents();
  const first = entries.find(isOnThisPage) ?? entries[0];
  const isHome = !wanted.anchor || wanted.anchor.startsWith("ui-");
  const named = findEntry(wanted) ?? findInPage(wanted);

  const key = wanted.element ?? (named || isHome ? undefined : wanted.anchor);
  const subject = key ? await loadSubject(key) : undefined;
  if (subject) {
    const isThere = subject.places.some(([anchor]) => anchor === named?.entry.anchor);
    if (named && isThere) return { ...named, subject };
    const place = { ...homeOf(subject, open), system: wanted.system };
    const hasMoved = wanted.element && !isHome;
    return { entry: entryAt(place.anchor) ?? first, place, subject, warning: hasMoved ? word("moved") : undefined };
  }

  const gone = word(wanted.element ? "elementGone" : "notInSet");
  if (named) return wanted.element ? { ...named, place: { anchor: named.place.anchor }, warning: gone } : named;
  if (isHome && !wanted.element) return { entry: first, place: { ...wanted, anchor: first.anchor } };

  const elsewhere = (await findInOtherPages(wanted.anchor)) ?? findSection(wanted.anchor);
  return elsewhere ?? { entry: first, place: { anchor: first.anchor }, warning: gone };
}

/**
 * A sheet or a document, by its name, its prime's id or its position. A block `at` is looked for in the document.
 * @param {Place} wanted
 * @returns {Found | undefined}
 */
function findEntry(wanted) {
  const { entries } = contents();
  const entry =
    entryAt(wanted.anchor) ??
    entries.find(({ chunk, primeKey }) => !chunk && wanted.anchor === `text-${primeKey}`) ??
    entries.filter(({ chunk }) => chunk)[Number(/^sheet-(\d+)$/.exec(wanted.anchor)?.[1]) - 1];
  if (!entry) return undefined;

  const place = entry.anchor === wanted.anchor ? wanted : { ...wanted, anchor: entry.anchor };
  if (entry.chunk || !place.at || !isOnThisPage(entry) || inText(place.at)) return { entry, place };

  const block = findInPage({ anchor: place.at }) ?? findSection(place.at);
  const warning = block ? block.warning : word("notInSet");
  return { entry, place: { ...place, at: block?.place.anchor }, warning };
}

/**
 * A block of this page: by its name, by its words if it is now in another section, or by its position.
 * @param {Place} wanted
 * @returns {Found | undefined}
 */
function findInPage(wanted) {
  const digest = BLOCK_DIGEST.exec(wanted.anchor)?.[0];
  const same = inText(wanted.anchor) ?? (digest && ui("reader").querySelector(`[id$="${digest}"]`));
  const block = same || ui("reader").querySelector(`[data-id="${CSS.escape(wanted.anchor)}"]`);
  const entry = block && documentWith(block.id);
  if (!entry) return undefined;

  const place = block.id === wanted.anchor ? wanted : { ...wanted, anchor: block.id };
  return { entry, place, warning: same ? undefined : word("byPosition") };
}

/**
 * The heading that a block stood under, before it was reworded or removed.
 * @param {string} name
 * @returns {Found | undefined}
 */
function findSection(name) {
  const anchor = BLOCK_DIGEST.test(name) ? name.replace(BLOCK_DIGEST, "") : name.split("--").slice(0, -1).join("--");
  const entry = documentWith(anchor);
  return entry && { entry, place: { anchor }, warning: word("reworded") };
}

/**
 * The index shows whichever document comes first, so a link to it may mean another by now.
 * @param {string} name
 * @returns {Promise<Found | undefined>}
 */
async function findInOtherPages(name) {
  const others = contents().entries.filter((entry) => !entry.chunk && !isOnThisPage(entry));
  if (others.length === 0 || document.body.dataset.file !== "index.html" || /^\d+$/.test(name)) return undefined;

  const texts = /** @type {TextRow[]} */ (await load("search/text"));
  const holders = texts.filter(([, passages]) => passages.some(([at]) => at === name));
  const entry = holders.length === 1 ? others.find(({ anchor }) => anchor === holders[0][0]) : undefined;
  return entry && { entry, place: { anchor: entry.anchor, at: name } };
}
