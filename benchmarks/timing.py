"""What every benchmark shares: the best of several runs, and a table."""

import timeit
from collections.abc import Callable, Iterable, Sequence


def best_time(job: Callable[[], object], runs: int) -> float:
    """The shortest of `runs` timings of `job`, in seconds. The longer ones measure the machine's noise."""
    return min(timeit.repeat(job, number=1, repeat=runs))


def format_time(seconds: float) -> str:
    """`3.21 ms`, to three digits."""
    size, unit = (1, "s") if seconds >= 0.9995 else (1e-3, "ms") if seconds >= 0.9995e-3 else (1e-6, "µs")
    return f"{seconds / size:.3g} {unit}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table with its columns lined up."""
    lines = [list(header), *([str(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        print("| " + " | ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)) + " |")
