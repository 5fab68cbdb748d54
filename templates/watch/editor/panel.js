// The list of the build's messages and of the project's changes. Each leads to its place.

const PANEL_ICON = "M10 3 2.5 16.5h15zM10 8v4M10 14.2v.01";
const CLOSE_ICON = "m5 5 10 10M15 5 5 15";
/** What an entry is called, by the first of these keys that it has. */
const ENTRY_KINDS = ["dimension", "note", "layers", "detail", "through", "along", "from", "around", "omit", "title"];

class Panel {
  /** Present where the project can be edited. @type {((entry: ListEntry) => void) | undefined} */
  onRemove;
  #count = html("span", { class: "editor-count" });
  button = button(
    { id: "editor-messages", class: "editor-icon", title: `${say("panel")} (W)`, "aria-controls": "editor-panel" },
    [icon(PANEL_ICON), this.#count],
    () => this.toggle(),
  );
  #lists = html("div");
  #root = html("aside", { id: "editor-panel", class: "editor-panel", tabindex: -1, "aria-label": say("panel") }, [
    button({ class: "editor-icon editor-close", title: say("close") }, [icon(CLOSE_ICON)], () => this.toggle(false)),
    this.#lists,
  ]);
  #shown = "";
  #viewer;

  /** @param {Extension | undefined} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    document.body.append(this.#root);
    this.#setOpen(false);
  }

  get isOpen() {
    return !this.#root.hidden;
  }

  get hasFocus() {
    return this.#root.contains(document.activeElement);
  }

  toggle(isOpen = !this.isOpen) {
    const hadFocus = this.hasFocus;
    this.#setOpen(isOpen);
    if (isOpen) this.#root.focus();
    else if (hadFocus) this.button.focus();
    // The viewer fits its sheet to the room that is left.
    dispatchEvent(new Event("resize"));
  }

  /** @param {Answer} answer */
  show({ messages, unlisted, entries }) {
    // Writing the same again would drop the focus, and close the excerpts.
    const shown = JSON.stringify([messages, entries]);
    if (shown === this.#shown) return;
    this.#shown = shown;

    const faults = messages.filter((message) => message.severity !== "guess");
    const guesses = messages.filter((message) => message.severity === "guess");
    this.#count.textContent = messages.length > 0 ? String(messages.length + unlisted) : "";
    this.#count.classList.toggle("is-fault", faults.length > 0);

    const item = (/** @type {Message} */ message) => this.#message(message, entries);
    const changes = entries.map((entry) => this.#entry(entry));
    const hadFocus = this.hasFocus;
    const parts = [
      listSection("warnings", faults.map(item)),
      listSection("guesses", guesses.map(item)),
      unlisted > 0 && html("p", {}, [say("unlisted", { count: unlisted })]),
      listSection("changes", changes),
    ];
    this.#lists.replaceChildren(html("div", {}, parts));
    if (hadFocus && !this.hasFocus) this.#root.focus();
  }

  /** @param {boolean} isOpen */
  #setOpen(isOpen) {
    this.#root.hidden = !isOpen;
    this.button.setAttribute("aria-expanded", String(isOpen));
    document.documentElement.classList.toggle("has-editor-panel", isOpen);
  }

  /**
   * @param {Message} message
   * @param {ListEntry[]} entries
   */
  #message(message, entries) {
    const { severity, cause, hint, line, places } = message;
    const atLine = entries.filter((entry) => entry.line === line && nameOf(entry.file) === nameOf(message.file ?? ""));
    const entry = atLine.length === 1 ? atLine[0] : undefined;
    const spots = places.length > 0 ? places : entry?.place ? [entry.place] : [];
    const links = [...spots.map((spot) => this.#link(spot)), entry && this.#remover(entry)];
    return html("li", { class: `is-${severity}` }, [
      html("p", {}, withCode(cause)),
      html("small", {}, withCode(hint)),
      sourceOf(message),
      html("div", { class: "editor-links" }, links),
    ]);
  }

  /** @param {ListEntry} entry */
  #entry(entry) {
    const own = entry.list === "edits" ? ["hide", "move", "text"] : ENTRY_KINDS;
    const kinds = own.filter((key) => entry.keys.includes(key)).slice(0, entry.list === "edits" ? undefined : 1);
    const title = kinds.map((key) => say(`entry-${key}`)).join(", ") || say("entry-view");
    const links = [entry.place && this.#link(entry.place), this.#remover(entry)];
    return html("li", {}, [
      html("div", { class: "editor-links" }, [html("b", {}, [title]), ...links]),
      sourceOf({ ...entry, excerpt: entry.source.split("\n").map((text, at) => [entry.line + at, text]) }),
    ]);
  }

  /** @param {Spot} spot */
  #link({ sheet, id, title }) {
    const viewer = this.#viewer;
    return viewer && button({ class: "editor-place", title }, [title], () => viewer.open(sheet, id ?? undefined));
  }

  /** @param {ListEntry} entry */
  #remover(entry) {
    const remove = this.onRemove;
    return remove && button({ class: "editor-remove" }, [say("remove")], () => remove(entry));
  }
}

/**
 * @param {string} name
 * @param {HTMLElement[]} items
 */
function listSection(name, items) {
  const body = items.length > 0 ? html("ul", {}, items) : html("p", { class: "editor-none" }, [say("none")]);
  return html("section", { id: `editor-${name}` }, [html("h2", {}, [say(name)]), body]);
}

/**
 * A file and a line, which open to the text around that.
 * @param {{ file: string | null, line: number | null, excerpt: [number, string][] }} place
 */
function sourceOf({ file, line, excerpt }) {
  if (!file) return undefined;
  const name = line ? `${file}:${line}` : file;
  if (excerpt.length === 0) return html("small", { class: "editor-source" }, [name]);

  const lines = excerpt.map(([number, text]) => html(number === line ? "mark" : "span", {}, [`${number}  ${text}\n`]));
  return html("details", { class: "editor-source" }, [html("summary", {}, [name]), html("pre", {}, lines)]);
}

/** @param {string} path */
function nameOf(path) {
  return path.split(/[/\\]/).at(-1)?.toLowerCase();
}

/**
 * A message, with what it quotes in backticks as code.
 * @param {string} text
 */
function withCode(text) {
  return text.split("`").map((piece, at) => (at % 2 ? html("code", {}, [piece]) : piece));
}
