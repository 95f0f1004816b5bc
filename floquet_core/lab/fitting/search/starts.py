"""Where descents begin: at random around the features, and at the look-alikes of a good set of values."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ....checks import Array
from ..parameters import (
    COLUMN,
    COUPLINGS,
    PARAMETERS,
    PICKUPS,
    TYPICAL,
    WIDTHS,
    as_row,
    columns,
    named,
    natural_scales,
    wrapped,
)
from .features import Features

ENERGY_PER_WIDTH = 35  # in a usual scan
STRONGEST_DRIVE = 25  # A0/Ω
SCALED = (*COUPLINGS, *WIDTHS, "lever1", "lever2", "bias_offset", "interaction")


@dataclass(frozen=True)
class Starts:
    features: Features
    fixed: dict[str, float]
    start: dict[str, float]
    free: frozenset[str]

    @property
    def energy(self) -> float:
        """How far the lines reach, in µeV. Without an axis of energy, any value that the user knows sets the scale."""
        known, extents = self.start | self.fixed, self.features.extents
        guesses = [self.features.energy, *(4 * known.get(name, 0) for name in COUPLINGS)]
        guesses += [1000 * known.get(f"lever{dot}", 0) * extents.get(f"gate{dot}", 0) for dot in "12"]
        guesses += [ENERGY_PER_WIDTH * known.get(name, 0) for name in reversed(WIDTHS)]
        return next((guess for guess in guesses if guess), ENERGY_PER_WIDTH * TYPICAL["temperature"])

    def guess(self) -> Array:
        """The middle of the draws."""
        features, energy = self.features, self.energy
        values = dict.fromkeys(COUPLINGS, energy / 5) | dict.fromkeys(PICKUPS, features.pickup)
        values |= dict.fromkeys(WIDTHS, features.width or energy / ENERGY_PER_WIDTH)
        for dot in "12":
            gate = f"gate{dot}"
            if gate in features.extents:
                values[f"lever{dot}"] = energy / (1000 * features.extents[gate])
            values[f"offset{dot}"] = (features.centres.get(gate) or features.held.get(gate) or [0.0])[0]
        return as_row(values | self.fixed)

    def bounded(self, table: Array) -> Array:
        """With the fixed values, and within limits that no device shown by these scans could pass."""
        guess, energy = self.guess(), self.energy
        low, high = np.full(len(COLUMN), -np.inf), np.full(len(COLUMN), np.inf)
        for names, least, most in (
            (COUPLINGS, 1e-4, 5),
            (WIDTHS, 1e-4, 0.5),
            (("bias_offset", "interaction"), -5, 5),
            (PICKUPS, 0, STRONGEST_DRIVE * self.features.pickup / energy),
        ):
            low[columns(names)], high[columns(names)] = least * energy, most * energy
        levers = columns(("lever1", "lever2"))
        low[levers], high[levers] = 1e-4 * guess[levers], 300 * guess[levers]
        table = np.where([name in self.free for name in PARAMETERS], np.clip(table, low, high), guess)
        table[..., COLUMN["phase_offset"]] = wrapped(table[..., COLUMN["phase_offset"]])
        return table

    def drawn(self, count: int, random: np.random.Generator) -> Array:
        """Random rows. A quarter of them keep the user's start, and all have the same widths."""
        table, features, energy = np.tile(self.guess(), (count, 1)), self.features, self.energy
        v = named(table)

        def factors(low: float, high: float) -> Array:
            return np.exp(random.uniform(np.log(low), np.log(high), count))

        def keep_known() -> None:
            for name, value in self.start.items():
                v[name][: count // 4] = v[name][0] if name in WIDTHS else value
            table[:] = self.bounded(table)

        for name in COUPLINGS:
            v[name][:] = energy * factors(0.04, 0.7)
        size = v["hopping"] + v["pairing"]
        v["interaction"][:] = size * random.normal(0.2, 0.4, count)
        centres = random.choice([*features.centres.get("bias", []), 0.0], count)
        v["bias_offset"][:] = centres + 0.015 * energy * random.normal(size=count)
        strength = features.pickup * factors(0.15, 6)
        for name in PICKUPS:
            v[name][:] = strength * factors(0.5, 1.5) * np.where(random.random(count) < 0.1, 0.2, 1)
        v["phase_offset"][:] = random.uniform(-180, 180, count)
        for dot in "12":
            if f"gate{dot}" in features.extents or len(set(features.held.get(f"gate{dot}", []))) > 1:
                v[f"lever{dot}"] *= factors(0.3, 4)
        keep_known()
        for dot in "12":
            seen = features.centres.get(f"gate{dot}")
            misses = size * random.choice([0.03, 0.1, 0.3, 1.5] if seen else [0.1, 0.5, 1.5], count)
            level = misses * random.normal(size=count) + v["interaction"] / 2  # the centre lies at μ = −U/2
            centres = random.choice(seen or features.held.get(f"gate{dot}", [0.0]), count)
            v[f"offset{dot}"][:] = centres - level / (1000 * v[f"lever{dot}"] + 1e-300)
        keep_known()
        return table

    def varied(self, parents: Array, names: Collection[str], count: int, random: np.random.Generator) -> Array:
        """Copies of `parents` in which some of `names` are shaken or drawn anew, or all energies are scaled."""
        table = parents[random.integers(len(parents), size=count)]
        if set(COUPLINGS) <= set(names):
            scales = np.exp(random.normal(0, 0.5, count) * (random.random(count) < 0.4))
            table[:, columns(set(SCALED) & set(names))] *= scales[:, None]
        shaken = table + 0.25 * natural_scales(table) * random.normal(size=table.shape)
        choice = random.random(table.shape) + 10 * ~np.isin(np.arange(len(COLUMN)), columns(names))
        return self.bounded(np.select([choice < 0.2, choice < 0.45], [self.drawn(count, random), shaken], table))

    def look_alikes(self, row: Array) -> Array:
        """Values that give the same lines as `row`, or nearly. Only the lines' heights or another scan can tell."""
        v = {name: float(value) for name, value in named(row).items()}

        def swapped(first: str, second: str) -> dict[str, float]:
            return {first: v[second], second: v[first]}

        def reflected(dot: str, about: float = 0.0) -> dict[str, float]:
            """The level's sign is changed where its gate was held."""
            gate = np.mean(self.features.held.get(f"gate{dot}", v[f"offset{dot}"]))
            return {f"offset{dot}": 2 * gate - v[f"offset{dot}"] - about / (1000 * v[f"lever{dot}"] + 1e-300)}

        turn, u = {"phase_offset": v["phase_offset"] + 180}, v["interaction"]
        changes = [swapped(*COUPLINGS), swapped("gamma1", "gamma2")]
        for dot, other in ("12", "21"):  # holes for electrons on one dot
            shift = {f"offset{other}": v[f"offset{other}"] + u / (1000 * v[f"lever{other}"] + 1e-300)}
            changes.append(swapped(*COUPLINGS) | turn | reflected(dot) | shift | {"interaction": -u})
        changes.append(reflected("1", u) | reflected("2", u))
        changes += [reflected(dot, u) for dot in "12" if f"gate{dot}" not in self.features.centres]
        if self.features.phases:
            changes += [swapped(*PICKUPS), {"phase_offset": -2 * self.features.phases[0] - v["phase_offset"]}]
        return self.bounded(np.array([as_row(v | change) for change in changes]))
