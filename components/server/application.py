"""The Dash application and the Flask server under it."""

import gc
import logging
import os
import re
import sys
from collections.abc import Iterable
from importlib import metadata, resources
from pathlib import Path
from wsgiref.types import StartResponse, WSGIEnvironment

from dash import Dash
from dash.exceptions import DependencyException
from flask import Flask, Response, abort, request
from flask_compress import Compress
from threadpoolctl import threadpool_limits
from werkzeug.exceptions import HTTPException

from ..drawing.theme import css_variables
from ..page.layout import TITLE, page
from ..state.entries import InputError
from .cache import ResultCache
from .data.routes import data_routes
from .memory import give_memory_back
from .routes import routes
from .startup import log_in_single_lines, prepare_kernels
from .workload import BusyError, Workload

LARGEST_REQUEST = 32_768  # bytes
# Dash and Flask would ask the system, and a Windows registry may call any of these text/plain.
TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".ico": "image/x-icon",
    ".map": "application/json",
}

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}<title>{%title%}</title>
<link rel="icon" href="PREFIXassets/icon.svg"><style>COLORS</style>{%css%}
<script defer src="PREFIXPLOTLY"></script>
</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""

log = logging.getLogger("floquet.server")


class SettingError(ValueError):
    """An environment variable cannot be used."""


def create_server() -> Flask:
    """The server that the FLOQUET_ variables describe, ready to draw its first map."""
    log_in_single_lines()
    server = build_server(*(os.environ.get(f"FLOQUET_{name}", "") for name in ("URL_PREFIX", "CACHE_URL", "DATA")))
    give_memory_back(server)
    gc.disable()  # collections would be a quarter of the time to compile
    prepare_kernels()
    threadpool_limits(1, "blas")  # the core's pool already uses every core
    sys.setswitchinterval(0.001)  # a long export then holds up a slider for less
    gc.freeze()  # a full collection then skips all that was imported, and takes milliseconds
    gc.enable()
    return server


def url_prefix(text: str) -> str:
    parts = [part for part in text.strip().split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise SettingError(f"FLOQUET_URL_PREFIX must be a path such as /floquet/, not {text!r}.")
    return "/".join(["", *parts, ""])


def build_server(prefix: str = "", cache_url: str = "", data: str = "") -> Flask:
    prefix = url_prefix(prefix)
    if cache_url and not cache_url.startswith(("redis://", "rediss://", "unix://")):
        raise SettingError("FLOQUET_CACHE_URL must start with redis://, rediss:// or unix://.")
    if data and not os.path.isdir(data):
        raise SettingError(f"--data and FLOQUET_DATA must name a folder, and {data!r} is none.")
    server = Flask(__name__, static_folder=None)
    server.config.update(MAX_CONTENT_LENGTH=LARGEST_REQUEST, COMPRESS_ALGORITHM=["zstd", "gzip"])
    server.config.update(COMPRESS_LEVEL=1, COMPRESS_ZSTD_LEVEL=1)  # a frame must not wait for its compression
    Compress(server)
    _guard(server, prefix)
    workload = server.extensions["workload"] = Workload()
    _shed_changes(server, prefix, workload)
    server.register_blueprint(routes(prefix, ResultCache(server, cache_url), workload))
    server.register_blueprint(data_routes(prefix, workload, Path(data) if data else None))
    for path in {"/healthz", f"{prefix}healthz"}:
        server.add_url_rule(path, path, lambda: _sentence("ok", 200))
    _add_page(server, prefix)
    return server


def _add_page(server: Flask, prefix: str) -> None:
    here = Path(__file__).parents[1]
    plotly_js = f"plotly-{metadata.version('plotly')}.min.js"
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash documents a Flask here, but its annotation omits it
        url_base_pathname=prefix,
        assets_folder=str(here / "assets" if (here / "assets").is_dir() else here.parent / "assets"),  # or a clone
        assets_ignore=r"^(?!main\.mjs).*\.mjs$",  # main.mjs imports the others
        title=TITLE,
        update_title="",
        add_log_handler=False,
        index_string=INDEX.replace("PLOTLY", plotly_js).replace("COLORS", css_variables()).replace("PREFIX", prefix),
    )
    app.layout = page()

    @server.get(prefix + plotly_js)
    def plotly() -> Response:
        script = (resources.files("plotly") / "package_data" / "plotly.min.js").read_bytes()
        return Response(script, mimetype="text/javascript", headers={"Cache-Control": "max-age=31536000, immutable"})


def _sentence(text: str, status: int) -> Response:
    return Response(text + "\n", status, mimetype="text/plain")


def _busy() -> Response:
    response = _sentence("The server is busy. Try again in a moment.", 503)
    response.headers["Retry-After"] = "1"
    return response


def _shed_changes(server: Flask, prefix: str, workload: Workload) -> None:
    """Ahead of Flask, whose handling of so many refusals would take the time of those who are served."""
    serve, changes, busy = server.wsgi_app, (f"{prefix}api/state", f"{prefix}api/frame"), _busy()

    def admit(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        refused = workload.is_full() and environ["PATH_INFO"] in changes
        return (busy if refused else serve)(environ, start_response)

    server.wsgi_app = admit  # type: ignore[method-assign]  # as Flask's documentation adds middleware


def _guard(server: Flask, prefix: str) -> None:
    """Every failure is a plain sentence with a fitting status."""

    @server.before_request
    def refuse_unknown_paths() -> None:
        # Dash would answer any path with the page, and we have no callbacks on the server.
        if request.url_rule and request.url_rule.rule in (f"{prefix}<path:path>", f"{prefix}_dash-update-component"):
            abort(404)
        if request.blueprint != "data" and (request.content_length or 0) > LARGEST_REQUEST:  # uploads have their own
            abort(413, f"The request is larger than the limit of {LARGEST_REQUEST} bytes.")

    @server.after_request
    def forbid_guessing_types(response: Response) -> Response:
        if response.status_code == 200 and (known := TYPES.get(os.path.splitext(request.path)[1])):
            response.mimetype = known
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    @server.errorhandler(Exception)
    def explain(error: Exception) -> Response:
        if isinstance(error, HTTPException):
            return _sentence(error.description or error.name, error.code or 500)
        if isinstance(error, InputError):
            return _sentence(str(error), 400)
        if isinstance(error, DependencyException):
            return _sentence("There is no such file.", 404)
        if isinstance(error, BusyError):
            return _busy()
        log.error("Failed to answer %r", request.full_path[:500], exc_info=error)
        return _sentence("The server could not answer this request.", 500)
