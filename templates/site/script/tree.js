// The set's tree.

/** Headings of the open document are listed to this many levels. */
const OUTLINE_DEPTH = 2;
/** At this width the tree lies over the page, as in the style sheet. */
const NARROW = "(max-width: 1000px)";

class Tree {
  /** @type {Map<Entry, HTMLElement>} */
  #links = new Map();
  #outline = make("div", { class: "outline" });

  constructor() {
    /** @type {{ name: string, node: HTMLElement }[]} */
    const open = [];
    const innermost = () => open.at(-1)?.node ?? ui("tree");
    for (const entry of contents().entries) {
      const parting = open.findIndex(({ name }, depth) => name !== entry.groups[depth]);
      if (parting >= 0) open.length = parting;
      for (const name of entry.groups.slice(open.length)) {
        open.push({
          name,
          node: innermost().appendChild(make("details", { open: "" }, [make("summary", {}, [name])])),
        });
      }
      const href = addressOf({ anchor: entry.anchor });
      this.#links.set(
        entry,
        innermost().appendChild(make("a", { class: "entry", href }, [labelOf(entry), entry.title])),
      );
    }
    const narrow = matchMedia(NARROW);
    const settle = () => this.toggle(!narrow.matches && (this.#links.size > 1 || !contents().entries[0]?.chunk));
    settle();
    narrow.addEventListener("change", settle);
    ui("menu").addEventListener("click", () => this.toggle());
    ui("shade").addEventListener("click", () => this.toggle(false));
    ui("tree").addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.closest("a")) this.withdraw();
    });
  }

  /** @param {boolean} [isOpen] */
  toggle(isOpen) {
    ui("menu").setAttribute("aria-expanded", String(document.documentElement.classList.toggle("has-tree", isOpen)));
  }

  /** Closes the tree if it covers the page, and says whether it did. */
  withdraw() {
    const isCovering = matchMedia(NARROW).matches && document.documentElement.classList.contains("has-tree");
    if (isCovering) this.toggle(false);
    return isCovering;
  }

  /** @param {Entry} entry */
  mark(entry) {
    const link = this.#links.get(entry);
    if (!link || link.hasAttribute("aria-current")) return;
    for (const other of this.#links.values()) other.removeAttribute("aria-current");
    link.setAttribute("aria-current", "page");
    for (let group = link.closest("details"); group; group = group.parentElement?.closest("details") ?? null) {
      group.open = true;
    }
    this.#outline.replaceChildren(...outlineOf(entry));
    this.#outline.hidden = !this.#outline.firstChild;
    link.after(this.#outline);
    link.scrollIntoView({ block: "nearest" });
  }
}

/** @param {Entry} entry */
function outlineOf(entry) {
  const headings = [...(inText(entry.anchor)?.querySelectorAll(":scope > :is(h1, h2, h3, h4, h5, h6)[id]") ?? [])];
  const ranks = [...new Set(headings.map((heading) => heading.tagName))].sort().slice(0, OUTLINE_DEPTH);
  return headings.flatMap((heading) => {
    const [depth, href] = [ranks.indexOf(heading.tagName), addressOf({ anchor: heading.id })];
    return depth < 0 ? [] : make("a", { href, style: `--depth: ${depth}` }, [heading.textContent ?? ""]);
  });
}
