"""Progress of long work, on standard error."""

import contextlib
import sys
from collections.abc import Callable, Iterator

Progress = bool | Callable[[int, int], object] | None


@contextlib.contextmanager
def tracking(progress: Progress, total: int) -> Iterator[Callable[[int], object]]:
    """Yields a function that takes the number of runs done. None shows a bar only on a terminal."""
    if callable(progress):
        yield lambda done: progress(done, total)
    elif progress is not None and not isinstance(progress, bool):
        raise TypeError(f"progress must be True, False, None or a function of (done, total), not {progress!r}")
    elif progress or (progress is None and on_terminal()):
        from tqdm import tqdm

        with tqdm(total=total, unit=" runs", leave=False, delay=0 if progress else 1, miniters=0) as bar:
            yield lambda done: bar.update(done - bar.n)
    else:
        yield lambda done: None


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()
