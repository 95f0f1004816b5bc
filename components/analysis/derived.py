"""What a server keeps in memory between the frames of a drag. It comes from visitors' data, so it does not stay."""

from collections.abc import Callable
from functools import lru_cache
from typing import ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

KEPT = 8  # results of each function

_clears: list[Callable[[], None]] = []


def derived(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    cached = lru_cache(KEPT)(function)
    _clears.append(cached.cache_clear)
    return cast(Callable[Arguments, Result], cached)


def forget_derived() -> None:
    for clear in _clears:
        clear()
