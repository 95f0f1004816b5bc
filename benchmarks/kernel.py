"""How well the inner loop uses the processor."""

import os
import re
from collections.abc import Iterator
from functools import partial
from unittest import mock

import numpy as np
from threadpoolctl import threadpool_limits

import floquet_core as fc
from floquet_core.kernels import compiler, magnus, threads

from .core import reference_map
from .measure import Row, best_times


class Counted:
    """A stand-in for a number, which counts the arithmetic done with it."""

    operations = 0

    def _count(self, _: object) -> "Counted":
        Counted.operations += 1
        return self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _count


def _vectorisation() -> Row:
    fresh = compiler.inlined(magnus._phases.py_func)  # numba shows no assembly for what it loaded from disk
    with mock.patch.object(magnus, "_phases", fresh):
        magnus.floquet_phases(*np.ones((3, 1)), 1.0, np.empty(1))
    blocks = re.split(r"^\.?LBB\w+:", fresh.inspect_asm(fresh.signatures[0]), flags=re.MULTILINE)
    arithmetic = partial(re.findall, r"\bv?(?:fn?m(?:add|sub)\d+|mul|add|sub)([ps])d\s.*%([xyz]mm)")
    loop = arithmetic(max(blocks, key=lambda block: len(arithmetic(block))))
    packed = [register for kind, register in loop if kind == "p"]
    detail = f"{len(loop)} instructions, on {', '.join(sorted(set(packed)))} registers"
    return Row("Vector share of the inner loop's arithmetic", 100 * len(packed) / max(1, len(loop)), "%", detail=detail)


def _share_of_peak() -> Row:
    """The peak is that of a large matrix product on one core."""
    Counted.operations, any_number = 0, Counted()
    magnus._advance.py_func((any_number,) * 4, any_number, (any_number,) * 4)
    points, steps, matrix = 640, 4096, np.ones((1500, 1500))
    terms = np.ones((3, points))
    fineness = (steps - 1) / magnus.steps_needed(1, 1, 1)  # just below a rung of the ladder
    with threadpool_limits(1):
        ours, peak = best_times(
            partial(magnus.floquet_phases, *terms, fineness, np.empty(points)), partial(np.dot, matrix, matrix)
        )
    ours, peak = Counted.operations * points * steps / ours / 1e9, 2 * len(matrix) ** 3 / peak / 1e9
    return Row("Share of one core's peak rate", 100 * ours / peak, "%", detail=f"{ours:.0f} of {peak:.0f} GFLOP/s")


def _gaps_on(cores: list[int], plane: fc.DoubleDot) -> None:
    os.sched_setaffinity(0, cores)
    threads.available_cores.cache_clear()
    fc.gaps(plane)


def rows() -> Iterator[Row]:
    yield _vectorisation()
    yield _share_of_peak()
    cores = sorted(os.sched_getaffinity(0))
    planes = {"reference map": reference_map(), "1000 × 1000 map": reference_map(1000, 1000)}
    planes["slow drive, Ω from 0.05 to 0.3"] = reference_map().replace(omega=np.linspace(0.05, 0.3, 200))
    for name, plane in planes.items():
        two, one = best_times(partial(_gaps_on, cores[:2], plane), partial(_gaps_on, cores[:1], plane))
        yield Row(f"Gain from the second core, {name}", one / two, "×")
    _gaps_on(cores, fc.DoubleDot())
