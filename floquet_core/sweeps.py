"""Labelled scans over any fields, in memory or on Dask."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, ParameterError, one_of, real_array, real_vector
from .dots.sectors import MAX_RATIO
from .model import FIELDS, DoubleDot, require_point, require_ratio
from .spectrum import gaps
from .version import __version__

if TYPE_CHECKING:
    import xarray

BLOCK = 2**17  # points between two updates of the progress bar
MAX_POINTS = 200_000_000  # in memory: 3.2 GB


def sweep(
    dots: DoubleDot,
    *,
    chunks: int | str | Mapping[str, int] | None = None,
    progress: bool = True,
    **axes: ArrayLike,
) -> "xarray.Dataset":
    """`gap_zero` and `gap_pi` on the grid of the given fields, with dimensions in the order given.

    A field given as one number is set, not swept. The fixed fields are in the attributes. A run that
    takes over a second shows a bar, unless `progress` is false. With `chunks` (a size, a size for each
    field, or "auto") the result is lazy and runs on Dask; without, it may have 200 million points.
    Energies go up to 10,000 Ω.

    >>> dict(sweep(DoubleDot(), omega=[2, 3, 4], amplitude=[0, 1]).sizes)
    {'omega': 3, 'amplitude': 2}
    """
    import xarray  # slow to import

    require_point(dots.replace(**dict.fromkeys(axes, 1.0)) if isinstance(dots, DoubleDot) else dots)
    coords = {name: real_vector(name, values) for name, values in axes.items() if real_array(name, values).ndim}
    if not coords or not all(len(values) for values in coords.values()):
        raise ParameterError("sweep needs one or more values for each field that it scans, such as omega=[1, 2, 3]")
    dots = dots.replace(**{name: coords[name][0] if name in coords else value for name, value in axes.items()})
    # The corners of the grid are its extremes, so a lazy scan is refused now and not on a worker.
    extremes = np.ix_(*([values.min(), values.max()] for values in coords.values()))
    require_ratio(dots.replace(**dict(zip(coords, extremes, strict=True))), MAX_RATIO)

    both = _in_memory(dots, coords, progress) if chunks is None else _lazy(dots, coords, chunks)
    names = {"gap_zero": "distance from a 0 mode", "gap_pi": "distance from a pi mode"}
    return xarray.Dataset(
        {name: (list(coords), both[i], {"units": "rad", "long_name": names[name]}) for i, name in enumerate(names)},
        coords={name: values.copy() for name, values in coords.items()},
        attrs={name: getattr(dots, name) for name in FIELDS if name not in coords} | {"version": __version__},
    )


def _in_memory(dots: DoubleDot, coords: dict[str, Array], progress: bool) -> Array:
    from tqdm.auto import tqdm

    shape = tuple(map(len, coords.values()))
    count = math.prod(shape)
    if count > MAX_POINTS:
        raise ParameterError(f"the sweep has {count:,} points, and {MAX_POINTS:,} fit in memory: pass chunks='auto'")
    both = np.empty((2, count))
    with tqdm(total=count, delay=1, unit="point", unit_scale=True, disable=not progress) as bar:
        for start in range(0, count, BLOCK):
            indices = np.unravel_index(np.arange(start, min(start + BLOCK, count)), shape)
            block = {name: values[index] for (name, values), index in zip(coords.items(), indices, strict=True)}
            both[:, start : start + BLOCK] = gaps(dots.replace(**block))
            bar.update(len(indices[0]))
    return both.reshape(2, *shape)


def _lazy(dots: DoubleDot, coords: dict[str, Array], chunks: int | str | Mapping[str, int]) -> Any:
    try:
        import dask.array
    except ImportError:
        raise ImportError('chunks= needs Dask: in the project\'s folder, run pip install ".[dask]"') from None

    if isinstance(chunks, Mapping):
        for name in chunks:
            one_of("a key of chunks", name, list(coords))
    sizes = tuple(chunks.get(name, -1) if isinstance(chunks, Mapping) else chunks for name in coords)
    if not all(size in ("auto", -1) or (isinstance(size, int | np.integer) and size > 0) for size in sizes):
        raise ParameterError(f"chunks must be a positive size, a size for each field, or 'auto', not {chunks!r}")
    shape = tuple(map(len, coords.values()))
    blocks = dask.array.core.normalize_chunks(sizes, shape, limit=2**23, dtype=float)
    indexed = [
        item
        for axis, values in enumerate(coords.values())
        for item in (dask.array.from_array(values, (blocks[axis],)), (axis + 1,))
    ]
    return dask.array.blockwise(
        _block,
        tuple(range(len(shape) + 1)),
        *indexed,
        new_axes={0: 2},
        align_arrays=False,  # each input has an axis of its own
        dtype=float,
        meta=np.empty((0,) * (len(shape) + 1)),
        dots=dots,
        names=tuple(coords),
    )


def _block(*values: Array, dots: DoubleDot, names: tuple[str, ...]) -> Array:
    return np.stack(gaps(dots.replace(**dict(zip(names, np.ix_(*values), strict=True)))))
