"""Runs cells in this process as a notebook would: far quicker than a kernel, and the widgets can be read."""

import ast
import linecache

from ffwidgets.course import notebook_cells


class Kernel:
    def __init__(self):
        self.names = {"__name__": "__main__"}

    def run(self, source):
        """The value of the cell's last line."""
        name = f"<cell {hash(source)}>"
        linecache.cache[name] = (len(source), None, (source + "\n").splitlines(keepends=True), name)
        try:
            tree = ast.parse(source)
            last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
            exec(compile(tree, name, "exec"), self.names)
            return last and eval(compile(ast.Expression(last.value), name, "eval"), self.names)
        finally:
            notebook_cells.cell_was_run(source)
