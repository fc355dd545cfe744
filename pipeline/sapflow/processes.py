"""A pool of worker processes that behaves alike on every system: they are spawned, never forked."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from sapflow.cluster import CLUSTER


@contextmanager
def process_pool(count: int) -> Iterator[Executor | None]:
    """The cluster if one is in use; otherwise None for one worker, whose tasks are better run here."""
    if (cluster := CLUSTER.get()) is not None or count == 1:
        yield cluster
        return
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool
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
