// The page's end of the line to Python. The other end is browser/kernel.py, inside worker.js.

/** How many times Python can be interrupted before it has to be started afresh. */
const STOPS = 100;

/** Python in a worker. Every message that it sends, but an answer, goes to `on[message.kind]`. */
export class Kernel {
  #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  #stops = Array.from({ length: STOPS }, () => URL.createObjectURL(new Blob(["go on"])));
  #stopsUsed = 0;
  #waiting = new Map();
  #count = 0;
  /** When Python last finished something, or was last found with nothing to do. */
  #freeAt = 0;

  constructor(setup, on) {
    this.#worker.onerror = event => on.failed({ text: event.message ?? "Its script could not be loaded." });
    this.#worker.onmessage = ({ data: { text, buffers } }) => {
      const message = JSON.parse(text);
      if (message.kind === "done" || message.kind === "started") this.#freeAt = performance.now();
      if (message.kind !== "done") return on[message.kind]({ ...message, buffers });
      this.#waiting.get(message.number)?.(message);
      this.#waiting.delete(message.number);
    };
    this.#worker.postMessage({ setup: { ...setup, stopAddresses: this.#stops } });
  }

  /** Sends a message, and gives Python's answer. Python takes them strictly in turn. */
  ask(message, buffers = []) {
    const number = ++this.#count;
    if (!this.#waiting.size) this.#freeAt = performance.now();
    this.#worker.postMessage({ text: JSON.stringify({ ...message, number }), buffers });
    return new Promise(resolve => this.#waiting.set(number, resolve));
  }

  /** For how many milliseconds Python has been working on one message. */
  get busyFor() {
    return this.#waiting.size ? performance.now() - this.#freeAt : 0;
  }

  /** Raises KeyboardInterrupt in whatever is running. worker.js says how. */
  interrupt() {
    URL.revokeObjectURL(this.#stops[this.#stopsUsed++] ?? "");
    this.#worker.postMessage({ stopsUsed: this.#stopsUsed });
  }

  end() {
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#stops.forEach(URL.revokeObjectURL);
  }
}
