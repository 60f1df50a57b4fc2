"""Running DuckDB's work on a few files at once, while the caller's thread keeps Django to itself."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from billing.usage.store.engine import Engine

T = TypeVar("T")

WIDTH = 2  # enough that one file's planning and waiting are filled with another's work


@dataclass(frozen=True)
class _Begun:
    db: Engine
    result: Future[Any]
    then: Callable[[Any], None]
    report: Callable[[int], None]


class Lanes:
    """When its block ends, all work is finished, or else stopped."""

    def __init__(self, db: Engine) -> None:
        self._db = db
        self._pool = ThreadPoolExecutor(WIDTH)
        self._begun: deque[_Begun] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        try:
            while self._begun and not error:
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
        self._begun.append(_Begun(db, self._pool.submit(work, db), then, report))
        if len(self._begun) > WIDTH:
            self._finish_oldest()

    def _finish_oldest(self) -> None:
        oldest = self._begun[0]
        percent = 0
        oldest.report(percent)
        while not wait([oldest.result], timeout=1).done:
            oldest.report(percent := max(int(oldest.db.query_progress()), percent))  # of several queries
        self._begun.popleft().db.close()
        oldest.then(oldest.result.result())

    def _stop(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        for begun in self._begun:
            while not begun.result.done():  # An interrupt between two queries is lost.
                begun.db.interrupt()
                wait([begun.result], timeout=0.1)
            begun.db.close()
