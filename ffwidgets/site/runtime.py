"""What the pages load to run Python and show widgets, cut down and packed for a quick start."""

import gzip
import hashlib
import io
import json
import re
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

from ffwidgets.site.licences import licence_texts
from ffwidgets.site.parts import PARTS, Files, cache_folder, download
from ffwidgets.site.tools import HERE, node_task

#: Modules that few pages use. Each is a zip of its own, which is fetched when it is first imported.
ON_DEMAND = (
    *("openpyxl", "et_xmlfile", "python_calamine", "traitlets.config", "bqplot.pyplot"),
    *("numpy.random", "numpy.fft", "numpy.ma", "numpy.testing"),
    *("_pydatetime", "_pyio", "_pyrepl", "argparse", "configparser", "doctest", "imaplib", "mailbox"),
    *("multiprocessing", "optparse", "pdb", "pickletools", "pydoc", "tarfile", "unittest", "xmlrpc"),
)

#: What the wheels hold that no page can use.
_UNUSED = re.compile(
    r"(^|/)(tests|_examples|include|lib/pkgconfig|static)/|map_data/(?!World)|\.data/"
    r"|^numpy/(f2py|distutils|_pyinstaller|_core/lib|random/lib)/|^jupyterlab_widgets"
    r"|\.dist-info/(?!METADATA)|_tests\.|lapack_lite|\.(pyi|pxd|typed)$"
)
#: The standard modules that a page imports as it starts. Bytecode is larger than source, so only these
#: are compiled.
_USED_AT_START = re.compile(
    r"(_pyodide|pyodide|asyncio|collections|concurrent|ctypes|html|importlib|json|logging|pathlib|re|string"
    r"|sysconfig|urllib|zipfile|compression)/|encodings/(__init__|aliases|utf_8|cp437)\.py"
    r"|(__future__|_collections_abc|_colorize|_compat_pickle|_opcode_metadata|_py_warnings|_weakrefset|abc|annotationlib|ast"
    r"|base64|bisect|bz2|codecs|codeop|contextlib|contextvars|copy|copyreg|csv|dataclasses|datetime|decimal"
    r"|difflib|dis|enum|fnmatch|fractions|functools|genericpath|glob|hashlib|heapq|inspect|io|ipaddress|keyword"
    r"|linecache|locale|numbers|opcode|operator|os|pickle|platform|posixpath|random|reprlib|selectors|shutil"
    r"|signal|site|socket|ssl|stat|statistics|struct|subprocess|tempfile|textwrap|threading|token|tokenize"
    r"|traceback|types|typing|uuid|warnings|weakref|webbrowser|_ssl|hmac|lzma|mimetypes|pkgutil|secrets)\.py"
)
#: A change to any of these makes a new runtime.
_RECIPE = ("parts.json", "runtime.py", "licences.py", "tasks.js")
_FONT = re.compile(r"-(latin-opsz-normal|(latin|greek)-wght-(normal|italic))\.woff2$")


def prepared_runtime(say: Callable[[str], None]) -> Path:
    """The cache's folder of everything third-party that a site needs. It is made on first use."""
    recipe = {name: (HERE / name).read_bytes() for name in _RECIPE}
    folder = cache_folder() / f"runtime-{fingerprint(recipe)}"
    if not folder.is_dir():
        download(say)
        say("Compiling Python's packages for the browser. Later builds reuse them")
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            draft = Path(scratch, "runtime")
            _assemble(draft)
            try:
                draft.rename(folder)
            except OSError:
                if not folder.is_dir():  # otherwise another build got there first
                    raise
    return folder


def course_archive(runtime: Path, *, compiled: bool) -> bytes:
    """This very package, for the browser."""
    package = HERE.parent
    files = {
        f"ffwidgets/{name}": content
        for name, content in read_tree(package).items()
        if not re.match(r"cli/|docs/|notebooks/|site/(?!browser/|__init__)|.*__pycache__", name)
    }
    return _archive(_with_bytecode(files, _compiled(runtime, files)) if compiled else files)


def fingerprint(files: Files) -> str:
    """A short hash for a folder's name, so that a browser never mixes the files of two builds."""
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(name.encode() + hashlib.sha256(files[name]).digest())
    return digest.hexdigest()[:10]


