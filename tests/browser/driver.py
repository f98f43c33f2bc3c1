"""Drives a real JupyterLab in Chromium, for the browser tests, the benchmarks and the screenshots."""

import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import uuid
from pathlib import Path

import nbformat
from playwright.sync_api import expect, sync_playwright

HOW_TO_GET_A_BROWSER = (
    "No Chromium found. Install one (`apt install chromium`, or `python -m playwright install chromium`), "
    "or set FFWIDGETS_BROWSER to the path of Chrome or Edge."
)
PATIENCE_MS = 90_000
expect.set_options(timeout=30_000)


class NoBrowser(Exception):
    pass


@contextlib.contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    with sync_playwright() as playwright:
        path = os.environ.get("FFWIDGETS_BROWSER") or next(filter(None, map(shutil.which, names)), None)
        path = path or playwright.chromium.executable_path
        if not Path(path).exists():
            raise NoBrowser(HOW_TO_GET_A_BROWSER)
        # Pages get nothing from beyond this machine, as in a lecture hall with no network.
        flags = ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        with playwright.chromium.launch(executable_path=path, args=flags) as browser:
            yield browser


class Server:
    """`ffwidgets lab` or `ffwidgets app` on a free port, with settings of its own."""

    def __init__(self, command, home, *flags):
        self.folder, self.log = Path(home, "lessons"), Path(home, "server.log")
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.origin = f"http://127.0.0.1:{port}"
        own = {f"JUPYTER_{kind}_DIR": str(Path(home, kind.lower())) for kind in ("CONFIG", "DATA", "RUNTIME")}
        if command == "lab":
            flags = ("--expose-app-in-browser", *flags)
        with self.log.open("wb") as log:
            self.process = subprocess.Popen(
                [
                    sys.executable,
                    "-m",
                    "ffwidgets",
                    command,
                    self.folder,
                    "--no-browser",
                    "--port",
                    str(port),
                    *flags,
                ],
                env={**os.environ, **own, "IPYTHONDIR": str(Path(home, "ipython"))},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self.url, self.token = self._announced(port)

    def _announced(self, port):
        """The link that the command prints, once the server answers."""
        for _ in range(PATIENCE_MS // 100):
            found = re.search(
                rf"{re.escape(self.origin)}\S*token=([\w-]+)", self.log.read_text("utf-8", "replace")
            )
            with socket.socket() as probe:
                if found and probe.connect_ex(("127.0.0.1", port)) == 0:
                    return found[0], found[1]
            if self.process.poll() is not None:
                break
            time.sleep(0.1)
        self.process.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text('utf-8', 'replace')}")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(30)
        except subprocess.TimeoutExpired:
            self.process.kill()


class Lab:
    """One browser tab on a JupyterLab server. `page` is its Playwright page."""

    def __init__(self, browser, server, *, width=1366, height=768, scale=1):
        self.server = server
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, device_scale_factor=scale
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.new_page()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(Exception):
            self.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        self.context.close()

    def run(self, *cells):
        """Make a notebook of code cells, with `ffw` and `ipywidgets` imported, and run it."""
        sources = ["import ffwidgets as ffw, ipywidgets", *cells]
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
        name = f"scratch-{uuid.uuid4().hex[:8]}.ipynb"
        nbformat.write(notebook, self.server.folder / name)
        return self.open(name)

    def open(self, name):
        """Open a notebook from the server's folder in a fresh workspace, and run all its cells."""
        workspace = f"w{uuid.uuid4().hex[:8]}"
        self.page.goto(
            f"{self.server.origin}/lab/workspaces/{workspace}/tree/{name}?token={self.server.token}"
        )
        self.wait_for_kernel()
        self.run_all()
        return self.page

    def wait_for_kernel(self):
        self.page.wait_for_function(
            """() => { const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
                       return kernel?.connectionStatus === 'connected' && kernel.status === 'idle' }"""
        )

    def run_all(self):
        self.command("notebook:run-all-cells")
        errors = self.page.evaluate(
            """() => jupyterapp.shell.currentWidget.content.model.toJSON().cells
                 .flatMap(cell => cell.outputs ?? []).filter(output => output.output_type === 'error')
                 .map(output => output.traceback.join('\\n'))"""
        )
        assert not errors, errors[0]

    def command(self, name, **arguments):
        self.page.evaluate(
            "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }", [name, arguments]
        )

    def evaluate(self, expression):
        """The value of a Python expression in the notebook's kernel, by way of JSON."""
        reply = self.page.evaluate(
            """async (value) => (await jupyterapp.shell.currentWidget.sessionContext.session.kernel
                 .requestExecute({code: '', silent: true, user_expressions: {value}}).done).content""",
            f"__import__('json').dumps({expression}).encode().hex()",
        )["user_expressions"]["value"]
        assert reply["status"] == "ok", reply
        return json.loads(bytes.fromhex(reply["data"]["text/plain"].strip("'")))

    def wait_until(self, expression):
        """Wait for a Python expression to be true in the kernel."""
        deadline = time.monotonic() + 30
        while not self.evaluate(expression):
            assert time.monotonic() < deadline, f"never true: {expression}"
            self.page.wait_for_timeout(50)

    def set_theme(self, theme):
        """`"Light"` or `"Dark"`."""
        if self.page.evaluate("document.body.dataset.jpThemeName") != f"JupyterLab {theme}":
            self.command("apputils:change-theme", theme=f"JupyterLab {theme}")
            self.page.wait_for_selector(f"body[data-jp-theme-name='JupyterLab {theme}']", state="attached")
            self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def hide_sidebar(self):
        self.page.evaluate("jupyterapp.shell.collapseLeft()")


def settle(page, within=None):
    """Bring a widget into view, and wait for its figures, which bqplot lays out late and only when seen."""
    if within is not None:
        within.scroll_into_view_if_needed()
    page.wait_for_timeout(900)


def drag(page, start, end, steps=8):
    """Drag between two (x, y) points of the page."""
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=steps)
    page.mouse.up()


def center(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def plot_point(figure, across, up):
    """The page's (x, y) at fractions of a figure's plotting area, from its bottom left corner."""
    box = figure.locator(".plotarea_events").bounding_box()
    return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]


def type_into(box, text):
    box.fill(text)
    box.press("Enter")
