"""The licences of everything that the site bundles."""

import json
import re
from html import escape
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from ffwidgets.site.parts import PARTS, Files
from ffwidgets.site.tools import HERE

_NOTICE = re.compile(r"(^|/|\.)(licen[cs]e|copying|notice)[^/]*$", re.IGNORECASE)
#: For parts whose archives hold no licence: whose work they are, and the files in `licences/` that apply.
_KEPT_HERE = {
    "pyodide": ("By the Pyodide contributors. It contains CPython.", "MPL-2.0.txt", "Python.txt"),
    "requirejs": ("Copyright jQuery Foundation and other contributors.", "MIT.txt"),
    "latex2mathml": (
        "By Ronie Martinez. Its table of symbols is © 2011 Günter Milde, under the LaTeX Project Public "
        "License 1.3.",
        "MIT.txt",
    ),
}
#: These have the licence, and hold the libraries, of another part.
_SAME_PROJECT = dict.fromkeys(
    ["@jupyter-widgets/html-manager", "@jupyter-widgets/controls"], "jupyterlab_widgets"
)


def licence_texts(parts: dict[str, Files]) -> Files:
    """A text file for each part, with its own licence and those of the libraries inside it."""
    files = {}
    for name, part in PARTS.items():
        credit, *kept = _KEPT_HERE.get(name, ("",))
        texts = [f"{name} {part.version} ({part.licence})\n{credit}"]
        texts += [(HERE / "licences" / file).read_text("utf-8") for file in kept]
        for path, content in (parts[name] | parts.get(_SAME_PROJECT.get(name, ""), {})).items():
            if path.endswith("third-party-licenses.json"):
                texts += [
                    f"{row['name']} {row['versionInfo']} ({row['licenseId']})\n\n{row['extractedText']}"
                    for row in json.loads(content)["packages"]
                ]
            elif _NOTICE.search(path):
                texts.append(f"{path}\n\n{content.decode('utf-8', 'replace')}")
        # The byte-order mark tells a browser the encoding, which a plain server does not.
        files[_file_of(name)] = f"\n\n{'=' * 79}\n\n".join(dict.fromkeys(texts)).encode("utf-8-sig")
    return files


def licences_html(runtime_address: str) -> str:
    """The body of the page that lists them."""
    rows = "".join(
        f'<tr><td>{name}</td><td>{part.version}</td><td><a href="{runtime_address}{_file_of(name)}">'
        f"{part.licence}</a></td></tr>"
        for name, part in PARTS.items()
    )
    return (
        "<p>These pages carry the packages below, so that they ask nothing of any other host. Each link has "
        "the package's licence, and those of the libraries inside it. Their source is published on npm and "
        "PyPI under these names. Pyodide's is at github.com/pyodide/pyodide.</p>"
        f"<table><thead><tr><th>Package</th><th>Version</th><th>Licence</th></tr></thead>{rows}</table>"
        f"<h2>ffwidgets</h2><pre tabindex='0'>{escape(_own_licence())}</pre>"
    )


def _file_of(name: str) -> str:
    return f"licences/{name.lstrip('@').replace('/', '-')}.txt"


def _own_licence() -> str:
    """From the checkout, or else from the installed wheel."""
    if (HERE.parents[1] / "pyproject.toml").is_file():
        return Path(HERE.parents[1], "LICENSE").read_text("utf-8")
    try:
        return distribution("ffwidgets").read_text("licenses/LICENSE") or "BSD-3-Clause"
    except PackageNotFoundError:
        return "BSD-3-Clause"
