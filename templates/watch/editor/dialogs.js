// The box for a text, and the offer to start a project.

/**
 * Shows a dialog until one of its controls ends it. Esc ends it with nothing.
 * @template T
 * @param {Attributes} attributes
 * @param {(end: (value?: T) => void) => Child[]} content
 * @returns {Promise<T | undefined>}
 */
function showDialog(attributes, content) {
  return new Promise((resolve) => {
    const dialog = html("dialog", attributes);
    const end = (/** @type {T | undefined} */ value = undefined) => {
      resolve(value);
      dialog.close();
      dialog.remove();
    };
    dialog.addEventListener("close", () => end());
    dialog.addEventListener("keydown", (event) => event.key === "Escape" && end());
    document.body.append(filled(dialog, {}, content(end)));
    dialog.showModal();
    dialog.querySelector("textarea")?.select();
  });
}

/**
 * @param {Point} near In the window.
 * @param {string} text
 * @param {string} help
 * @returns {Promise<string | undefined>}
 */
function askForText(near, text, help) {
  const style = `--x: ${near.x}px; --y: ${near.y}px`;
  return showDialog({ class: "editor-dialog editor-words", style, "aria-label": say("text") }, (end) => {
    const field = html("textarea", { rows: 2, maxlength: 2000, autofocus: "", "aria-label": say("text") }, [text]);
    field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      end(field.value);
    });
    const buttons = [
      button({}, [say("cancel")], () => end()),
      button({ class: "is-main" }, [say("save")], () => end(field.value)),
    ];
    return [field, html("small", {}, [help]), html("footer", {}, buttons)];
  });
}

/**
 * @param {string} file
 * @returns {Promise<boolean | undefined>}
 */
function offerProject(file) {
  return showDialog({ id: "editor-offer", class: "editor-dialog", "aria-label": say("offer") }, (end) => [
    html("h2", {}, [say("offer")]),
    html("p", {}, [say("offerWhy", { file })]),
    html("footer", {}, [
      button({}, [say("cancel")], () => end()),
      button({ class: "is-main", autofocus: "" }, [say("start")], () => end(true)),
    ]),
  ]);
}
