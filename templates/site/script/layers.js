// The switches of the layers. They change only the screen: a sheet is always printed whole.

/** @param {Sheet} sheet */
function connectLayers(sheet) {
  const switches = [...ui("switches").querySelectorAll("input")];

  function update() {
    for (const box of switches) ui("stage").classList.toggle(`no-${box.name}`, !box.checked);
    const names = switches.filter((box) => !box.checked).map((box) => box.labels?.[0].textContent?.toLowerCase());
    ui("layers").classList.toggle("is-changed", names.length > 0);
    banner("layers", names.length > 0 ? word("hidden", { names: names.join(", ") }) : "", word("showAll"), showAll);
    sheet.forgetSnaps();
  }

  function showAll() {
    for (const box of switches) box.checked = true;
    update();
  }

  for (const box of switches) box.addEventListener("change", update);
}
