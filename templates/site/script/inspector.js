// The panel that tells what an element is, and where else it appears.

/** The first properties stand above the places, so that both are in sight. */
const LEADING_ROWS = 3;

/** @param {boolean} isOpen */
function toggleInspector(isOpen) {
  if (!isOpen && ui("inspector").contains(document.activeElement)) focusContent();
  ui("inspector").hidden = !isOpen;
  document.documentElement.classList.toggle("has-inspector", isOpen);
}

/**
 * @param {Subject} subject
 * @param {Place} place
 * @param {string[]} fellows The keys of all the elements of the row that it was reached by.
 * @param {Section[1]} cells Those of that row, under their heads.
 */
function inspect(subject, place, fellows, cells) {
  const [[name, rows] = ["", []], ...others] = subject.sections;
  const leading = name ? 0 : LEADING_ROWS;
  /** @type {Section[]} */
  const sections = [[name, rows.slice(leading)], ...others];
  const rest = sections.filter(([, rows]) => rows.length > 0);
  const mark = subject.mark && make("span", { class: "label" }, [subject.mark]);
  const hadFocus = ui("details").contains(document.activeElement);
  const heading = make("h2", { tabindex: -1 }, [subject.title]);
  const details = make("div", { "data-key": subject.key }, [
    make("div", { class: "kind" }, [subject.kind || word("element"), mark]),
    heading,
    fellows.length > 1 && stepper(fellows, place),
    cells.length > 0 && make("div", { class: "row" }, [make("h3", {}, [word("in-row")]), propertyList(cells)]),
    subject.systems &&
      make(
        "div",
        { class: "chips systems" },
        subject.systems.map((name) => lightSwitch(name, place)),
      ),
    leading > 0 && rows.length > 0 && propertyList(rows.slice(0, leading)),
    make("h3", {}, [word("appears")]),
    ...placeList(subject, place),
    rest.length > 0 && make("h3", {}, [word("properties")]),
    ...rest.map(propertySection),
  ]);
  if (ui("details").firstElementChild?.getAttribute("data-key") !== subject.key) ui("inspector").scrollTop = 0;
  ui("details").replaceChildren(details);
  if (hadFocus) heading.focus({ preventScroll: true });
  for (const value of details.querySelectorAll("dd")) linkToElement(value, subject).catch(complain);
}

/**
 * Makes a value that is another element's GlobalId, as `Host` is, a link with that element's name.
 * @param {HTMLElement} value
 * @param {Subject} subject
 */
async function linkToElement(value, subject) {
  const key = value.textContent ?? "";
  const other = key !== subject.key && GLOBAL_ID.test(key) && (await loadSubject(key));
  if (!other) return;
  value.replaceChildren(make("a", { href: addressOf({ anchor: "", element: key }), title: key }, [other.title]));
}

/**
 * @param {string[]} keys
 * @param {Place} place
 */
function stepper(keys, place) {
  const index = keys.indexOf(place.element ?? "");
  const step = (/** @type {number} */ by, /** @type {string} */ title, /** @type {string} */ sign) => {
    const href = addressOf({ ...place, element: keys.at((index + by) % keys.length) });
    return make("a", { class: "icon", href, title: word(title) }, [sign]);
  };
  const count = word("ofRow", { number: index + 1, count: keys.length });
  return make("div", { class: "stepper" }, [step(-1, "previous", "‹"), count, step(1, "next", "›")]);
}

/**
 * The link that lights up a system, or puts it out.
 * @param {string} name
 * @param {Place} place
 */
function lightSwitch(name, place) {
  const isLit = place.system === name;
  const href = addressOf({ ...place, system: isLit ? undefined : name });
  return make("a", { href, "aria-current": isLit && "true" }, [word("lightSystem", { name })]);
}

/**
 * A line for each sheet or document, with its tags, rows and paragraphs under it.
 * @param {Subject} subject
 * @param {Place} place
 */
function placeList(subject, place) {
  return contents().entries.flatMap((entry) => {
    const here = subject.places.filter(([anchor]) => anchor === entry.anchor);
    if (here.length === 0) return [];
    const isOpen = entry.anchor === place.anchor;
    const chip = (/** @type {Appearance} */ appearance) => {
      const [, manner, at, words] = appearance;
      const [href, isCurrent] = [addressOf(placeOf(subject, appearance)), isOpen && at === place.at];
      const text = [word(`in-${manner}`), words].filter(Boolean).join(": ");
      return make("a", { href, title: text, "aria-current": isCurrent && "true" }, [text]);
    };
    const chips = here.filter(([, manner]) => manner !== "view").map(chip);
    const view = here.find(([, manner]) => manner === "view") ?? here[0];
    const href = addressOf({ ...placeOf(subject, view), system: place.system });
    return make("div", { class: "place" }, [
      make("a", { class: "entry", href, "aria-current": isOpen && "true" }, [labelOf(entry), entry.title]),
      chips.length > 0 && make("div", { class: "chips" }, chips),
    ]);
  });
}

/** @param {Section} section */
function propertySection([name, rows]) {
  return name ? make("details", { open: "" }, [make("summary", {}, [name]), propertyList(rows)]) : propertyList(rows);
}

/** @param {Section[1]} rows */
function propertyList(rows) {
  const pairs = rows.flatMap(([name, value]) => [make("dt", {}, breakable(name)), make("dd", {}, [spelt(value)])]);
  return make("dl", {}, pairs);
}

/**
 * A name such as `FireRatingOfDoor` may go on to the next line between its words.
 * @param {string} name
 */
function breakable(name) {
  return name.split(/(?<=\p{Ll}|_)(?=\p{Lu})/u).flatMap((piece, index) => (index > 0 ? [make("wbr"), piece] : [piece]));
}

/** @param {string | number | boolean} value */
function spelt(value) {
  if (typeof value === "string") return value;
  if (typeof value === "boolean") return word(value ? "yes" : "no");
  const digits = Math.abs(value) >= 1 ? { maximumFractionDigits: 3 } : { maximumSignificantDigits: 4 };
  // Exporters leave such crumbs where they mean zero.
  return (Math.abs(value) < 1e-12 ? 0 : value).toLocaleString(contents().language, { ...digits, useGrouping: false });
}

async function copyAddress() {
  try {
    await navigator.clipboard.writeText(location.href);
    notify(word("copied"));
  } catch {
    prompt(word("copyLink"), location.href);
  }
}
