// Setting Python up, which the browser's worker and the build do alike.

const BLOCK = 512;

/** Undoes gzip, unless a server has done so already. */
export async function gunzip(bytes) {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** The files in a gzipped tar, as [path, bytes]. */
export async function unpack(archive) {
  const bytes = await gunzip(archive);
  const decoder = new TextDecoder();
  const files = [];
  for (let at = 0; bytes[at]; ) {
    const field = (start, length) => decoder.decode(bytes.subarray(at + start, at + start + length)).split("\0")[0];
    const path = [field(345, 155), field(0, 100)].filter(Boolean).join("/");
    const size = parseInt(field(124, 12), 8);
    files.push([path, bytes.subarray(at + BLOCK, at + BLOCK + size)]);
    at += BLOCK * (1 + Math.ceil(size / BLOCK));
  }
  return files;
}

/** Writes files into Python's file system: among its packages, unless another folder is given. */
export function install(pyodide, files, folder = "/lib/python3.14/site-packages") {
  const made = new Set();
  for (const [name, content] of files) {
    const path = `${folder}/${name}`;
    const parent = path.slice(0, path.lastIndexOf("/"));
    if (!made.has(parent)) pyodide.FS.mkdirTree(parent);
    made.add(parent);
    pyodide.FS.writeFile(path, content);
  }
}

/** Makes the `Kernel` of browser/kernel.py. */
export function startKernel(pyodide, { post, fetchNow, settings }) {
  const { Kernel } = pyodide.pyimport("ffwidgets.site.browser.kernel");
  return Kernel(post, fetchNow, JSON.stringify(settings));
}

/** Raises KeyboardInterrupt in running code as soon as `wanted()` is true. Python asks very often. */
export function interruptWhen(pyodide, wanted) {
  const SIGINT = 2;
  // Pyodide expects shared memory here, but all that it does is read and clear the first element.
  pyodide.setInterruptBuffer({
    get 0() {
      return wanted() ? SIGINT : 0;
    },
    set 0(_) {},
  });
}
