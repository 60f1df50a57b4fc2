"""A priority queue whose members can change their rank, or leave."""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Any, Generic, TypeVar

K = TypeVar("K")
Rank = tuple[Any, ...]


class Queue(Generic[K]):
    """`rank` gives None for a key that has left. Whoever changes a key's rank adds the key again."""

    def __init__(self, rank: Callable[[K], Rank | None]) -> None:
        self._rank = rank
        self._heap: list[tuple[Rank, K]] = []

    def add(self, key: K) -> None:
        if (rank := self._rank(key)) is not None:
            heappush(self._heap, (rank, key))

    def first(self) -> K | None:
        while self._heap:
            rank, key = self._heap[0]
            if rank == self._rank(key):
                return key
            heappop(self._heap)
        return None
