"""Running DuckDB's work on a few files at once, while the caller's thread keeps Django to itself."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from billing.usage.store.engine import Engine

T = TypeVar("T")

FILES_AT_ONCE = 2  # While one file is planned or waits for the disk, the other uses the processor.


@dataclass(frozen=True)
class _Started:
    db: Engine
    result: Future[Any]
    then: Callable[[Any], None]
    report: Callable[[int], None]


class BackgroundWork:
    """Work on other threads. It is all finished when the `with` block ends, or stopped if that raised."""

    def __init__(self, db: Engine) -> None:
        self._db = db
        self._pool = ThreadPoolExecutor(FILES_AT_ONCE)
        self._started: deque[_Started] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        try:
            while self._started and not error:
                self._finish_oldest()
        finally:
            self._stop()

    def start(
        self, work: Callable[[Engine], T], *, then: Callable[[T], None], report: Callable[[int], None]
    ) -> None:
        """`work` runs on another thread. `then` and `report` run on this one, in the order of starting."""
        db = self._db.cursor()
        db.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false")
        db.execute("SET progress_bar_time = 0")
        self._started.append(_Started(db, self._pool.submit(work, db), then, report))
        if len(self._started) > FILES_AT_ONCE:
            self._finish_oldest()

    def _finish_oldest(self) -> None:
        oldest = self._started[0]
        percent = 0
        oldest.report(percent)
        while not wait([oldest.result], timeout=1).done:
            # The work is several queries, and each starts again from zero.
            percent = max(int(oldest.db.query_progress()), percent)
            oldest.report(percent)
        self._started.popleft().db.close()
        oldest.then(oldest.result.result())

    def _stop(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        for started in self._started:
            while not started.result.done():  # An interrupt between two queries is lost.
                started.db.interrupt()
                wait([started.result], timeout=0.1)
            started.db.close()
