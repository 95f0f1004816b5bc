"""The two systems: a driven double dot, and a chain that repeats it."""

import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import (
    Array,
    LabelledAxis,
    ParameterError,
    labelled_axes,
    one_of,
    real_array,
    require_same_axes,
    whole_number,
)

MAX_SITES = 200


def _by_value(value: ArrayLike) -> tuple[tuple[int, ...], bytes]:
    return np.shape(value), (np.asarray(value) + 0.0).tobytes()  # + 0.0 turns −0.0 into 0.0


def _least(value: Any) -> Any:
    return value if type(value) is float else value.min(initial=np.inf)


@dataclass(frozen=True, kw_only=True, eq=False)
class DoubleDot:
    """Two quantum dots, coupled through a superconductor and driven by their gates (ħ = 1).

        H(t) = μ1(t) n1 + μ2(t) n2 + U n1 n2 + (λ d1† d2 + Δ d1† d2† + h.c.)
        μ1(t) = μ1 + A0 cos(Ωt)        μ2(t) = μ2 + r A0 cos(Ωt + θ)

    `hopping` is λ, `pairing` Δ, `amplitude` A0, `amplitude_ratio` r, `interaction` U, and `theta` is
    in radians. Fields are numbers or arrays that broadcast. Any one energy unit will do, but the
    defaults, those of the paper's Fig. 3, are in units of Δ.

    >>> DoubleDot().replace(omega=[1, 2, 3], amplitude=[[0], [1]]).shape
    (2, 3)
    """

    mu1: Any = 0.0
    mu2: Any = 0.0
    hopping: Any = 0.8
    pairing: Any = 1.0
    amplitude: Any = 1.5
    amplitude_ratio: Any = 1.0
    omega: Any = 2.1
    theta: Any = 0.0
    interaction: Any = 0.0

    def __post_init__(self) -> None:
        shapes, labelled = {}, {}
        for name in FIELDS:
            value = getattr(self, name)
            if type(value) is not float or not math.isfinite(value):  # root finding makes many copies
                array = real_array(name, value)
                shapes[name] = array.shape
                if axes := labelled_axes(value):
                    labelled[name] = axes
                object.__setattr__(self, name, array if array.ndim else float(array))
        self._keep_labels(labelled)
        if _least(self.omega) <= 0:
            raise ParameterError(f"omega must be greater than 0, not {np.min(self.omega):g}")
        try:
            np.broadcast_shapes(*shapes.values())
        except ValueError:
            listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
            raise ParameterError(f"the shapes of the fields must broadcast, and these do not: {listed}") from None

    def _keep_labels(self, labelled: dict[str, tuple[LabelledAxis, ...]]) -> None:
        """The fields become plain arrays, but a later `replace` must still agree with the labels that they had."""
        if labelled:
            require_same_axes(labelled)
            object.__setattr__(self, "_labelled", labelled)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the fields broadcast: () for one point."""
        return np.broadcast(0, *(value for name in FIELDS if type(value := getattr(self, name)) is not float)).shape

    @property
    def period(self) -> Any:
        """T = 2π/Ω."""
        return 2 * np.pi / self.omega

    def replace(self, **fields: ArrayLike) -> "DoubleDot":
        """A copy with the given fields changed."""
        for name in fields:
            one_of("a field", name, FIELDS)
        copy = dataclasses.replace(self, **fields)
        kept = {name: axes for name, axes in getattr(self, "_labelled", {}).items() if name not in fields}
        copy._keep_labels(kept | getattr(copy, "_labelled", {}))
        return copy

    def _key(self) -> tuple[object, ...]:
        return tuple(_by_value(getattr(self, name)) for name in FIELDS)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DoubleDot) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


FIELDS = tuple(field.name for field in dataclasses.fields(DoubleDot))
ENERGIES = ("mu1", "mu2", "hopping", "pairing", "amplitude", "interaction")


@dataclass(frozen=True, eq=False)
class Chain:
    """From 2 to 200 dots in a row, which repeat dots 1 and 2 of `dots` (level and drive) in turn.

    Neighbours couple by λ d_j† d_{j+1} + Δ d_j† d_{j+1}† + h.c. `offsets`, of shape (..., sites),
    adds a static energy to each level; its leading axes broadcast with `dots`.

    >>> Chain(DoubleDot(omega=[2, 3]), 5).shape
    (2,)
    """

    dots: DoubleDot
    sites: int
    offsets: Any = None

    def __post_init__(self) -> None:
        require_dots(self.dots)
        object.__setattr__(self, "sites", whole_number("sites", self.sites, 2, MAX_SITES))
        if self.offsets is None:
            return
        offsets = real_array("offsets", self.offsets)
        if offsets.shape[-1:] != (self.sites,):
            raise ParameterError(f"offsets must hold {self.sites} energies, one a site, not shape {offsets.shape}")
        leading = [axis._replace(position=axis.position - 1) for axis in labelled_axes(self.offsets)[:-1]]
        require_same_axes({"dots": labelled_axes(self.dots), "offsets": leading})
        try:
            np.broadcast_shapes(offsets.shape[:-1], self.dots.shape)
        except ValueError:
            raise ParameterError(f"offsets {offsets.shape} must broadcast with dots {self.dots.shape}") from None
        object.__setattr__(self, "offsets", offsets)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the fields and the leading axes of `offsets` broadcast."""
        shape = self.dots.shape
        return shape if self.offsets is None else np.broadcast_shapes(shape, self.offsets.shape[:-1])

    def _key(self) -> tuple[object, ...]:
        return self.dots, _by_value(site_offsets(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Chain) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


def site_offsets(chain: Chain) -> Array:
    return np.zeros(chain.sites) if chain.offsets is None else np.asarray(chain.offsets)


def require_dots(dots: object) -> None:
    if not isinstance(dots, DoubleDot):
        raise ParameterError(f"dots must be a DoubleDot, not a {type(dots).__name__}")


def require_point(dots: DoubleDot) -> None:
    require_dots(dots)
    if dots.shape:
        arrays = ", ".join(name for name in FIELDS if np.ndim(getattr(dots, name)))
        raise ParameterError(f"this call takes one point: {arrays} must be one number, not an array")


def interacts(dots: DoubleDot) -> bool:
    """Whether U ≠ 0 at any point."""
    require_dots(dots)
    return dots.interaction != 0 if isinstance(dots.interaction, float) else bool(dots.interaction.any())


def require_no_interaction(dots: DoubleDot, method: str, way_out: str = "") -> None:
    """Refuse U ≠ 0 for a `method` that treats one quasiparticle at a time, such as "the S matrix"."""
    if interacts(dots):
        largest = np.ravel(dots.interaction)[np.argmax(np.abs(dots.interaction))]
        advice = f": {way_out}" if way_out else ""
        raise ParameterError(f"interaction must be 0 for {method}, not {largest:g}{advice}")


def require_ratio(dots: DoubleDot, limit: float, **others: ArrayLike) -> None:
    """Refuse dots whose largest energy, `others` included, exceeds `limit` × Ω: cost grows with that ratio."""
    require_dots(dots)
    slowest = _least(dots.omega)
    with np.errstate(over="ignore"):
        energies = {name: getattr(dots, name) for name in ENERGIES}
        energies["amplitude × amplitude_ratio"] = dots.amplitude * dots.amplitude_ratio
        for name, energy in (energies | others).items():
            if (abs(energy) if isinstance(energy, float) else np.abs(energy).max(initial=0)) <= limit * slowest:
                continue
            ratio = (np.abs(energy) / dots.omega).max(initial=0)
            if ratio > limit * (1 + 1e-12):
                raise ParameterError(
                    f"{name} is {ratio:.6g} times omega, and the limit is {limit:,g}: raise omega or lower {name}"
                )


def drives(dots: DoubleDot) -> tuple[Any, Any]:
    """The complex amplitudes z_j of the two gates: μj(t) = μj + Re(z_j e^{iΩt})."""
    return dots.amplitude + 0j, dots.amplitude * dots.amplitude_ratio * np.exp(1j * dots.theta)


def energy_bound(dots: DoubleDot, neighbours: int = 1) -> Any:
    """An upper bound on the quasiparticle energies at any instant."""
    levels = (abs(level) + abs(drive) for level, drive in zip((dots.mu1, dots.mu2), drives(dots), strict=True))
    hopping, pairing = abs(dots.hopping), abs(dots.pairing)
    couplings = hopping + pairing if neighbours == 1 else 2 * np.maximum(hopping, pairing)
    return reduce(np.maximum, levels) + (couplings + abs(dots.interaction))


def points(dots: DoubleDot) -> Iterator[DoubleDot]:
    """Each point of `dots`, in C order."""
    for values in np.broadcast(*(getattr(dots, name) for name in FIELDS)):
        yield DoubleDot(**dict(zip(FIELDS, values, strict=True)))


def cut(dots: DoubleDot, axis: int, part: slice) -> DoubleDot:
    """`dots` with a part of one axis. Fields that do not vary along it stay as they are."""
    trailing = len(dots.shape) - axis
    fields = {name: getattr(dots, name) for name in FIELDS}
    varying = [name for name, value in fields.items() if np.ndim(value) >= trailing and value.shape[-trailing] > 1]
    return dots.replace(**{name: fields[name][..., part, *[slice(None)] * (trailing - 1)] for name in varying})


def flat(shape: tuple[int, ...], *values: ArrayLike) -> list[Array]:
    """Each value broadcast to `shape`, as a fresh one-dimensional array for a kernel."""
    return [np.full(shape, value).ravel() for value in values]


def fold(energy: Any, omega: Any) -> Any:
    """The quasienergy in [−Ω/2, Ω/2] that equals `energy` modulo Ω."""
    return energy - omega * np.round(energy / omega)
