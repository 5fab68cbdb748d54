// Talks to `bimpub watch`, and keeps the page at the build that it speaks of. `watch/protocol.rs` has the requests.

/**
 * An annotation or a view.
 * @typedef {object} Handle
 * @property {string} key What `edits.json5` calls it.
 * @property {string | null} id That of its group, or of its title's.
 * @property {string} kind
 * @property {string} title
 * @property {string} text What rewording starts from.
 * @property {Pair} area
 * @property {Pair[]} texts
 * @property {boolean} isEdited
 * @property {boolean} [isOwn] Whether it comes from an entry of `notes.json5`.
 * @property {Vec | null} [along] The way that a dimension runs, if its line can be moved.
 * @property {Record<string, boolean>} [takes] What can be added to a view.
 */

/** @typedef {{ prime: string, height: number, views: Handle[], annotations: Handle[] }} Layout */
/** @typedef {{ anchor: string, lines: Pair[], rank: number }} Face */
/** @typedef {{ id: string, anchor: string, title: string, area: Pair }} Pickable */
/** `ratio` is the model's millimetres in one of paper. @typedef {{ view: string, ratio: number, faces: Face[], elements: Pickable[] }} Targets */
/** @typedef {{ sheet: string, id: string | null, title: string }} Spot */
/** @typedef {{ isConflict?: boolean, file?: string | null, cause?: string, hint?: string | null }} Refusal */
/** @typedef {{ edition: number, shell: number, serial: number, errors: string[] }} Live */

/**
 * @typedef {object} Message
 * @property {"error" | "warning" | "guess"} severity
 * @property {string} cause
 * @property {string} hint
 * @property {string | null} file
 * @property {number | null} line
 * @property {[number, string][]} excerpt
 * @property {Spot[]} places
 */

/**
 * An entry of `edits.json5`, `notes.json5` or `views`.
 * @typedef {object} ListEntry
 * @property {"edits" | "notes" | "views"} list
 * @property {number} index
 * @property {string} file
 * @property {number} line
 * @property {string[]} keys
 * @property {string} source
 * @property {Spot | null} place
 */

/**
 * @typedef {object} Answer
 * @property {Live} live
 * @property {string} basis
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {Message[]} messages
 * @property {number} unlisted How many further messages there are.
 * @property {ListEntry[]} entries
 * @property {Refusal | null} refusal
 * @property {{ file?: string, refusal?: Refusal }} [offer] Present for loose files.
 * @property {Spot | null} home Where the view that was being worked on is now.
 * @property {Layout} [layout]
 * @property {Targets[]} [targets]
 */

/** @typedef {{ do: string } & Record<string, unknown>} Action */

const SERVED = document.currentScript?.dataset ?? {};

class Link {
  /** @type {Answer | undefined} */
  answer;
  /** While this says so, no new build is taken up. */
  isHeld = () => false;
  /** @type {(answer: Answer) => void} */
  onAnswer = () => {};
  /** @type {(answer: Answer) => void} */
  onReload = () => {};
  #edition = Number(SERVED.edition);
  #shell = Number(SERVED.shell);
  #waiting = 0;
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  #viewer;

  /** @param {Extension | undefined} viewer A plain page has none. */
  constructor(viewer) {
    this.#viewer = viewer;
    addEventListener("bimpub:live", (event) => this.#hear(/** @type {CustomEvent<Live>} */ (event)));
  }

  /**
   * Does some requests after all earlier ones, so that each is made on the build before it.
   * @param {() => Promise<unknown>} work
   */
  inTurn(work) {
    this.#waiting++;
    const done = this.#queue.then(work).finally(() => {
      document.documentElement.classList.toggle("is-editor-waiting", --this.#waiting > 0);
    });
    document.documentElement.classList.add("is-editor-waiting");
    this.#queue = done.catch(() => {});
    return done;
  }

  /** Asks how things stand. While the server is away, the next build that is heard of asks again. */
  look() {
    this.inTurn(() => this.send({ do: "look" })).catch(() => {});
  }

  /**
   * Gives the answer once the page shows its build. It is for work that has its turn.
   * @param {Action} action
   * @returns {Promise<Answer>}
   */
  async send(action) {
    const sheet = this.#viewer?.sheet.entry?.prime;
    const { layout, basis } = this.answer ?? {};
    const view = action.view ?? (layout?.prime === sheet ? layout?.views.at(0)?.key : undefined);
    const body = JSON.stringify({ sheet, view, basis, action });
    const headers = { "Content-Type": "application/json", "X-Bimpub-Token": SERVED.token ?? "" };
    const response = await fetch("/.edit", { method: "POST", headers, body });
    if (!response.ok) throw new Error(`${response.status} ${response.statusText}`);

    /** @type {Answer} */
    const answer = await response.json();
    this.answer = answer;
    if (answer.live.edition !== this.#edition) await this.#show(answer);
    this.onAnswer(answer);
    return answer;
  }

  /** @param {Answer} answer */
  async #show(answer) {
    this.#edition = answer.live.edition;
    if (this.#canSwap(answer.live)) return this.#viewer?.refresh();

    this.onReload(answer);
    location.reload();
    await new Promise(() => {});
  }

  /** @param {Live} live */
  #canSwap(live) {
    return live.shell === this.#shell && Boolean(this.#viewer?.sheet.entry);
  }

  /** @param {CustomEvent<Live>} event */
  #hear(event) {
    const live = event.detail;
    const isBusy = this.#waiting > 0 || this.isHeld();
    if (!isBusy && live.edition > this.#edition && !this.#canSwap(live)) return;

    event.preventDefault();
    if (!isBusy && live.serial > (this.answer?.live.serial ?? 0)) this.look();
  }
}
