"""Sharing tasks among local processes or a Dask cluster. Results come back numbered, in any order."""

import hashlib
import logging
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import ComputationError
from fishsim.readers.settings import Node
from fishsim.version import __version__

if TYPE_CHECKING:
    from multiprocessing.synchronize import Event

_Outcome = TypeVar("_Outcome")
Tasks = Sequence[tuple[Any, ...]]
_CONNECT_SECONDS = 3
_WORKERLESS_SECONDS = 30
_MOST_ON_WINDOWS = 61  # it can wait on no more processes


def default_workers() -> int:
    """Every core, where workers can start without importing the caller's script again."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        return 1
    return len(os.sched_getaffinity(0)) if _can_fork() or _script() is None else 1


def why_workers_cannot_call(function: Callable[..., Any]) -> str:
    """Empty if they can. A function goes to a worker by its name."""
    try:
        pickle.dumps(function)
    except (pickle.PicklingError, AttributeError, TypeError):
        return "a lambda, or a function within another, cannot be sent to workers; define it at the top of a module"
    inner = getattr(function, "func", function)
    if getattr(inner, "__module__", "") == "__main__" and not (_can_fork() or _script()):
        return "workers cannot find a function that was defined in a notebook; import it from a module"
    return ""


def _can_fork() -> bool:
    """A forked process would inherit, for ever, any lock that another thread holds."""
    return sys.platform == "linux" and threading.active_count() == 1


def _script() -> str | None:
    """The file that a worker which is not forked runs again as it starts. A notebook has none."""
    return getattr(sys.modules.get("__main__"), "__file__", None)


def _become_worker(started: "Event") -> None:
    started.set()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


@cache
def release() -> str:
    """The version and a digest of the code, since two checkouts may differ under one version number."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[2].rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} ({digest.hexdigest()[:10]})"


@stopping_at_overflow()
def _task(wanted_release: str | None, function: Callable[..., _Outcome], *arguments: Any) -> _Outcome:
    if wanted_release and release() != wanted_release:
        problem = f"a worker has fishsim {release()}, but this is {wanted_release}"
        raise ComputationError(f"{problem}; install the same release on every worker")
    with with_one_thread():
        return function(*arguments)


def with_one_thread() -> Any:
    """With a thread of numpy's for each core, workers and small matrices would wait on them, and last digits vary."""
    return _thread_pools("scipy.linalg" in sys.modules).limit(limits=1)


@cache
def _thread_pools(with_scipy: bool) -> Any:
    """SciPy brings a pool of its own, which is found only once it is loaded."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def on_cores(
    function: Callable[..., _Outcome], tasks: Tasks, workers: int
) -> Generator[tuple[int, _Outcome], None, None]:
    if min(workers, len(tasks)) == 1:
        yield from enumerate(_task(None, function, *task) for task in tasks)
        return
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        sys.exit(1)  # this is a worker, running an unguarded script again; its parent says so
    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)
    is_forked = _can_fork()
    context = multiprocessing.get_context("fork" if is_forked else "spawn")
    started = context.Event()
    pool = ProcessPoolExecutor(min(workers, len(tasks)), context, _become_worker, (started,))
    try:
        numbers = {pool.submit(_task, None, function, *task): number for number, task in enumerate(tasks)}
        for future in as_completed(numbers):
            yield numbers[future], future.result()
    except BrokenProcessPool:
        if not is_forked and not started.is_set() and (script := _script()):
            raise ComputationError(
                f"the workers could not start, since each runs {script} again; put the script's work under "
                '`if __name__ == "__main__":`, or give workers=1'
            ) from None
        raise ComputationError("a worker process was killed, perhaps for want of memory") from None
    except BaseException:
        for process in list(pool._processes.values()):  # or a long chunk would hold up the exit
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def on_cluster(
    function: Callable[..., _Outcome], tasks: Tasks, address: Node
) -> Generator[tuple[int, _Outcome], None, None]:
    """A task whose worker dies is run again by the scheduler."""
    try:
        import distributed
    except ImportError:
        address.fail('a cluster needs the cluster extra: pip install ".[cluster]" in fishsim\'s folder')
    dask: Any = distributed
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address.text(), timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, AssertionError) as error:
        reason = str(error).partition("\n")[0]
        address.fail(f"cannot reach a Dask scheduler at {address.value}: {reason or 'no answer'}")
    try:
        numbers = {
            client.submit(_task, release(), function, *task, pure=False): number for number, task in enumerate(tasks)
        }
        staffed = time.monotonic()
        while numbers:
            with suppress(TimeoutError), client.as_current():
                dask.wait(list(numbers), timeout=1, return_when="FIRST_COMPLETED")
            for future in [future for future in numbers if future.done()]:
                yield numbers.pop(future), future.result()
            if client.nthreads():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > _WORKERLESS_SECONDS:
                raise ComputationError(f"the cluster has had no workers for {_WORKERLESS_SECONDS} seconds")
    except ComputationError:
        raise
    except Exception as error:  # whatever the workers or the connection raised
        hint = "each worker needs this release of fishsim"
        raise ComputationError(f"the cluster could not finish ({type(error).__name__}: {error}); {hint}") from None
    finally:
        with suppress(Exception):
            client.close(timeout=_CONNECT_SECONDS)