def read_tree(folder: Path) -> Files:
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _write_tree(folder: Path, files: Files) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _assemble(folder: Path) -> None:
    parts = {name: part.files() for name, part in PARTS.items()}
    _write_tree(folder, _interpreter(parts["pyodide"]) | _front_end(parts) | licence_texts(parts))

    library = _unzipped(parts["pyodide"]["python_stdlib.zip"])
    wheels = (parts[name] for name, part in PARTS.items() if part.registry == "pypi")
    packages = {
        name: content for wheel in wheels for name, content in wheel.items() if not _UNUSED.search(name)
    }
    bytecode = _compiled(
        folder, packages | {name: library[name] for name in library if _USED_AT_START.match(name)}
    )
    library, packages, packed = _with_bytecode(library, bytecode), _with_bytecode(packages, bytecode), {}
    for module in ON_DEMAND:
        its = re.compile(module.replace(".", "/") + r"(/|\.pyc?$)").match
        packed[f"{module}.zip"] = _zipped(
            {name: files.pop(name) for files in (library, packages) for name in [*filter(its, files)]}
        )
    _write_tree(folder, packed | {"python_stdlib.zip": _zipped(library), "packages.bin": _archive(packages)})


def _interpreter(pyodide: Files) -> Files:
    lock = json.loads(pyodide["pyodide-lock.json"]) | {"packages": {}}  # none is fetched from Pyodide's host
    return {
        # Some servers do not know that .mjs is JavaScript, and browsers then refuse it.
        "pyodide.js": pyodide["pyodide.mjs"],
        "pyodide.asm.js": pyodide["pyodide.asm.mjs"],
        # Packed, because a plain server does not compress, and a private window caches no file this large.
        "pyodide.asm.bin": gzip.compress(pyodide["pyodide.asm.wasm"], mtime=0),
        "package.json": b'{"type": "module"}',
        "pyodide-lock.json": json.dumps(lock).encode(),
        **{name: pyodide[name] for name in ("pyodide.asm.wasm", "python_stdlib.zip")},
    }


def _front_end(parts: dict[str, Files]) -> Files:
    manager, controls, katex = (
        parts[name] for name in ("@jupyter-widgets/html-manager", "@jupyter-widgets/controls", "katex")
    )
    styles = b"\n".join(controls[f"css/{name}.css"] for name in ("lumino", "nouislider", "widgets-base"))
    files = {
        "require.js": parts["requirejs"]["require.js"],
        "widgets.js": manager["dist/libembed-amd.js"],
        "widgets.css": re.sub(rb"@import [^;]*;", b"", styles),
        "katex.css": katex["dist/katex.min.css"],
        "katex.cjs": katex["dist/katex.min.js"],
    }
    for name in ("bqplot", "bqscales"):
        script = f"{name}-{PARTS[name].version}.data/data/share/jupyter/nbextensions/{name}/index.js"
        files[f"{name}.js"] = parts[name][script]
    for package, folder in ((manager, "@jupyter-widgets/"), (katex, "")):  # where each looks for its fonts
        files |= {name.replace("dist/", folder): package[name] for name in package if name.endswith(".woff2")}
    for package in (parts[name] for name in parts if name.startswith("@fontsource")):
        files |= {name.replace("files/", "fonts/"): package[name] for name in package if _FONT.search(name)}
    return files


def _compiled(runtime: Path, files: Files) -> Files:
    """The bytecode of each Python file, under the source's name."""
    sources = {name: content for name, content in files.items() if name.endswith(".py")}
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "sources.zip")
        path.write_bytes(_zipped(sources, zipfile.ZIP_STORED))
        node_task("compile", runtime=runtime, zip=path)
        return _unzipped(path.read_bytes())


def _with_bytecode(files: Files, bytecode: Files) -> Files:
    """The files, with bytecode in the place of each source that has some."""
    return {name + "c" * (name in bytecode): bytecode.get(name, content) for name, content in files.items()}


def _unzipped(content: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def _zipped(files: Files, compression: int = zipfile.ZIP_DEFLATED) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return buffer.getvalue()


def _archive(files: Files) -> bytes:
    """A gzipped tar: smaller than a zip, and the browser can unpack it while Python is still starting."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.USTAR_FORMAT, encoding="utf-8") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return gzip.compress(buffer.getvalue(), mtime=0)
