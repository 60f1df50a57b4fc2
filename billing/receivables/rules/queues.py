"""A priority queue whose members can change their rank, or leave."""

from collections.abc import Callable, Hashable
from heapq import heappop, heappush
from typing import Any, Generic, TypeVar

K = TypeVar("K", bound=Hashable)
Rank = tuple[Any, ...]


class Queue(Generic[K]):
    """`rank` gives None for a key that has left. Whoever changes a key's rank adds the key again."""

    def __init__(self, rank: Callable[[K], Rank | None]) -> None:
        self._rank = rank
        self._heap: list[tuple[Rank, K]] = []
        self._in_heap: set[tuple[Rank, K]] = set()

    def add(self, key: K) -> None:
        rank = self._rank(key)
        if rank is not None and (rank, key) not in self._in_heap:
            self._in_heap.add((rank, key))
            heappush(self._heap, (rank, key))

    def first(self) -> K | None:
        while self._heap:
            rank, key = self._heap[0]
            if rank == self._rank(key):
                return key
            self._in_heap.remove(heappop(self._heap))
        return None
