"""How kernels are compiled, and kept on disk."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.registry import cpu_target

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds only. Reordering would make a result depend on the width of the vector unit.
_OPTIONS: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True, "fastmath": {"contract"}, "error_model": "numpy"}
_caches: dict[str, "_ForgivingCache"] = {}


class _ForgivingCache(FunctionCache):
    """numba's disk cache, but a damaged file or a full disk only means compiling again."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # saving reads the index first, which may be damaged and read-only
            super().save_overload(sig, data)

    def holds(self, processor: object) -> bool:
        with suppress(Exception):
            return any(key[1] == processor for key in self._cache_file._load_index())
        return False


def kernel(function: Function) -> Function:
    """Compile on first use, without the GIL, and keep the result on disk where that is possible.

    numba notices changes to the kernel's own file only, so keep what it inlines in that file.
    """
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # numba found no writable folder
        dispatcher._cache = _caches[f"{function.__module__}.{function.__name__}"] = _ForgivingCache(function)
    return cast(Function, dispatcher)


def routine(function: Function) -> Function:
    """A part of kernels that is compiled once, and that LLVM then inlines. It compiles faster than `inlined`."""
    options: dict[str, Any] = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """A part of a kernel. A real call would keep the loop around it from being vectorised."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def uncompiled_kernels() -> list[str]:
    """The kernels that could be on disk for this processor, and are not."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    return [name for name, cache in _caches.items() if not cache.holds(processor)]
