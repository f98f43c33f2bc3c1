// What every page runs. Nothing here is needed to read it.
import { Cell } from "./cell.js";
import { acceptDrops } from "./drop.js";
import { highlight } from "./editor.js";
import { Session } from "./session.js";
import * as storage from "./storage.js";

const all = selector => [...document.querySelectorAll(selector)];
const config = JSON.parse(document.getElementById("config").textContent);

/** Fills in the bars on the lessons' cards, as course/contents.py does for the app. */
function showProgress(exercises) {
  for (const step of all(".ffw-contents [data-code]")) {
    const entry = exercises[step.dataset.code];
    step.classList.toggle("ffw-did", Boolean(entry?.solved || ("bet" in step.dataset && entry?.attempts > 0)));
  }
  for (const tally of all(".ffw-contents .ffw-tally")) {
    const [done, steps] = [".ffw-did", "[data-code]"].map(kind => tally.parentElement.querySelectorAll(kind).length);
    tally.textContent = done ? `${done} of ${steps} done` : tally.dataset.untouched;
  }
  cells.forEach(cell => cell.restore(exercises));
}

/** A notebook is downloaded with the reader's changes in it. */
async function downloadNotebook(event) {
  if (!cells.some(cell => cell.edited)) return;
  event.preventDefault();
  const link = event.currentTarget;
  const notebook = await (await fetch(link.href)).json();
  for (const cell of cells.filter(cell => cell.edited)) {
    notebook.cells[cell.element.dataset.index].source = cell.editor.value;
  }
  storage.download(link.download, JSON.stringify(notebook, null, 1));
}

/** A widget may link to a notebook, which here is a page. */
function followToPage({ target }) {
  const link = target.closest?.(".output a[href]:not([download])");
  if (link?.origin === location.origin) link.href = link.href.replace(/\.ipynb(?=$|#)/, ".html");
}

/** Marks, in the list in the margin, the section that is being read. */
function markSection() {
  const links = all(".sections a");
  const begun = link => document.getElementById(link.getAttribute("href").slice(1)).getBoundingClientRect().top < innerHeight / 3;
  const current = links.findLast(begun);
  links.forEach(link => (link.ariaCurrent = link === current ? "true" : null));
}

let session;
const cells = all(".cell").map(element => new Cell(element, (cell, source) => session.run(cell, source)));

function startSession(unsaved) {
  session = new Session(config, cells, { onProgress: showProgress, onRestart: startSession, unsaved });
}

if (cells.length) startSession();
else document.documentElement.dataset.ffw = "live";
showProgress(storage.exercises());
storage.onProgressElsewhere(() => (session ? session.refreshProgress() : showProgress(storage.exercises())));
all(".no-storage").forEach(notice => (notice.hidden = storage.works()));
acceptDrops((cell, files) => session.upload(cell, files));
addEventListener("scroll", markSection, { passive: true });
all("code.language-python").forEach(code => highlight(code, code.textContent));
all("a.notebook").forEach(link => link.addEventListener("click", downloadNotebook));
for (const event of ["click", "auxclick", "contextmenu"]) document.addEventListener(event, followToPage, true);
