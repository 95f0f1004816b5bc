"""What one visitor can ask for that takes seconds: an upload, a fit and a search, each as the page asks for it."""

import http.client
import io
import json
import random
import secrets
from functools import cache
from typing import Any

import numpy as np

from components.plots.panel_kinds import Task
from components.server.data.routes import LARGEST_PIECE
from components.server.replies import START
from components.views import VIEWS

from .crowd import ask


def reply_to(port: int, path: str, body: bytes | dict | None, **headers: str) -> dict[str, Any]:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=900)
    try:
        lines = ask(connection, f"/api/{path}", json.dumps(body).encode() if isinstance(body, dict) else body, headers)
    finally:
        connection.close()
    reply = json.loads(lines.splitlines()[-1])
    assert "error" not in reply, reply
    return reply


@cache
def _table() -> bytes:
    """A million rows."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, 1000)] * 2)
    file = io.BytesIO()
    columns = np.stack([x, y, np.cos(9 * x * y)], -1).reshape(-1, 3)
    np.savetxt(file, columns, "%.6g", ",", header="V1 (mV),V2 (mV),G (e2/h)", comments="")
    return file.getvalue()


def open_upload(port: int, name: str, content: bytes) -> dict[str, Any]:
    """Send a file in pieces and open it. Returns its source."""
    token = secrets.token_hex(16)
    for offset in range(0, len(content), LARGEST_PIECE):
        piece = content[offset : offset + LARGEST_PIECE]
        reply_to(port, "data/piece", piece, **{"X-Token": token, "X-Offset": str(offset)})
    source = {"kind": "upload", "token": token, "file": name, "size": len(content)}
    assert "about" in reply_to(port, "data/open", source)
    return source


def upload(port: int) -> None:
    reply_to(port, "data/forget", {"sources": [open_upload(port, "map.csv", _table())]})


def fit(port: int) -> None:
    scans, count, token = [], 1, secrets.token_hex(16)
    while len(scans) < count:
        source = {"kind": "example", "token": token, "run": len(scans)}
        about = reply_to(port, "data/open", source)["about"]
        scans.append({"source": source} | {key: about[key] for key in ("roles", "held", "units")})
        count = about["examples"]
    assert reply_to(port, "data/fit", {"analysis": {"scans": scans}, "query": "units=lab"})["fit"]["described"]


def search(port: int) -> None:
    (task,) = (panel for panel in VIEWS["tune"].panels if isinstance(panel, Task))
    query = f"view=tune&hopping={random.uniform(0.6, 0.8):.6f}"  # which no cache has
    assert reply_to(port, f"panel/{task.name}?{query}", None, **{"X-Started": START})["done"]
