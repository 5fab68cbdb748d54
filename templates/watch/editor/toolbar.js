// The editor's buttons and keys.

/** @typedef {"select" | "view" | "dimension" | "note" | "section" | "crop" | "enlarge"} ToolName */
/** @typedef {ToolName | "reword" | "hide" | "reset" | "undo" | "redo"} Command */

const EDIT_ICON = "m3 17 1-4 9.5-9.5 3 3L7 16zM11.5 5.5l3 3";

/** The groups of buttons, each with its key and its icon. @type {[Command, string, string][][]} */
const COMMANDS = [
  [
    ["select", "A", "M5 3v12l3.3-3 2.2 5 2-.9-2.2-4.9H15z"],
    ["view", "V", "M3 3h14v14H3zM10 6v8M6 10h8M8.5 7.5 10 6l1.5 1.5M8.5 12.5 10 14l1.5-1.5"],
    ["dimension", "D", "M4 5v10M16 5v10M2 11h16M2.5 12.5l3-3M14.5 12.5l3-3"],
    ["note", "T", "m3 17 5-6h10M10 4h6M13 4v4.5"],
    ["section", "S", "M2 14h4M8.5 14h3M14 14h4M4 14V6M2 8.5 4 6l2 2.5M16 14V6M14 8.5 16 6l2 2.5"],
    ["crop", "C", "M5 2v13h13M2 5h13v13"],
    ["enlarge", "X", "M13.5 8.5a5 5 0 1 1-10 0 5 5 0 0 1 10 0M12 12l5 5M6.5 8.5h4M8.5 6.5v4"],
  ],
  [
    ["reword", "Enter", "m2 15 4-10 4 10M3.5 11.5h5M12.5 4h4M14.5 4v12M12.5 16h4"],
    ["hide", "Delete", "M2 10s3-5 8-5 8 5 8 5-3 5-8 5-8-5-8-5M4 16 16 4"],
    ["reset", "R", "M4 10a6 6 0 1 0 2-4.5L4 7.5M4 3.5v4h4"],
  ],
  [
    ["undo", "Ctrl+Z", "M7 4 3 8l4 4M3 8h9a4 4 0 0 1 0 8H9"],
    ["redo", "Ctrl+Y", "m13 4 4 4-4 4M17 8H8a4 4 0 0 0 0 8h3"],
  ],
];

/** @type {Record<string, Vec | undefined>} */
const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, 1], arrowdown: [0, -1] };
/** What an arrow key moves a selection by, in millimetres, and the cursor, in pixels. Each with Shift and without. */
const STEPS = { selection: [5, 1], cursor: [2, 16] };

class Toolbar {
  /** @type {Map<Command, HTMLButtonElement>} */
  #buttons = new Map();
  #hint = html("p", { id: "editor-hint", class: "editor-hint", role: "status" });
  #root = html("div", { class: "editor-tools", role: "toolbar", "aria-label": say("edit") });
  switch;

  /** @param {Editor} editor */
  constructor(editor) {
    const attributes = { id: "editor-switch", class: "editor-icon", title: `${say("edit")} (E)` };
    this.switch = button(attributes, [icon(EDIT_ICON)], () => editor.toggle());

    for (const group of COMMANDS) {
      const buttons = group.map(([command, key, outline]) => {
        const attributes = { id: `editor-${command}`, class: "editor-icon", title: `${say(command)} (${key})` };
        const node = button(attributes, [icon(outline)], () => editor.run(command));
        this.#buttons.set(command, node);
        return node;
      });
      this.#root.append(html("div", {}, buttons));
    }
    editor.overlay.stage.after(this.#root, this.#hint);
  }

  /** @param {Editor} editor */
  update(editor) {
    this.switch.setAttribute("aria-pressed", String(editor.isOn));
    for (const [command, node] of this.#buttons) {
      node.disabled = !editor.can(command);
      if (COMMANDS[0].some(([tool]) => tool === command)) {
        node.setAttribute("aria-pressed", String(command === editor.toolName));
      }
    }

    const selected = editor.tool === editor.selecting && editor.selecting.selected;
    const hint = selected ? say("hintSelected", { name: shortened(selected.title) }) : say(editor.tool.hint);
    if (this.#hint.textContent !== hint) this.#hint.textContent = hint;
  }
}

/** @param {string} text */
function shortened(text) {
  const LONGEST = 40;
  return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
}

/**
 * It hears the keys before the viewer does, and leaves it those that it has no use for.
 * @param {Panel} panel
 * @param {Editor | undefined} editor
 */
function listenToKeys(panel, editor) {
  const hear = (/** @type {KeyboardEvent} */ event) => {
    const { target } = event;
    if (event.altKey || (target instanceof Element && target.closest("input, textarea, dialog"))) return;

    // On a Cyrillic layout, a key does what its Latin neighbour on the cap does.
    const key = (/^[а-яё]$/i.test(event.key) ? event.code.replace("Key", "") : event.key).toLowerCase();
    const action = generalKey(key, event, panel, editor) ?? (editor?.isActive && editingKey(key, event, editor));
    if (!action) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    action();
  };
  addEventListener("keydown", hear, { capture: true });
}

/**
 * @param {string} key
 * @param {KeyboardEvent} event
 * @param {Panel} panel
 * @param {Editor | undefined} editor
 * @returns {(() => void) | undefined}
 */
function generalKey(key, event, panel, editor) {
  if (event.ctrlKey || event.metaKey) {
    const command = key === "y" || event.shiftKey ? "redo" : "undo";
    return (key === "z" || key === "y") && (editor?.isOn || panel.isOpen) ? () => editor?.run(command) : undefined;
  }
  if (key === "w" || (key === "escape" && panel.hasFocus)) return () => panel.toggle();
  return key === "e" && editor ? () => editor.toggle() : undefined;
}

/**
 * @param {string} key
 * @param {KeyboardEvent} event
 * @param {Editor} editor
 * @returns {(() => void) | undefined}
 */
function editingKey(key, event, editor) {
  if (event.ctrlKey || event.metaKey) return undefined;
  const { selecting, cursor } = editor;
  const isSelecting = editor.tool === selecting;

  // On a button or in a panel, these keys press it or scroll it.
  const isFree = event.target === document.body || event.target === editor.overlay.stage;
  const arrow = isFree ? ARROWS[key] : undefined;
  const pace = event.shiftKey ? 0 : 1;
  if (arrow && !isSelecting) return () => cursor.move(times(arrow, STEPS.cursor[pace] * editor.overlay.pixel));
  if (arrow && selecting.selected) return () => selecting.nudge(times(arrow, STEPS.selection[pace]));
  if (key === "enter" && isFree) {
    if (isSelecting && selecting.shift) return () => selecting.settle();
    return isSelecting && selecting.selected ? () => selecting.reword() : () => cursor.tap();
  }

  if (key === "escape") return () => editor.back();
  if (key === "n" || key === "p") return () => (isSelecting ? selecting : cursor).step(key === "n" ? 1 : -1);
  const command = key === "backspace" ? "hide" : COMMANDS.flat().find(([, own]) => own.toLowerCase() === key)?.[0];
  return command && command !== "reword" ? () => editor.run(command) : undefined;
}
