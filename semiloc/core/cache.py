"""A bounded cache that threads can share."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from cachetools import LRUCache

Value = TypeVar("Value")


class BoundedCache(Generic[Value]):
    """Keeps the most recently used values until their weights add up to `capacity`."""

    def __init__(self, capacity: float, weigh: Callable[[Value], float] = lambda _: 1) -> None:
        # A value that is too heavy counts as filling the cache, and so is kept alone.
        self._entries = LRUCache[Hashable, Value](capacity, lambda v: min(weigh(v), capacity))
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._entries)

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            return self._entries.get(key)

    def put(self, key: Hashable, value: Value) -> None:
        with self._lock:
            self._entries.pop(key, None)  # or its old weight would push others out
            self._entries[key] = value

    def fetch(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Return the cached value, computing it (outside the lock) on a miss."""
        value = self.get(key)
        if value is None:
            value = compute()
            self.put(key, value)
        return value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
