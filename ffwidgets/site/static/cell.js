// One code cell: its editor, the reader's changes to it, and its output.
import { Editor } from "./editor.js";
import * as storage from "./storage.js";

const PAGE = document.documentElement.dataset.page;

export class Cell {
  #views = [];
  #turn = Promise.resolve();

  /** `run(cell, source)` is called when the reader asks for it. */
  constructor(element, run) {
    const part = selector => element.querySelector(selector);
    Object.assign(this, { element, output: part(".output"), code: part(".code"), problem: part(".problem") });
    this.original = part("pre").textContent;
    this.draftName = `code:${PAGE}:${element.dataset.id}`;
    const onRun = () => run(this, this.editor.value);
    this.editor = new Editor(part("pre"), { onRun, onChange: () => this.#keepDraft() });
    part(".run").onclick = onRun;
    part(".reset").onclick = () => {
      this.editor.area.select(); // typed over, so that Undo brings the reader's code back
      if (!document.execCommand("insertText", false, this.original)) this.editor.value = this.original;
      this.#keepDraft();
      onRun();
    };
    this.restore(storage.exercises());
    if (this.edited) this.code.open = true;
  }

  get edited() {
    return this.editor.value !== this.original;
  }

  /** Puts the reader's code in the editor: their draft, or else what the progress file holds. */
  restore(exercises) {
    const saved = exercises[this.element.dataset.exercise]?.learner_code;
    const draft = storage.read(this.draftName);
    if (draft !== null && draft === saved) storage.write(this.draftName, null); // it has reached the file
    const nothingToLose = !this.typed || this.editor.value === (this.saved || this.original);
    if (nothingToLose) this.editor.value = draft ?? (saved || this.original);
    this.saved = saved;
    this.#mark();
  }

  #keepDraft() {
    this.typed = true;
    storage.write(this.draftName, this.editor.value === (this.saved || this.original) ? null : this.editor.value);
    this.#mark();
  }

  #mark() {
    this.element.classList.toggle("edited", this.edited);
    this.element.classList.toggle("not-run", this.editor.value !== (this.lastRun ?? this.original));
  }

  /** Shows Python's answer to `source`, in place of what was there. */
  show(source, answer, widgets) {
    this.lastRun = source;
    this.#mark();
    const draw = () => this.#draw(answer, widgets);
    return (this.#turn = this.#turn.then(draw, draw));
  }

  async #draw({ outputs = [], error = "" }, widgets) {
    // The new output is built unseen over the old, and takes its place when it is whole.
    const next = Object.assign(document.createElement("div"), { className: "arriving" });
    const views = [];
    this.output.append(next);
    for (const { html, model } of outputs) {
      if (!model) next.insertAdjacentHTML("beforeend", html);
      else await widgets.show(model, next).then(view => views.push(view), reason => (error ||= reason.message));
    }
    if (views.length) await settled(next);
    withoutJump(this.element, () => {
      this.#views.forEach(view => view.remove());
      [...this.output.children].filter(child => child !== next).forEach(child => child.remove());
      next.className = "";
      this.problem.textContent = error;
    });
    this.#views = views;
  }
}

/** Waits until nothing inside an element has changed for a moment, but not for long. */
function settled(element) {
  return new Promise(resolve => {
    const end = () => (observer.disconnect(), resolve());
    let timer = setTimeout(end, 80);
    const observer = new MutationObserver(() => {
      clearTimeout(timer);
      timer = setTimeout(end, 80);
    });
    observer.observe(element, { subtree: true, childList: true, attributes: true });
    setTimeout(end, 1500);
  });
}

/** Changes an element. If it lies above what the reader is looking at, that stays where it is. */
function withoutJump(element, change) {
  const before = element.getBoundingClientRect();
  change();
  const inUse = element.contains(document.activeElement);
  if (scrollY > 0 && !inUse && before.bottom < innerHeight / 2) {
    scrollBy({ top: element.getBoundingClientRect().bottom - before.bottom, behavior: "instant" });
  }
}
