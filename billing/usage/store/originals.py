"""Keeping a copy of a user's file, just as it was read."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Self
from uuid import uuid4

from accesstariff.core.tables.unpacking import MB
from billing.usage.store.folders import uncache


class Changed(Exception):
    """A file changed between its reading and its copying."""


class Originals:
    """Copies files in the background while they are read, or with `copy_first`, before they are read.

    Leaving its `with` block raises `Changed` if a file was written to meanwhile.
    """

    def __init__(self, scratch: Path, *, copy_first: bool) -> None:
        self._scratch = scratch
        self._copy_first = copy_first
        self._pool = ThreadPoolExecutor(1)
        self._stopped = Event()
        self._copies: dict[Path, Future[Path]] = {}
        self._stamps: dict[Path, tuple[int, ...]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self._stopped.set()
        self._pool.shutdown(cancel_futures=True)
        if not error or issubclass(error, Exception):  # A change may be what caused the error.
            for readable in self._stamps:
                self._check(readable)

    def add(self, path: Path) -> Path:
        """Begin to copy the file. Returns where to read it, under a name that DuckDB takes for no pattern."""
        link = self._scratch / uuid4().hex
        copy = self._scratch / uuid4().hex
        if not self._copy_first:
            with suppress(OSError):  # Not every system has links.
                link.symlink_to(path.absolute())
                self._stamps[link] = _stamp(link)
        copying = self._pool.submit(self._copy, path, copy)
        readable = link if link in self._stamps else copying.result()
        self._copies[readable] = copying
        return readable

    def copy_of(self, readable: Path) -> Path:
        """Ask when all of the file has been read."""
        copy = self._copies[readable].result()
        if readable in self._stamps:
            self._check(readable)
            del self._stamps[readable]
        return copy

    def _check(self, link: Path) -> None:
        if _stamp(link) != self._stamps[link]:
            raise Changed

    def _copy(self, path: Path, copy: Path) -> Path:
        with path.open("rb") as source, copy.open("wb") as target:
            while not self._stopped.is_set():
                chunk = source.read(MB)
                if not chunk:
                    break
                target.write(chunk)
                if target.tell() % (32 * MB) == 0:  # Reusing memory is cheaper than finding more.
                    uncache(copy)
        return copy


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
