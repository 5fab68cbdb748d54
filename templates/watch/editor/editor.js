// Editing in `bimpub watch`. All the files of this folder are joined into one script, and this one starts it.

/**
 * What outlasts a reload. `sheet` is present where an edit has taken its view to another.
 * @typedef {{ isOn?: boolean, hasPanel?: boolean, key?: string, refusal?: Refusal | null, sheet?: string }} Kept
 */

const KEPT = "bimpub-editor";
/** A tool reaches this many times as far as the viewer's tap. */
const REACH = 2.5;

class Editor {
  isOn = false;
  /** @type {ToolName} */
  toolName = "select";
  selecting = new Selecting(this);
  cursor = new Cursor(this);
  /** @type {Tool} */
  tool = this.selecting;
  /** @type {{ basis: string, prime?: string, views: Targets[] } | undefined} */
  #targets;
  #isAsking = false;
  /** @type {Refusal | null | undefined} */
  #unsaid;

  /**
   * @param {Extension} viewer
   * @param {Link} link
   */
  constructor(viewer, link) {
    this.viewer = viewer;
    this.link = link;
    this.overlay = new Overlay(viewer);
    this.toolbar = new Toolbar(this);
    link.isHeld = () => this.#isAsking || Boolean(this.selecting.shift);
    document.addEventListener("bimpub:sheet", () => this.#followSheet());
    if (viewer.sheet.entry) {
      this.overlay.attach();
      viewer.camera.draw();
    }
  }

  /** Absent until the server has told of the sheet that is open. */
  get layout() {
    const layout = this.link.answer?.layout;
    return layout?.prime === this.viewer.sheet.entry?.prime ? layout : undefined;
  }

  get isActive() {
    return this.isOn && Boolean(this.viewer.sheet.entry);
  }

  /** Loose files are first offered a project. */
  async toggle() {
    if (this.isOn) return this.switchTo(false);
    await this.link.inTurn(async () => {});
    const offer = this.link.answer?.offer;
    if (offer?.refusal) return this.#refuse(offer.refusal);
    if (!this.viewer.sheet.entry) return this.viewer.notify(say("onlySheets"));
    if (offer && !(await this.#whileAsking(offerProject(offer.file ?? "")))) return;

    this.switchTo(true);
    if (offer) this.change({ do: "start" });
  }

  /** @param {boolean} isOn */
  switchTo(isOn) {
    const touch = (/** @type {Aim} */ aim) => ({
      at: this.overlay.onSheet(aim),
      reach: REACH * aim.reach * this.overlay.pixel,
      isFree: aim.isStraight,
    });
    const tap = (/** @type {Aim} */ aim) => {
      this.cursor.rest(touch(aim).at);
      this.tool.tap(touch(aim));
      this.update();
    };
    const hover = (/** @type {Aim | undefined} */ aim) => aim && !this.#isAsking && this.tool.hover(touch(aim));
    const grab = (/** @type {Aim} */ start) => {
      const drag = this.tool.grab(touch(start));
      /** @type {Drag} */
      const inWindow = { move: (aim) => drag?.move(touch(aim)), drop: (aim) => drag?.drop(aim && touch(aim)) };
      return drag && inWindow;
    };

    this.isOn = isOn;
    this.viewer.use(isOn ? { tap, hover, grab } : undefined);
    if (isOn && document.documentElement.classList.contains("has-inspector")) this.viewer.deselect();
    document.documentElement.classList.toggle("is-editor-on", isOn);
    this.#choose("select");
  }

  /** @param {Command} command */
  can(command) {
    const { selected } = this.selecting;
    if (command === "undo") return Boolean(this.link.answer?.canUndo);
    if (command === "redo") return Boolean(this.link.answer?.canRedo);
    if (command === "reword" || command === "hide") return Boolean(selected);
    if (command === "reset") return Boolean(selected?.isEdited);
    return command === "select" || this.viewsFor(command).length > 0;
  }

  /** @param {Command} command */
  run(command) {
    this.overlay.stage.focus();
    if (command === "undo" || command === "redo") {
      this.selecting.settle();
      // An edit that is still on its way counts.
      return this.work(async () => this.can(command) && this.link.send({ do: command }));
    }
    if (!this.can(command)) return;
    if (command === "reword") this.selecting.reword();
    else if (command === "hide" || command === "reset") this.selecting.apply(command);
    else this.#choose(command);
  }

  /** Takes back a step of the tool, or else puts the tool down, or else ends editing. */
  back() {
    this.overlay.clear();
    if (this.tool.back()) this.update();
    else if (this.toolName === "select") this.switchTo(false);
    else this.#choose("select");
  }

  /**
   * The sheet's views that a tool can work on.
   * @param {ToolName} tool
   */
  viewsFor(tool) {
    const kind = tool === "enlarge" ? "crop" : tool;
    return this.layout?.views.filter((view) => view.takes?.[kind] ?? true) ?? [];
  }

  /**
   * Their faces and elements, once those have come.
   * @param {ToolName} tool
   */
  targetsFor(tool) {
    const keys = this.viewsFor(tool).map((view) => view.key);
    return this.#hasTargets() ? (this.#targets?.views.filter(({ view }) => keys.includes(view)) ?? []) : [];
  }

  /**
   * @param {Vec} near
   * @param {string} text
   * @param {string} help A key of the words.
   */
  askText(near, text, help) {
    return this.#whileAsking(askForText(this.overlay.inWindow(near), text, say(help)));
  }

  /** @param {() => Promise<unknown>} requests */
  work(requests) {
    const failed = (/** @type {unknown} */ error) => this.viewer.notify(say("unsent", { error: String(error) }), 10);
    const tidy = () => !this.selecting.shift && this.overlay.show("moved");
    this.link.inTurn(requests).catch(failed).finally(tidy);
  }

  /** @param {Action} action */
  change(action) {
    this.work(() => this.link.send(action));
  }

  /**
   * Ends a tool with what it has made, which is then selected.
   * @param {Action} action
   */
  add(action) {
    this.#choose("select");
    this.work(async () => {
      const known = this.layout?.annotations.map(({ key }) => key) ?? [];
      await this.link.send(action);
      const added = this.layout?.annotations.find(({ key, isOwn }) => isOwn && !known.includes(key));
      if (added) this.selecting.select(added);
    });
  }

  /** @param {Answer} answer */
  take({ refusal, targets, basis, layout, offer }) {
    if (refusal || this.#unsaid) this.#refuse(refusal ?? this.#unsaid ?? {});
    this.#unsaid = undefined;
    if (targets) this.#targets = { basis, prime: layout?.prime, views: targets };
    if (this.isOn && offer && refusal) this.switchTo(false);

    // What a tool has picked may have moved.
    if (this.tool !== this.selecting && !this.#hasTargets()) this.#choose(layout ? this.toolName : "select");
    this.overlay.show("hovered");
    this.update();
  }

  /** @param {Kept} kept */
  resume({ isOn, key, refusal }) {
    this.#unsaid = refusal;
    if (isOn) this.switchTo(true);
    this.selecting.key = key;
    this.update();
  }

  update() {
    const selected = this.selecting.selected;
    const edited = this.layout?.annotations.filter(({ isEdited, isOwn }) => isEdited || isOwn) ?? [];
    this.overlay.show("edited", edited.map(outlineOf));
    this.overlay.show("selected", selected ? [outlineOf(selected)] : []);
    this.toolbar.update(this);
  }

  /** @param {ToolName} name */
  #choose(name) {
    const tools = {
      select: () => this.selecting,
      view: () => this.selecting,
      dimension: () => new Dimensioning(this),
      note: () => new Noting(this),
      section: () => new Spanning(this, "section"),
      crop: () => new Spanning(this, "crop"),
      enlarge: () => new Spanning(this, "enlarge"),
    };
    const selected = this.selecting.selected;
    this.toolName = name;
    this.tool = tools[name]();
    this.selecting.takesViews = name === "view";
    this.selecting.select(undefined);
    this.cursor.rest(selected && gripOf(selected));
    this.overlay.clear();
    this.overlay.stage.classList.remove("is-editor-over");
    this.overlay.stage.classList.toggle("is-editor-aiming", this.tool !== this.selecting);
    if (this.tool !== this.selecting) this.work(async () => this.#hasTargets() || this.link.send({ do: "aim" }));
  }

  #hasTargets() {
    return this.#targets?.basis === this.link.answer?.basis && this.#targets?.prime === this.layout?.prime;
  }

  #followSheet() {
    this.overlay.attach();
    if (!this.selecting.shift) this.overlay.show("moved");
    if (this.layout) return;

    if (this.link.answer?.layout) this.#choose("select");
    this.link.look();
  }

  /**
   * @template T
   * @param {Promise<T>} dialog
   */
  async #whileAsking(dialog) {
    this.#isAsking = true;
    const value = await dialog;
    this.#isAsking = false;
    this.overlay.stage.focus();
    return value;
  }

  /** @param {Refusal} refusal */
  #refuse({ isConflict, file, cause, hint }) {
    const reason = [[file, cause].filter(Boolean).join(": "), hint].filter(Boolean).join(" — ");
    this.viewer.notify(isConflict ? say("conflict") : say("refused", { reason }), 12);
  }
}

/**
 * Reads what the page before this one has kept, and keeps the same when this one goes. A browser may refuse storage.
 * @param {() => Kept} current
 * @returns {Kept}
 */
function keepOverReloads(current) {
  try {
    const storage = sessionStorage;
    addEventListener("pagehide", () => storage.setItem(KEPT, JSON.stringify(current())));
    return JSON.parse(storage.getItem(KEPT) ?? "{}");
  } catch {
    return {};
  }
}

function startEditor() {
  const viewer = /** @type {{ bimpub?: { viewer?: Extension } }} */ (window).bimpub?.viewer;
  const link = new Link(viewer);
  const panel = new Panel(viewer);
  // A page from elsewhere could put this one in a frame, and lead the user's clicks.
  const editor = viewer && top === window ? new Editor(viewer, link) : undefined;

  const buttons = [panel.button, ...(editor ? [editor.toolbar.switch] : [])];
  const search = document.querySelector(".bar .search");
  if (search) search.after(...buttons);
  else document.body.append(html("div", { class: "editor-corner" }, buttons));
  listenToKeys(panel, editor);

  /** @type {Kept} */
  let last = {};
  link.onReload = ({ refusal, home }) => {
    last = { refusal, sheet: home?.sheet === viewer?.sheet.entry?.prime ? undefined : home?.sheet };
  };
  link.onAnswer = (answer) => {
    panel.show(answer);
    editor?.take(answer);
  };
  panel.onRemove = editor && (({ list, index }) => editor.change({ do: "remove", list, index }));

  const kept = keepOverReloads(() => ({
    isOn: editor?.isOn,
    hasPanel: panel.isOpen,
    key: editor?.selecting.key,
    ...last,
  }));
  editor?.resume(kept);
  if (kept.sheet) viewer?.open(kept.sheet);
  if (kept.hasPanel) panel.toggle(true);
  link.look();
}

// The viewer has started by then, since its script came first.
document.addEventListener("DOMContentLoaded", startEditor);
