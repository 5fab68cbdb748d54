// `bimpub watch` adds this to each page. It reloads the page after a build, and shows the errors of one that failed.

{
  const PERIOD_MS = 150;
  /** While the server is away. */
  const RETRY_MS = 2000;
  const edition = document.currentScript?.dataset.edition;
  const panel = document.createElement("pre");
  panel.id = "live-errors";
  panel.role = "alert";
  panel.style.cssText = `position: fixed; inset: auto 0 0; z-index: 1000; max-height: 45vh; overflow: auto; margin: 0;
    padding: 12px 16px; border-top: 3px solid #c62828; background: #fff4f4; color: #5c1010; font: 14px/1.5 monospace;
    white-space: pre-wrap`;

  const follow = async () => {
    /** @type {{ edition: number, errors: string[] }} */
    const state = await (await fetch("/.live")).json();
    // The editor cancels the event where it shows the new build itself, or is in the middle of an edit.
    const isLeftToUs = dispatchEvent(new CustomEvent("bimpub:live", { detail: state, cancelable: true }));
    if (isLeftToUs && String(state.edition) !== edition) return location.reload();
    const text = state.errors.join("\n");
    // Writing the same text again would drop the reader's selection.
    if (panel.textContent !== text) panel.textContent = text;
    if (!text) panel.remove();
    else if (!panel.isConnected) document.body.append(panel);
    setTimeout(poll, PERIOD_MS);
  };
  const poll = () => {
    follow().catch(() => setTimeout(poll, RETRY_MS));
  };
  poll();
}
