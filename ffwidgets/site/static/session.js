// One run of Python for a page: starting it, running the cells, saving progress, and stopping.
import { Kernel } from "./kernel.js";
import * as status from "./status.js";
import * as storage from "./storage.js";
import { loadWidgetLibrary, Widgets } from "./widgets.js";

const root = document.documentElement;
const REFUSED = "This browser refuses to store your progress.";
/** How long Python may work before Stop is offered, and may ignore Stop before a restart is. */
const SLOW_MS = 2500;
const absolute = address => new URL(address, location.href).href;

export class Session {
  #widgets;
  #early = [];
  #stoppedAt = 0;
  /** The progress as Python last knew it, and as it was when this page last stored or read it. */
  #progress;
  #stored = storage.read(storage.PROGRESS);
  #refused = false;

  /** `onProgress` gets the file's entries after each change. `unsaved` is an earlier session's progress. */
  constructor(config, cells, { onProgress, onRestart, unsaved }) {
    Object.assign(this, { config, cells, onProgress, onRestart });
    this.#progress = unsaved ?? this.#stored;
    root.dataset.ffw = "starting";
    this.ready = this.#start().catch(error => this.#fail(error.message));
  }

  async #start() {
    const { runtime, archives, files, bytes, onDemand } = this.config;
    if (!window.WebAssembly) throw new Error("This browser has WebAssembly turned off.");
    let fetched = 0;
    const fetching = () => status.show("Fetching Python for the live plots…", { share: (0.5 * fetched) / bytes });
    fetching();
    const toWidgets = message => (this.#widgets ? this.#widgets.receive(message) : this.#early.push(message));
    const environment = { FFWIDGETS_EXPLORER_URL: "explorer.html" };
    if (root.dataset.page === "explorer") environment.QUERY_STRING = location.search.slice(1);
    const setup = {
      runtime: absolute(runtime),
      archives: archives.map(absolute),
      files: Object.fromEntries(Object.entries(files).map(([name, address]) => [name, absolute(address)])),
      settings: { environment, onDemand, progress: this.#progress },
    };
    let markStarted;
    const started = new Promise(resolve => (markStarted = resolve));
    this.kernel = new Kernel(setup, {
      fetched: message => {
        fetched += message.bytes;
        if (fetched < bytes) fetching();
        else status.show("Starting Python…", { share: 0.55 });
      },
      importing: () => status.show("Starting Python…", { share: 0.7 }),
      started: markStarted,
      failed: ({ text }) => this.#fail(text),
      error: ({ text }) => status.warn(text),
      save: message => this.#save(message),
      download: ({ name, text }) => storage.download(name, text),
      comm_open: toWidgets,
      comm_msg: toWidgets,
      comm_close: toWidgets,
    });
    this.#widgets = new Widgets(await loadWidgetLibrary(setup.runtime), this.kernel);
    this.#early.forEach(toWidgets);
    await started;
    this.timer = setInterval(() => this.#offerStop(), 250);
    if (!storage.works()) this.#setRefused(true);
    await this.#runAll();
  }

  /** Runs the notebook's own code, never a saved change to it, which might be an endless loop. */
  async #runAll() {
    const shown = [];
    for (const [index, cell] of this.cells.entries()) {
      const share = 0.8 + (0.2 * index) / this.cells.length;
      if (status.tone() !== "warning") status.show("Bringing the plots to life…", { share });
      const answer = await this.kernel.ask({ kind: "run", source: cell.original });
      shown.push(cell.show(cell.original, answer, this.#widgets));
    }
    await Promise.all(shown);
    if (root.dataset.ffw !== "starting") return;
    root.dataset.ffw = "live";
    if (status.tone() !== "warning") status.hide();
  }

  /** Runs a cell for the reader, once the page's own cells have run. */
  async run(cell, source) {
    if (root.dataset.ffw === "failed") return status.show(...this.failure);
    cell.element.setAttribute("aria-busy", "true");
    await this.ready;
    await cell.show(source, await this.kernel.ask({ kind: "run", source }), this.#widgets);
    cell.element.removeAttribute("aria-busy");
  }

  /** Gives files to the data panel in a cell, once that is live. */
  async upload(cell, files) {
    if (root.dataset.ffw === "failed") return status.show(...this.failure);
    await this.ready;
    const button = cell.querySelector(".ffw-DataPanel .widget-upload");
    if (!button) return;
    await this.#widgets.upload(button, files);
    cell.scrollIntoView({ block: "nearest" });
  }

  /** Tells Python of a change that another tab has made. */
  refreshProgress(unsaved) {
    const text = storage.read(storage.PROGRESS);
    if (text === this.#stored && !unsaved) return;
    this.#stored = text;
    unsaved ??= this.#refused ? this.#progress : undefined;
    this.#progress = text;
    this.kernel?.ask({ kind: "stored", text, unsaved });
    this.onProgress(storage.exercises(text));
  }

  #save({ text, before }) {
    // If another tab has written since Python last read, Python must merge the two first.
    const overtaken = before !== this.#progress || storage.read(storage.PROGRESS) !== this.#stored;
    if (overtaken) return this.refreshProgress(text);
    const kept = storage.write(storage.PROGRESS, text);
    this.#progress = text;
    if (kept) this.#stored = text;
    this.#setRefused(!kept);
    this.onProgress(storage.exercises(text));
  }

  #setRefused(refused) {
    if (refused === this.#refused) return;
    this.#refused = refused;
    this.kernel.ask({ kind: "refused", problem: refused ? REFUSED : "" });
  }

  #offerStop() {
    const busyFor = this.kernel.busyFor;
    const sinceStop = performance.now() - this.#stoppedAt;
    if (busyFor < SLOW_MS) {
      if (status.tone() === "busy") status.hide();
    } else if (sinceStop > busyFor) {
      const stop = () => {
        this.#stoppedAt = performance.now();
        this.kernel.interrupt();
      };
      if (root.dataset.ffw === "live" || busyFor > 4 * SLOW_MS) {
        status.show("Python is still working.", { tone: "busy", action: ["Stop", stop] });
      }
    } else if (sinceStop > SLOW_MS) {
      const message = "Python will not stop. A restart keeps your code and progress, and resets the sliders.";
      status.show(message, { tone: "busy", action: ["Restart Python", () => this.#restart()] });
    }
  }

  #end() {
    clearInterval(this.timer);
    this.kernel?.end();
    this.cells.forEach(cell => cell.element.removeAttribute("aria-busy"));
  }

  #restart() {
    this.#end();
    this.onRestart(this.#refused ? this.#progress : undefined);
  }

  #fail(reason) {
    if (root.dataset.ffw === "failed") return;
    const message =
      root.dataset.ffw === "live"
        ? `Python has stopped. ${reason}\nYour code and progress are kept.`
        : `Python could not start, so the plots stay as pictures. ${reason}`;
    root.dataset.ffw = "failed";
    this.#end();
    const again = this.#widgets ? () => this.#restart() : () => location.reload();
    this.failure = [message, { tone: "warning", action: ["Try again", again] }];
    status.show(...this.failure);
  }
}
