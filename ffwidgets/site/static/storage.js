// What the site keeps in the browser: the progress file, and the reader's changes to code.
// Each site on a host has its own, by its folder.

const PREFIX = `ffwidgets:${new URL(".", location.href).pathname}:`;
export const PROGRESS = "progress";

/** An item's text, or null if there is none or the browser refuses. */
export function read(name) {
  try {
    return localStorage.getItem(PREFIX + name);
  } catch {
    return null;
  }
}

/** Stores an item, or with null removes it. Gives whether the browser agreed. */
export function write(name, text) {
  try {
    if (text === null) localStorage.removeItem(PREFIX + name);
    else localStorage.setItem(PREFIX + name, text);
    return true;
  } catch {
    return false;
  }
}

export const works = () => write("probe", "1") && write("probe", null);

/** Calls back whenever another tab may have changed the progress. A sleeping tab misses the event. */
export function onProgressElsewhere(callback) {
  addEventListener("storage", ({ key }) => (key === null || key === PREFIX + PROGRESS) && callback());
  addEventListener("pageshow", ({ persisted }) => persisted && callback());
  document.addEventListener("visibilitychange", () => document.hidden || callback());
}

/** The progress file's entries, by exercise. A damaged file has none here, and Python reports it. */
export function exercises(text = read(PROGRESS)) {
  try {
    return JSON.parse(text).exercises ?? {};
  } catch {
    return {};
  }
}

export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
