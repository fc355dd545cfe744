"""Where rendering runs: in this process, or in a pool that behaves alike on every system."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from sapflow.processes import process_pool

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
    with process_pool(count) as pool:
        yield partial if pool is None else lambda function, *arguments: pool.submit(function, *arguments).result
