// Runs Python off the page's thread, so that the page stays readable whatever Python does.
import { gunzip, install, interruptWhen, startKernel, unpack } from "./python.js";

const tell = (message, buffers = []) => postMessage({ text: JSON.stringify(message), buffers });
const fail = error => tell({ kind: "failed", text: String(error?.message ?? error).trim().split("\n").at(-1) });

/** A file's bytes, without returning to the event loop. Only a worker may do this. */
function fetchNow(url) {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.responseType = "arraybuffer";
  request.send();
  if (request.status !== 200) throw new Error(`${url} answered ${request.status}`);
  return new Uint8Array(request.response);
}

/** Counts what arrives, gives Pyodide its packed WebAssembly, and reports the failures that Pyodide would only log. */
function watchDownloads() {
  const { fetch: plainFetch } = self;
  self.fetch = async asked => {
    const url = String(asked).replace(/\.wasm$/, ".bin");
    const name = url.split("/").at(-1);
    const response = await plainFetch(url).catch(() => null);
    if (!response?.ok) {
      fail(`${name} could not be fetched${response ? ` (error ${response.status})` : ""}.`);
      return new Promise(() => {});
    }
    count(response.clone().body.getReader()).catch(() => fail(`The download of ${name} broke off.`));
    return response;
  };
  const count = async reader => {
    for (let piece; !(piece = await reader.read()).done; ) tell({ kind: "fetched", bytes: piece.value.length });
  };
  WebAssembly.instantiateStreaming = async (source, imports) => {
    try {
      const packed = new Uint8Array(await (await source).arrayBuffer());
      return await WebAssembly.instantiate(await gunzip(packed), imports);
    } catch (error) {
      fail(error);
      throw error;
    }
  };
  return () => (self.fetch = plainFetch);
}

// Without special headers a page cannot share memory with its worker, and a busy worker hears no message.
// But it can see that a blob's address has stopped working. So the page revokes one to say "stop".
const stops = { addresses: [], next: 0 };
const QUIET_MS = 1000;
const POLL_MS = 250;
let nextLook = 0;

function stopWanted() {
  const now = Date.now();
  if (!nextLook) {
    nextLook = now + QUIET_MS;
    setTimeout(() => (nextLook = 0)); // runs once Python is idle again
  }
  if (now < nextLook || stops.next >= stops.addresses.length) return false;
  nextLook = now + POLL_MS;
  try {
    fetchNow(stops.addresses[stops.next]);
    return false;
  } catch {
    stops.next += 1;
    return true;
  }
}

async function start({ runtime, archives, files, settings, stopAddresses }) {
  const stopWatching = watchDownloads();
  const bytes = async url => new Uint8Array(await (await fetch(url)).arrayBuffer());
  const packages = Promise.all(archives.map(url => bytes(url).then(unpack)));
  const own = Promise.all(Object.entries(files).map(async ([name, url]) => [name, await bytes(url)]));
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all(
    ["pyodide.js", "pyodide.asm.js"].map(name => import(runtime + name)),
  );
  const pyodide = await loadPyodide({ indexURL: runtime, createPyodideModule });
  install(pyodide, (await packages).flat());
  install(pyodide, await own, pyodide.FS.cwd());
  stopWatching();
  tell({ kind: "importing" });
  const post = (text, list) => {
    const buffers = list.toJs();
    postMessage({ text, buffers }, buffers.map(({ buffer }) => buffer));
  };
  const kernel = startKernel(pyodide, { post, fetchNow: name => fetchNow(runtime + name), settings });
  stops.addresses = stopAddresses;
  interruptWhen(pyodide, stopWanted);
  tell({ kind: "started" });
  return kernel.receive;
}

let started;
onmessage = async ({ data: { text, buffers, setup, stopsUsed } }) => {
  try {
    if (setup) return await (started = start(setup));
    const receive = await started;
    if (stopsUsed) stops.next = Math.max(stops.next, stopsUsed);
    else receive(text, buffers);
  } catch (error) {
    // A stop that lands just outside the kernel's own handler has still done its work.
    if (error.type === "KeyboardInterrupt") tell({ kind: "done", number: JSON.parse(text).number });
    else fail(error);
  }
};
