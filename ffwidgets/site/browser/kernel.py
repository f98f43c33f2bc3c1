"""The least of a Jupyter kernel that the course needs: it runs cells, and carries the widgets' messages.

`static/kernel.js` is the other end. Each message is JSON with a `kind`, and may come with binary buffers.
"""

import ast
import builtins
import json
import linecache
import logging
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from types import ModuleType
from typing import Any

import comm
from comm.base_comm import BaseComm

from ffwidgets.course.notebook_cells import cell_was_run
from ffwidgets.course.progress import use_store
from ffwidgets.site.browser import outputs, stand_ins
from ffwidgets.site.browser.storage import BrowserStore


class Kernel:
    """One page's Python. `post` sends a message to the page, and `fetch` gets a file of the runtime."""

    def __init__(self, post: Callable[[str, list[bytes]], None], fetch: Callable[[str], Any], settings: str):
        options = json.loads(settings)
        self._post, self._numbers = post, count(1)
        # Only this page shows the widgets, so nobody needs its changes sent back.
        os.environ.update(options["environment"], JUPYTER_WIDGETS_ECHO="0")
        sys.meta_path.insert(0, stand_ins.OnDemand(options["onDemand"], lambda name: fetch(name).to_bytes()))
        self._connect_widgets()
        stand_ins.install()
        self._report_logged_errors()
        sys.stdout = sys.stderr = outputs.Printer()
        vars(builtins)["display"] = outputs.display
        self.new_page(options.get("progress"))

    def new_page(self, progress: str | None = None) -> None:
        """Begin with no names defined. The build, which runs every page in one Python, calls it too."""
        self._main = sys.modules["__main__"] = ModuleType("__main__")
        self._store = BrowserStore(progress, self._send)
        use_store(self._store)

    def receive(self, text: str, buffers: Iterable[Any]) -> None:
        """Act on one message from the page, and answer it whatever happens."""
        message, answer = json.loads(text), {}
        try:
            match message["kind"]:
                case "run":
                    answer = self._run(message["source"], lambda model: {"model": model})
                case "comm_msg":
                    self._deliver(message, [memoryview(buffer.to_bytes()) for buffer in buffers])
                case "comm_close":
                    manager: Any = comm.get_comm_manager()  # it names a socket, which it never uses
                    manager.comm_close(None, "", {"content": {"comm_id": message["comm"]}})
                case "stored":
                    self._store.changed(message["text"], message.get("unsaved"))
                case "refused":
                    self._store.refused(message["problem"])
        except BaseException as error:
            self._send("error", text=outputs.explain(error))
        self._send("done", number=message["number"], **answer)

    def picture(self, source: str) -> str:
        """Run a cell, and give its outputs as HTML that needs no Python, in JSON."""
        import ipywidgets

        from ffwidgets.widgets.kit.static import static_html

        def copy(model: str) -> dict[str, str]:
            return {
                "html": static_html(ipywidgets.widget_serialization["from_json"](f"IPY_MODEL_{model}", None))
            }

        return json.dumps(self._run(source, copy))

    def _run(self, source: str, widget: Callable[[str], dict[str, str]]) -> dict[str, Any]:
        collector, problem = outputs.Collector(), ""
        outputs.collectors[:] = [collector]
        files_before = outputs.files_here()
        for step in (self._execute, cell_was_run):
            try:
                step(source)
            except BaseException as error:
                problem = problem or outputs.explain(error)
        outputs.collectors.clear()
        shown = [
            widget(view["model_id"]) if view else {"html": outputs.as_html(output)}
            for output in collector.outputs
            for view in [output.get("data", {}).get(outputs.WIDGET)]
        ]
        # The reader cannot see Python's files, so each one that the cell has saved is offered.
        shown += [
            {"html": outputs.download_html(path)} for path, _ in sorted(outputs.files_here() - files_before)
        ]
        return {"outputs": shown, "error": problem}

    def _execute(self, source: str) -> None:
        """As in Jupyter, a last expression is displayed unless a semicolon follows it."""
        name = f"{outputs.CELL_FILE}{next(self._numbers)}>"
        linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
        tree = ast.parse(source, name)
        last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
        exec(compile(tree, name, "exec"), vars(self._main))
        if isinstance(last, ast.Expr):
            value = eval(compile(ast.Expression(last.value), name, "eval"), vars(self._main))
            if value is not None and not source.rstrip().endswith(";"):
                outputs.display(value)

    def _deliver(self, message: dict[str, Any], buffers: list[memoryview]) -> None:
        if target := comm.get_comm_manager().comms.get(message["comm"]):  # it may have closed meanwhile
            content = {"comm_id": message["comm"], "data": message["data"]}
            target.handle_msg({"content": content, "buffers": buffers})

    def _send(self, kind: str, buffers: Sequence[Any] = (), **content: object) -> None:
        message = {"kind": kind, **content}
        try:
            text = json.dumps(message, default=_plain, allow_nan=False)
        except ValueError:  # JSON has no NaN or infinity, so they go as text, as in Jupyter
            text = json.dumps(json.loads(json.dumps(message, default=_plain), parse_constant=str))
        self._post(text, [bytes(buffer) for buffer in buffers])

    def _connect_widgets(self) -> None:
        send = self._send

        class Comm(BaseComm):
            def publish_msg(
                self, msg_type: str, data: Any = None, metadata: Any = None, buffers: Any = None, **_: Any
            ) -> None:
                send(msg_type, buffers or (), comm=self.comm_id, data=data, metadata=metadata)

        vars(comm)["create_comm"] = Comm

    def _report_logged_errors(self) -> None:
        """Without IPython, ipywidgets only logs an exception in a callback."""
        send = self._send

        class Reporter(logging.Handler):
            def emit(self, record: logging.LogRecord) -> None:
                if record.exc_info and record.exc_info[1]:
                    send("error", text=outputs.explain(record.exc_info[1]))

        logging.getLogger().addHandler(Reporter())


def _plain(value: Any) -> object:
    """What JSON can hold of an array, a date or a set."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return value.isoformat() if hasattr(value, "isoformat") else list(value)
