import shutil
import socket
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from ..servers import ROOT, Dashboard, free_port, get

SOURCES = ("pyproject.toml", "requirements.txt", "README.md", "app.py", "floquet_core", "components", "assets", "tests")


def run(*command, **options):
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(need, tmp_path_factory):
    """The working files in a repository of their own, so that uncommitted changes are tested too."""
    need("git")
    folder = tmp_path_factory.mktemp("repository")
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, folder)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "test", cwd=folder)
    return folder


def install(source, folder):
    """A new environment with the project. It borrows the dependencies of this one, to save their download."""
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    python = folder / "bin" / "python"
    packages = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip()
    Path(packages, "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(python, "-m", "pip", "install", "--no-deps", source)
    return folder / "bin"


def shipped(repository):
    """Every file of the two packages, by the name that it has once installed."""
    homes = {"floquet_core": "floquet_core", "components": "floquet_dashboard", "assets": "floquet_dashboard/assets"}
    files = (name.split("/", 1) for name in run("git", "ls-files", *homes, cwd=repository).split())
    return {f"{homes[folder]}/{rest}" for folder, rest in files}


def test_a_wheel_adds_two_names_and_serves_the_page(repository, tmp_path, visit):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, repository)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == shipped(repository)

    port, programs = free_port(), install(wheel, tmp_path / "environment")
    with Dashboard([programs / "floquet-dashboard", "--no-browser", "--port", port], port, cwd=tmp_path) as server:
        assert "Compiling" in server.log()
        visitor = visit(server.url)
        assert visitor.text("#readout-gap-pi") == "0.2132"
        assert visitor.page.eval_on_selector("#app", "app => getComputedStyle(app).display") == "grid"
        assert "Two driven dots" in visitor.click("#tab-model").page.text_content("main:has(h3)")
        visitor.page.close()  # before its server
        assert b"def gap_map" in get(f"{server.url}export/map.py")


def test_a_git_url_installs(repository, tmp_path):
    programs = install(f"git+{repository.as_uri()}", tmp_path / "environment")
    script = "import floquet_core as fc; print(fc.__file__, round(fc.gaps(fc.DoubleDot()).pi, 4))"
    file, gap = run(programs / "python", "-c", script, cwd=tmp_path).split()
    assert (Path(file).is_relative_to(tmp_path), gap) == (True, "0.2132")
    assert [name for name in shipped(repository) if not (Path(file).parents[1] / name).exists()] == []
    assert "--no-browser" in run(programs / "floquet-dashboard", "--help", cwd=tmp_path)


def test_a_port_in_use_gets_a_sentence():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = subprocess.run([sys.executable, "app.py", "--port", str(port)], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith(f"Port {port} is in use.")


@pytest.mark.parametrize(
    ("module", "later"),
    [("floquet_core", ["dash", "flask", "plotly", "xarray", "matplotlib"]), ("app", ["matplotlib", "xarray"])],
)
def test_imports_stay_lean(module, later):
    loaded = run(sys.executable, "-c", f"import sys, {module}; print(*sys.modules)", cwd=ROOT).split()
    assert not set(later) & set(loaded)


@pytest.mark.skipif(sys.platform != "linux", reason="NOT TESTED: hadolint is installed on Linux only")
def test_the_dockerfile_lints():
    assert run(Path(sys.executable).with_name("hadolint"), ROOT / "Dockerfile") == ""
