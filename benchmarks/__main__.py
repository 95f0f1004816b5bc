"""Prints one Markdown table for each part, and ends with status 1 if a target is missed."""

import argparse
import importlib
import platform
import re
import sys
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from floquet_core.kernels.threads import available_cores

# A part is a module with a function `rows`.
PARTS = sorted(file.stem for file in Path(__file__).parent.glob("[a-z]*.py") if "def rows(" in file.read_text())


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")

    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    versions = ", ".join(f"{name} {version(name)}" for name in ("numba", "qutip", "dynamiqs") if find_spec(name))
    print(f"{processor[1] if processor else platform.machine()}, {available_cores()} cores; {versions}")
    missed = False
    for part in parts:
        print(f"\n| {part} | measured | target |\n|---|---|---|")
        for row in importlib.import_module(f"benchmarks.{part}").rows():
            print(row, flush=True)
            missed |= not row.met
    sys.exit(missed)


main()
