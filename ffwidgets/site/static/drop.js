// A lab file may be dropped anywhere on a page that has a data panel, even before Python has started.
import * as status from "./status.js";

/** Calls `take(cell, files)` with the cell whose panel is nearest to the drop. */
export function acceptDrops(take) {
  const panels = () => [...document.querySelectorAll(".ffw-DataPanel:has(.widget-upload)")];
  const wanted = event => event.dataTransfer.types.includes("Files") && panels().length > 0;
  const invite = shown => document.body.classList.toggle("dropping", shown);
  let warned = false;

  addEventListener("dragover", event => {
    if (!wanted(event)) return;
    event.preventDefault();
    invite(true);
  });
  addEventListener("dragleave", event => event.relatedTarget || invite(false));
  addEventListener("drop", event => {
    invite(false);
    if (!wanted(event) || event.defaultPrevented) return;
    event.preventDefault();
    const folder = [...event.dataTransfer.items].map(item => item.webkitGetAsEntry()).find(one => one?.isDirectory);
    if (warned && status.tone() === "warning") status.hide();
    warned = Boolean(folder);
    if (folder) return status.warn(`${folder.name} is a folder, so nothing was read. Open it, and drop its files.`);
    const distance = panel => {
      const { top, bottom } = panel.getBoundingClientRect();
      return Math.max(top - event.clientY, event.clientY - bottom);
    };
    const [nearest] = panels().sort((one, other) => distance(one) - distance(other));
    take(nearest.closest(".cell"), [...event.dataTransfer.files]);
  });
}
