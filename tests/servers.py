"""Real processes on loopback, for the tests and the benchmarks. Each is stopped by its own id."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).parent.parent
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{condition} stayed false for {seconds} s")
        time.sleep(0.02)
    return result


def get(url, **headers):
    with DIRECT.open(urllib.request.Request(url, headers=headers), timeout=120) as response:
        return response.read()


class Service:
    """A program that listens on `port`. It can be stopped and started again."""

    def __init__(self, command, port, cwd=ROOT, **settings):
        self.command, self.port, self.cwd = [str(part) for part in command], port, cwd
        self.environment = {
            key: value for key, value in os.environ.items() if not key.startswith("FLOQUET_")
        } | settings
        self.url = f"http://127.0.0.1:{port}/"
        self.process = None

    def __enter__(self):
        self.output = tempfile.TemporaryFile("a+")
        return self.start()

    def __exit__(self, *_):
        self.kill()
        self.output.close()

    def start(self):
        self.process = subprocess.Popen(
            self.command, cwd=self.cwd, env=self.environment, stdout=self.output, stderr=self.output, process_group=0
        )
        try:
            wait_until(self._ready, 180)
        except BaseException:
            self.kill()
            raise
        return self

    def kill(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)  # with its workers
            self.process.wait()

    def log(self):
        self.output.seek(0)
        return self.output.read()

    def _ready(self):
        assert self.process.poll() is None, self.log()
        with suppress(OSError):
            return self.answers()

    def answers(self):
        socket.create_connection(("127.0.0.1", self.port), 1).close()
        return True


class Dashboard(Service):
    def answers(self):
        return get(f"{self.url}healthz")


def waitress(cwd=ROOT, **settings):
    port = free_port()
    return Dashboard([sys.executable, "app.py", "--no-browser", "--port", port], port, cwd, **settings)


def gunicorn(**settings):
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "-c", "python:components.gunicorn_config", "-b", f"127.0.0.1:{port}"]
    return Dashboard(command, port, **settings)


def redis_server():
    port = free_port()
    service = Service(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""], port)
    service.url = f"redis://127.0.0.1:{port}/0"
    return service
