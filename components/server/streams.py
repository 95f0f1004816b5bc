"""Replies as they go over the wire: one line of JSON, or several while work goes on."""

import json
import re
from collections.abc import Iterator
from typing import Any

import orjson
from flask import Response, request

LONG_REPLY = 12_000  # bytes
PLAIN_JSON = "application/vnd.floquet+json"  # a type that Flask-Compress leaves alone


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):  # a named one
        return list(value)
    if hasattr(value, "to_plotly_json"):
        return value.to_plotly_json()
    from plotly.utils import PlotlyJSONEncoder  # it brings Pillow, which a launch need not wait for

    return PlotlyJSONEncoder().default(value)


def json_line(reply: object) -> bytes:
    try:
        return orjson.dumps(reply, default=_plain, option=orjson.OPT_APPEND_NEWLINE)
    except orjson.JSONEncodeError:  # a visitor's text may hold half a surrogate pair, which only an escape can carry
        return json.dumps(reply, default=_plain, allow_nan=False).encode() + b"\n"


def json_reply(reply: object, crowded: bool = False) -> Response:
    """gzip takes as long to shrink a map by a quarter as the map took to compute, so a `crowded` server spares it."""
    line = json_line(reply)
    plain = crowded and len(line) > LONG_REPLY and not request.accept_encodings["zstd"]
    return Response(line, mimetype=PLAIN_JSON if plain else "application/json")


def streamed(lines: Iterator[bytes]) -> Response:
    """Neither nginx nor Flask-Compress holds these lines back."""
    return Response(lines, mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"})


def origin() -> str:
    """Where the visitor reached us. The headers are their text too, so only a plain host name passes."""
    plain = re.fullmatch(r"[\w.\-]+(:\d+)?|\[[0-9a-fA-F:]+\](:\d+)?", request.host, re.ASCII)
    # Each proxy of a chain adds its own entry, so the first is the visitor's.
    forwarded = request.headers.get("X-Forwarded-Proto", "").split(",")[0].strip().lower()
    standard = re.search(r'proto="?https', request.headers.get("Forwarded", "").split(",")[0], re.IGNORECASE)
    scheme = "https" if standard or "https" in (request.scheme, forwarded) else "http"
    return f"{scheme}://{request.host if plain else 'localhost'}"
