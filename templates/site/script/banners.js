// What a reader must not miss stays in sight until it is dealt with: a link that has gone astray, and hidden layers.

/** The box of the notice and the banners. */
function bannerBox() {
  const box = ui("notice").closest(".banners") ?? make("div", { class: "banners" });
  if (!box.isConnected) document.body.appendChild(box).append(ui("notice"));
  return box;
}

/**
 * Shows a text with a button in the place of the banner of this name. With no text, the banner goes.
 * @param {string} name
 * @param {string | undefined} text
 * @param {string} caption
 * @param {() => void} [action]
 */
function banner(name, text, caption = word("close"), action = () => banner(name, undefined)) {
  const box = bannerBox();
  const old = box.querySelector(`[data-banner="${name}"]`);
  if (old?.contains(document.activeElement)) focusContent();
  old?.remove();
  if (!text) return;

  const button = make("button", {}, [caption]);
  button.addEventListener("click", action);
  box.prepend(make("div", { class: "banner", role: "alert", "data-banner": name }, [make("span", {}, [text]), button]));
}

/** Gives the focus to the sheet or the text, so that keys go on working when what had it is gone. */
function focusContent() {
  ui("reader").tabIndex = -1;
  ui(ui("desk").hidden ? "reader" : "stage").focus({ preventScroll: true });
}
