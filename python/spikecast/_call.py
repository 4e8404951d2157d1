"""The threads and the progress bar of one long call."""

import html
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from . import _native
from ._settings import whole_number

#: ``True`` draws a bar, or writes lines to a log. A function gets the stage, the steps done, and the steps in all.
Progress: TypeAlias = bool | Callable[[str, int, int], object]

QUIET_S = 1.0  # Work that ends sooner shows no bar.
REDRAW_S = 0.25
BAR_WIDTH = 30
FIRST_LOG_S = 10.0
LONGEST_LOG_PAUSE_S = 60.0


@contextmanager
def running(threads: int | None, progress: Progress) -> Iterator[_native.Call]:
    n_threads = 0 if threads is None else whole_number("threads", threads, 1, 1024)
    if callable(progress):
        yield _native.Call(n_threads, progress)
        return
    bar = _bar_for_here() if progress else None
    try:
        yield _native.Call(n_threads, bar)
    finally:
        if bar is not None:
            bar.clear()


class Bar:
    """A line in a terminal."""

    def __init__(self) -> None:
        self.next_draw = time.monotonic() + QUIET_S
        self.width = 0

    def __call__(self, stage: str, done: int, steps: int) -> None:
        if time.monotonic() >= self.next_draw:
            self.next_draw = time.monotonic() + REDRAW_S
            self.draw(stage, min(done / steps, 1.0) if steps else None)

    def draw(self, stage: str, share: float | None) -> None:
        line = "".join(filter(str.isprintable, stage))
        if share is not None:
            line += f" [{'=' * round(BAR_WIDTH * share):{BAR_WIDTH}}] {share:.0%}"
        self.width = max(self.width, len(line))
        print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)


class NotebookBar(Bar):
    """A plain HTML bar, which needs no widgets."""

    handle: Any = None

    def draw(self, stage: str, share: float | None) -> None:
        value = "" if share is None else f' value="{share:.3f}"'
        self.show({"text/html": f"<progress{value}></progress> {html.escape(stage)}", "text/plain": stage})

    def clear(self) -> None:
        if self.handle is not None:
            self.show({"text/plain": ""})

    def show(self, content: dict[str, str]) -> None:
        if self.handle is None:
            self.handle = sys.modules["IPython.display"].display(content, raw=True, display_id=True)
        else:
            self.handle.update(content, raw=True)


class LogLines(Bar):
    """A line now and then, for a log file. The pauses grow from 10 s to a minute."""

    def __init__(self) -> None:
        super().__init__()
        self.pause_s = FIRST_LOG_S
        self.next_draw = time.monotonic() + self.pause_s

    def draw(self, stage: str, share: float | None) -> None:
        self.pause_s = min(2 * self.pause_s, LONGEST_LOG_PAUSE_S)
        self.next_draw = time.monotonic() + self.pause_s
        line = "".join(filter(str.isprintable, stage))
        print(line if share is None else f"{line}: {share:.0%}", file=sys.stderr, flush=True)


def _bar_for_here() -> Bar | None:
    if "IPython.display" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel"):
        return NotebookBar()
    if sys.stderr is None:
        return None
    return Bar() if sys.stderr.isatty() else LogLines()
