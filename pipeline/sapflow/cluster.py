"""A Dask cluster, which takes the tasks that would otherwise go to local worker processes."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module

from sapflow import __version__
from sapflow.findings import Finding, InputError

CLUSTER: ContextVar[Executor | None] = ContextVar("cluster", default=None)
PATIENCE_SECONDS = 10


@contextmanager
def on_cluster(address: str | None) -> Iterator[None]:
    """Within this, every pool of workers is the cluster whose scheduler has this address, if one is given."""
    if address is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise _refusal('Dask is not installed. Install the extra "cluster", as in: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise _refusal(f"no Dask scheduler answers at {address} ({error})") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
            versions = client.run(lambda: import_module("sapflow").__version__)
        except TimeoutError:
            raise _refusal(f"the scheduler at {address} has no workers") from None
        except ImportError:
            raise _refusal(f"a worker lacks sapflow. Install version {__version__} on each.") from None
        if others := {worker: version for worker, version in versions.items() if version != __version__}:
            worker, version = min(others.items())
            raise _refusal(f"the worker {worker} has sapflow {version}. Install version {__version__} on each.")
        token = CLUSTER.set(client.get_executor(pure=False))
        try:
            yield
        finally:
            CLUSTER.reset(token)


def _refusal(message: str) -> InputError:
    return InputError(Finding("call", message, "--scheduler"))
