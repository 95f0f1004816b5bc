"""Settings for a group server: gunicorn -c python:floquet_dashboard.gunicorn_config"""

import os
import sys
from typing import Any

from floquet_core._support import available_cores

from .server.cores import next_core, settle
from .server.startup import SingleLine
from .server.workload import SERVER_THREADS

_workers = os.environ.get("FLOQUET_WORKERS") or str(min(available_cores(), 8))
if not _workers.isdecimal() or int(_workers) < 1:
    sys.exit(f"FLOQUET_WORKERS must be a whole number of at least 1, not {_workers!r}.")

wsgi_app = f"{__package__}.server.application:create_server()"
preload_app = True  # kernels load once, and a worker that dies is back at once
workers = int(_workers)
worker_class = "gthread"
threads = SERVER_THREADS
graceful_timeout = 5  # Docker kills after 10 s
keepalive = 5
limit_request_line = 8190

# The root file system may be read-only.
control_socket_disable = True
worker_tmp_dir = "/dev/shm" if os.path.isdir("/dev/shm") else None

logconfig_dict = {
    "formatters": {"line": {"()": SingleLine}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"level": "WARNING", "handlers": ["console"]},
    "loggers": {"gunicorn.error": {"level": "INFO", "propagate": True}, "gunicorn.access": {"level": "WARNING"}},
}


def pre_fork(server: Any, worker: Any) -> None:
    worker.core = next_core((other.core for other in server.WORKERS.values()), server.num_workers)


def post_fork(server: Any, worker: Any) -> None:
    settle(worker.core)
