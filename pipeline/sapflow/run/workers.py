"""Where rendering runs: in this process, or in a pool that behaves alike on every system."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

Submit = Callable[..., Callable[[], Any]]
"""Takes a function and its arguments, and gives a function that waits for the result."""
MOST_BY_DEFAULT = 8
TASKS_PER_WORKER = 3
"""With fewer tasks than this, a worker costs more to start than it saves."""


def worker_count(jobs: int | None, tasks: int) -> int:
    if jobs is None:
        jobs = min(os.cpu_count() or 1, MOST_BY_DEFAULT, tasks // TASKS_PER_WORKER)
    return max(1, min(jobs, tasks))


@contextmanager
def workers(count: int) -> Iterator[Submit]:
    if count == 1:
        yield partial
        return
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield lambda function, *arguments: pool.submit(function, *arguments).result
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to the run, and ends if the run is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
