// The steps of a build that need Node: `node tasks.js TASK FILE` reads the task's arguments from the
// JSON file, and writes its result over them.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { install, interruptWhen, startKernel, unpack } from "./static/python.js";

const LONGEST_CELL_MS = 300_000;

async function loadPython(folder, options = {}) {
  const load = name => import(pathToFileURL(join(folder, name)));
  const { loadPyodide } = await load("pyodide.js");
  const createPyodideModule = (await load("pyodide.asm.js")).default;
  return loadPyodide({ indexURL: folder, createPyodideModule, ...options });
}

// Bytecode suits one version of Python only, so the browser's Python has to make it.
const COMPILE = `
import importlib.util, marshal, zipfile
flags = (1).to_bytes(4, "little")  # trusted without a look at the source's date or hash
with zipfile.ZipFile("/tmp/source.zip") as sources, zipfile.ZipFile("/tmp/compiled.zip", "w") as compiled:
    for name in sources.namelist():
        code = compile(sources.read(name), name, "exec", dont_inherit=True)
        compiled.writestr(name, importlib.util.MAGIC_NUMBER + flags + bytes(8) + marshal.dumps(code))
`;

const tasks = {
  /** Replaces a zip of Python files with a zip of their bytecode, under the same names. */
  async compile({ runtime, zip }) {
    // Bytecode's column numbers only underline a line of source, which the site does not carry.
    const pyodide = await loadPython(runtime, { env: { PYTHONNODEBUGRANGES: "1" } });
    pyodide.FS.writeFile("/tmp/source.zip", readFileSync(zip));
    pyodide.runPython(COMPILE);
    writeFileSync(zip, pyodide.FS.readFile("/tmp/compiled.zip"));
    return null;
  },

  /** Runs each page's cells as the browser will. Gives, for each, its output as plain HTML and any error. */
  async pictures({ runtime, course, files, pages, settings }) {
    const pyodide = await loadPython(runtime);
    for (const archive of [join(runtime, "packages.bin"), course]) {
      install(pyodide, await unpack(readFileSync(archive)));
    }
    const own = Object.entries(files).map(([name, path]) => [name, readFileSync(path)]);
    install(pyodide, own, pyodide.FS.cwd());
    const fetchNow = name => new Uint8Array(readFileSync(join(runtime, name)));
    const kernel = startKernel(pyodide, { post() {}, fetchNow, settings });
    let deadline = Infinity;
    interruptWhen(pyodide, () => Date.now() > deadline && (deadline = Infinity));
    return pages.map(sources => {
      kernel.new_page();
      return sources.map(source => {
        deadline = Date.now() + LONGEST_CELL_MS;
        return JSON.parse(kernel.picture(source));
      });
    });
  },

  /** Typesets formulas, each given as [LaTeX, whether it stands on a line of its own]. */
  async maths({ katex, formulas }) {
    const { renderToString } = createRequire(import.meta.url)(katex);
    const options = { throwOnError: false, strict: false };
    return formulas.map(([latex, displayMode]) => renderToString(latex, { ...options, displayMode }));
  },
};

const [task, exchange] = process.argv.slice(2);
try {
  const result = await tasks[task](JSON.parse(readFileSync(exchange, "utf8")));
  writeFileSync(exchange, JSON.stringify(result));
  process.exit(0); // a notebook may have left timers running
} catch (error) {
  console.error(error.message ?? error);
  process.exit(1);
}
