// ipywidgets' own front end, joined to our kernel in the place of a Jupyter server.

const loadScript = src =>
  new Promise((resolve, reject) => {
    const onerror = () => reject(new Error(`${src.split("/").at(-1)} could not be fetched.`));
    document.head.append(Object.assign(document.createElement("script"), { src, async: false, onload: resolve, onerror }));
  });
const loadModule = name => new Promise((resolve, reject) => window.requirejs([name], resolve, reject));

let library;

/** The class that makes widgets. Its scripts are loaded once. */
export function loadWidgetLibrary(runtime) {
  library ??= Promise.all(["require.js", "widgets.js"].map(name => loadScript(runtime + name))).then(async () => {
    window.requirejs.config({ baseUrl: runtime, waitSeconds: 0 });
    const [{ HTMLManager }] = await Promise.all(["@jupyter-widgets/html-manager", "bqplot", "bqscales"].map(loadModule));
    return HTMLManager;
  });
  return library;
}

/** One widget's channel. What arrives before its model is ready to listen waits here. */
class Comm {
  #listeners = {};
  #early = { message: [], close: [] };
  static #count = 0;

  constructor(id, kernel) {
    Object.assign(this, { comm_id: id, target_name: "jupyter.widget", kernel });
  }

  on_msg(listener) {
    this.#listen("message", listener);
  }

  on_close(listener) {
    this.#listen("close", listener);
  }

  send(data, callbacks, _metadata, buffers = []) {
    const id = String(++Comm.#count);
    // A widget holds back its next value until it hears that Python is idle after the last.
    const idle = { content: { execution_state: "idle" }, parent_header: { msg_id: id } };
    this.kernel.ask({ kind: "comm_msg", comm: this.comm_id, data }, buffers).then(() => callbacks?.iopub?.status?.(idle));
    return id;
  }

  close() {
    this.kernel.ask({ kind: "comm_close", comm: this.comm_id });
  }

  deliver(event, message) {
    if (this.#listeners[event]) this.#listeners[event](message);
    else this.#early[event].push(message);
  }

  #listen(event, listener) {
    this.#listeners[event] = listener;
    // The model is still being built when it starts to listen.
    const waiting = this.#early[event].splice(0);
    if (event === "close") setTimeout(() => waiting.forEach(listener));
    else waiting.forEach(listener);
  }
}

/** The widgets of one kernel. */
export class Widgets {
  #comms = new Map();
  #uploads = [];

  constructor(HTMLManager, kernel) {
    this.kernel = kernel;
    this.manager = new HTMLManager({ loader: loadModule });
  }

  receive({ kind, comm: id, data, metadata, buffers }) {
    const message = { content: { comm_id: id, data }, metadata, buffers, parent_header: {} };
    if (kind === "comm_open") {
      this.#comms.set(id, new Comm(id, this.kernel));
      const model = this.manager.handle_comm_open(this.#comms.get(id), message);
      if (data.state._model_name === "FileUploadModel") this.#uploads.push(model);
    } else if (kind === "comm_msg") {
      this.#comms.get(id)?.deliver("message", message);
    } else {
      this.#comms.get(id)?.deliver("close", message);
      this.#comms.delete(id);
    }
  }

  /** Gives files to an upload button, as if they had been chosen with it. */
  async upload(button, files) {
    const models = await Promise.all(this.#uploads);
    const views = await Promise.all(models.flatMap(model => Object.values(model.views ?? {})));
    const { fileInput } = views.find(view => view.el === button);
    const chosen = new DataTransfer();
    files.slice(0, fileInput.multiple ? undefined : 1).forEach(file => chosen.items.add(file));
    fileInput.files = chosen.files;
    fileInput.dispatchEvent(new Event("change"));
  }

  /** Shows a widget in an element of the page, and gives its view once all its children are there. */
  async show(id, element) {
    const view = await this.manager.create_view(await this.manager.get_model(id));
    await this.manager.display_view(view, element);
    await rendered(view);
    return view;
  }
}

async function rendered(view) {
  const children = [view.children_views, view.mark_views, view.axis_views].flatMap(list => list?.views ?? []);
  await Promise.all(children.map(async child => rendered(await child)));
}
