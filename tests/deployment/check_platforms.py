"""The requirements have wheels wherever check_python.py lets an install begin.

`make platforms` runs this. It is apart from `make test` because it asks the package index for minutes.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from check_python import objection

from ..servers import ROOT

PLATFORMS = {
    "x86_64-pc-windows-msvc": ("win32", "AMD64"),
    "aarch64-pc-windows-msvc": ("win32", "ARM64"),
    "x86_64-apple-darwin": ("darwin", "x86_64"),
    "aarch64-apple-darwin": ("darwin", "arm64"),
    "x86_64-manylinux_2_28": ("linux", "x86_64"),
    "aarch64-manylinux_2_28": ("linux", "aarch64"),
}


def resolve(platform, minor, *options):
    command = [sys.executable, "-m", "uv", "pip", "compile", "requirements.txt", "--no-header", "--no-annotate"]
    command += ["--python-platform", platform, "--python-version", f"3.{minor}", *options]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_newest_versions_are_ones_with_wheels(platform):
    allowed = [minor for minor in range(8, 20) if not objection(*PLATFORMS[platform], (3, minor))]
    assert len(allowed) >= 3
    with ThreadPoolExecutor(4) as pool:
        newest = pool.map(lambda minor: resolve(platform, minor), allowed)
        built = pool.map(lambda minor: resolve(platform, minor, "--only-binary", ":all:"), allowed)
        assert list(newest) == list(built)
