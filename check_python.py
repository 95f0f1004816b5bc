"""Says in a sentence if this Python cannot install the requirements. It must run on old Pythons too."""

import platform
import sys

# The Pythons 3.x for which numba and h5py both have wheels. `make platforms` checks them by resolver.
USUAL = (11, 14)
EXCEPTIONS = {("darwin", "x86_64"): (11, 13), ("win32", "arm64"): (12, 14)}


def objection(system: str, machine: str, version: "tuple[int, ...]") -> str:
    oldest, newest = EXCEPTIONS.get((system, machine.lower()), USUAL)
    if (3, oldest) <= version[:2] <= (3, newest):
        return ""
    return (
        f"On this computer the dashboard needs Python 3.{oldest} to 3.{newest}, and this is {version[0]}.{version[1]}: "
        f"choose another, as in `make run PYTHON=python3.{newest}` or `py -3.{newest}`."
    )


if __name__ == "__main__":
    sys.exit(objection(sys.platform, platform.machine(), sys.version_info[:2]) or 0)
