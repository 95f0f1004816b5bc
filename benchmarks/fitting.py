"""Fits of simulated devices without a guess: how often they and their errors are right, and how long they take.

`python -m benchmarks.fitting COUNT FIRST_SEED` tries other devices, and names each one that is missed.
"""

import argparse
import time
from collections.abc import Iterator

import numpy as np

import floquet_core as fc
from floquet_core.lab.fitting.examples import EXAMPLE_DEVICE, usual_scans
from floquet_core.lab.fitting.parameters import wrapped
from floquet_core.lab.fitting.units import energy_per_gigahertz

from .measure import Row, seconds

COUNT, FIRST_SEED = 100, 5000
RELATIVE = 0.02  # for energies, lever arms and pickups
ABSOLUTE = {"offset1": 0.01, "offset2": 0.01, "bias_offset": 0.2, "phase_offset": 2.0}  # mV, µV and degrees


def random_device(random):
    spans = {"hopping": (8, 40), "pairing": (8, 40), "gamma1": (1.5, 5), "gamma2": (1.5, 5), "temperature": (1.5, 4)}
    spans |= {"offset1": (-2000, 2000), "offset2": (-2000, 2000), "bias_offset": (-10, 10), "phase_offset": (-180, 180)}
    device = {name: random.uniform(*span) for name, span in spans.items()}
    device |= {f"lever{dot}": 0.04 * 12.5 ** random.random() for dot in "12"}
    pickup = 0.1 * 30 ** random.random()
    return device | {"pickup1": pickup, "pickup2": pickup * 2 ** random.uniform(-1, 1)}


def scans_of(device, random):
    """Four scans with noise, spikes and a missing end. Their windows are off centre, and run either way."""
    size, frequency = device["hopping"] + device["pairing"], random.uniform(8, 20)

    def window(centre, reach, points):
        middle, reach = centre + reach * random.uniform(-0.25, 0.25), reach * random.uniform(0.8, 1.4)
        return np.linspace(middle - reach, middle + reach, points)[:: random.choice([1, -1])]

    strongest = random.uniform(0.7, 2) * energy_per_gigahertz() * frequency / max(device["pickup1"], device["pickup2"])
    sweeps = {"bias": window(0, 2.6 * size, 101), "drive": np.linspace(0, strongest, 31), "phase": np.arange(36) * 10.0}
    held = {"frequency": frequency, "drive": 2 / 3 * strongest}
    for dot in "12":
        millivolts = size / (1000 * device[f"lever{dot}"])
        sweeps[f"gate{dot}"] = window(device[f"offset{dot}"], 2.6 * millivolts, 41)
        held[f"gate{dot}"] = device[f"offset{dot}"] + 0.15 * millivolts * random.normal()
    return usual_scans(device, sweeps, held, random, noise=random.uniform(0.004, 0.016))


def misses(result, device):
    """Fitted less true values."""
    found = {name: result.values[name] - value for name, value in device.items()}
    return found | {"phase_offset": wrapped(found["phase_offset"])}


def rows() -> Iterator[Row]:
    random = np.random.default_rng(0)
    scans = scans_of(EXAMPLE_DEVICE, random)
    fc.fit(scans)  # compiles
    yield Row("Two undriven scans", seconds(lambda: fc.fit(scans[:2])), "s", most=10)
    yield Row("Those and two driven scans", seconds(lambda: fc.fit(scans)), "s", most=30)
    yield from recovery(COUNT, FIRST_SEED)


def recovery(count, first_seed) -> Iterator[Row]:
    missed, covered, times = [], [], []
    for seed in range(first_seed, first_seed + count):
        random = np.random.default_rng(seed)
        device = random_device(random)
        scans, began = scans_of(device, random), time.perf_counter()
        result = fc.fit(scans)
        times.append(time.perf_counter() - began)
        off = misses(result, device)
        wrong = [name for name in device if abs(off[name]) > ABSOLUTE.get(name, RELATIVE * device[name])]
        if wrong := [*wrong, *result.undetermined]:
            missed.append(f"seed {seed}: {wrong[0]}")
        covered += [abs(off[name]) <= 2 * error for name, error in result.errors.items() if np.isfinite(error)]
    recovered = 100 * (1 - len(missed) / count)
    yield Row(f"Recovered, of {count} random devices", recovered, "%", least=95, detail="; ".join(missed))
    yield Row("True values within two errors", 100 * np.mean(covered), "%", least=93, most=98)
    yield Row("The slowest of those fits", max(times), "s", most=30, detail=f"median {np.median(times):.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.fitting", description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=COUNT)
    parser.add_argument("first_seed", type=int, nargs="?", default=FIRST_SEED)
    for row in recovery(**vars(parser.parse_args())):
        print(row, flush=True)
