"""Serves a built site as any plain file server would, and visits it, for the tests and the benchmark."""

import contextlib
import functools
import http.server
import threading

from tests.browser.driver import PATIENCE_MS


class Host(http.server.ThreadingHTTPServer):
    """Serves `folder` under its own name, so that the site is never at the root. `sent` lists the files."""

    def __init__(self, folder, handler=http.server.SimpleHTTPRequestHandler):
        sent, methods = self.sent, self.methods = [], set()

        class Quiet(handler):
            def log_message(self, *_):
                methods.add(self.command)

            def copyfile(self, source, target):
                sent.append(source.name)
                with contextlib.suppress(ConnectionError):
                    super().copyfile(source, target)

        super().__init__(("127.0.0.1", 0), functools.partial(Quiet, directory=folder.parent))
        self.address = f"http://127.0.0.1:{self.server_port}/{folder.name}/"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Visitor:
    """One browser profile. `faults` lists script errors, missing files and requests to other hosts."""

    def __init__(self, browser, host, *, width=1366, **options):
        self.host, self.faults = host, []
        self.context = browser.new_context(viewport={"width": width, "height": 768}, **options)
        self.context.set_default_timeout(2 * PATIENCE_MS)
        self.context.on("weberror", lambda event: self.faults.append(event.error.message))
        self.context.on("response", lambda reply: reply.status >= 400 and self.faults.append(reply.url))
        self.context.on("request", self._check)

    def _check(self, request):
        if request.url.startswith("http") and not request.url.startswith(self.host.address):
            self.faults.append(request.url)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.close()

    def open(self, name, *, wait=True):
        page = self.context.new_page()
        page.goto(self.host.address + name)
        return live(page) if wait else page


def live(page):
    page.wait_for_selector("html:is([data-ffw=live], [data-ffw=failed])", state="attached")
    assert page.get_attribute("html", "data-ffw") == "live", page.inner_text("#status")
    return page


def press(within, label):
    within.get_by_role("button", name=label, exact=True).click()


def run_code(cell, source):
    """Open a cell's editor, replace its code and run it."""
    if cell.locator(".code").get_attribute("open") is None:
        cell.locator(".code > summary").click()
    cell.locator(".editor textarea").fill(source)
    cell.locator(".run").click()
