"""Progress of long work, on standard error."""

import contextlib
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator

from ssga import _checks

Progress = bool | Callable[[int, int], object] | None
_TICK_SECONDS = 0.3


@contextlib.contextmanager
def tracking(progress: Progress, total: int) -> Iterator[Callable[[int], object]]:
    """Yields a function that takes the number of runs done. None shows a bar only on a terminal."""
    if callable(progress):
        yield lambda done: progress(done, total)
    elif progress is not None and not isinstance(progress, bool):
        raise TypeError(
            f"progress must be True, False, None or a function of (done, total), not {progress!r}"
        )
    elif progress or (progress is None and on_terminal()):
        from tqdm import tqdm

        with tqdm(total=total, unit=" runs", leave=False, delay=0 if progress else 1, miniters=0) as bar:
            yield lambda done: bar.update(done - bar.n)
    else:
        yield lambda done: None


@contextlib.contextmanager
def ticking(progress: bool | None, seconds: float, peek: Callable[[], tuple[int, object]]) -> Iterator[None]:
    """Shows the evaluations and the best value of one long search, which may last `seconds`."""
    if not (on_terminal() if progress is None else _checks.flag("progress", progress)):
        yield
        return
    start, ended = time.monotonic(), threading.Event()

    def show() -> None:
        if ended.wait(_TICK_SECONDS):
            return
        from tqdm import tqdm

        layout = "{percentage:3.0f}%|{bar:20}| {desc}" if math.isfinite(seconds) else "{desc}"
        with tqdm(total=seconds, bar_format=layout, leave=False) as bar:
            while not ended.is_set():
                (evaluations, best), elapsed = peek(), time.monotonic() - start
                bar.n = min(elapsed, seconds)
                bar.set_description_str(f"{elapsed:.0f} s, {evaluations:,} evaluations, best {best}")
                ended.wait(_TICK_SECONDS)

    thread = threading.Thread(target=show, name="ssga progress", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()
