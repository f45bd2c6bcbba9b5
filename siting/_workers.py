"""Run tiles side by side, a bounded number at a time, and hand them back in order."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_MOST_BY_DEFAULT = 16  # each holds a tile's arrays, and Python's own share of the work does not divide


def default_workers(remote_threads: int = 0) -> int:
    """Return the number of cores that this process may use; with a cluster, enough threads to keep its own fed."""
    if remote_threads:
        return min(2 * remote_threads + 2, 128)
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, _MOST_BY_DEFAULT)


def in_order(work: Callable[[T], R], items: Iterable[T], workers: int) -> Generator[R, None, None]:
    """Map in threads. A fixed order makes sums the same to the last bit for any number of workers."""
    pool = ThreadPoolExecutor(workers, "siting")
    running: deque[Future[R]] = deque()
    try:
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) >= 4 * workers:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
