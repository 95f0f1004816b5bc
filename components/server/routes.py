"""The routes beside Dash's own: /api/* for the page, and /export/* for everybody.

The page does not use Dash's server callbacks, which cannot be cancelled, retried or streamed.
"""

import json
import logging
import re
import zlib
from collections.abc import Iterable, Iterator
from typing import Any
from urllib.parse import parse_qsl, urlencode

from flask import Blueprint, Response, abort, request
from plotly.utils import PlotlyJSONEncoder

from ..page.link import LONGEST_LINK, changed, read_link, write_link
from ..plots.formats import FORMATS
from ..plots.panels import Plot
from ..state.entries import InputError, quoted
from ..state.state import State
from ..views import HOMES, PANELS, PLOTS
from .cache import ResultCache
from .exports import export
from .replies import REFUSALS, explain, frame_reply, panel_reply, state_reply
from .workload import MOST_SECONDS, QUICK_SECONDS, Budget, OverBudgetError, SlowJob, Workload

log = logging.getLogger("floquet.routes")


def routes(prefix: str, cache: ResultCache, workload: Workload) -> Blueprint:
    blueprint = Blueprint("floquet", __name__, url_prefix=prefix)

    @blueprint.post("api/state")
    def state() -> Response:
        body = _body(query=str, action=dict | None, signature=str | None)
        with workload.sliders.one():
            return _json(state_reply(body["query"], body["action"], body["signature"]))

    @blueprint.post("api/frame")
    def frame() -> Response:
        body = _body(query=str, stamps=dict)
        state, problems = read_link(body["query"])
        with workload.sliders.one():
            return _json({"error": " ".join(problems)} if problems else frame_reply(state, body["stamps"]))

    @blueprint.get("api/panel/<name>")
    def panel(name: str) -> Response:
        """One line of JSON. Slow work sends lines of progress first, and ends when the page hangs up."""
        if name not in PANELS:
            abort(404)
        state = _strict_state(_query())

        def work() -> dict[str, Any]:
            return panel_reply(PANELS[name], state, cache)

        try:
            with workload.quick.one():
                return _json(Budget(QUICK_SECONDS).run(work))
        except REFUSALS as refusal:
            if not isinstance(refusal, OverBudgetError) or refusal.seconds > MOST_SECONDS:
                return _json({"error": explain(refusal, state)})
            job = SlowJob(workload.slow, work, refusal.seconds)
        lines = _progress_lines(job, state)
        response = Response(lines, mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"})
        if request.accept_encodings["gzip"]:  # Flask-Compress would hold the lines back until the last
            response.response, response.content_encoding = _gzipped(lines), "gzip"
        response.call_on_close(job.abandon)
        return response

    @blueprint.get("export/<name>.<suffix>")
    def download(name: str, suffix: str) -> Response:
        if name not in PLOTS or suffix not in FORMATS:
            abort(404, f"Exports are {', '.join(PLOTS)}, each as {', '.join(FORMATS)}.")
        pairs = parse_qsl(_query(), keep_blank_values=True)
        points = _points(PLOTS[name], dict(pairs).get("points"))
        state = _strict_state(urlencode([pair for pair in pairs if pair[0] != "points"]))
        state = changed(state, {"view": HOMES[name]})
        link = f"{_origin()}{prefix}?{write_link(state)}"
        workload.exports.take()
        try:
            pieces = Budget(MOST_SECONDS).run(lambda: export(PLOTS[name], suffix, state, points, link, cache))
        except Exception as error:
            workload.exports.release()
            if isinstance(error, REFUSALS):
                abort(400, explain(error, state))
            raise
        response = Response(pieces, mimetype=FORMATS[suffix][1])
        response.headers["Content-Disposition"] = f'attachment; filename="floquet_{name}.{suffix}"'
        if response.is_streamed:  # a table is still being written
            response.call_on_close(workload.exports.release)
        else:
            workload.exports.release()
        return response

    return blueprint


def _body(**types: Any) -> dict[str, Any]:
    try:
        body = json.loads(request.get_data())
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict) or not all(isinstance(body.get(key), kind) for key, kind in types.items()):
        abort(400, f"The request must be a JSON object with {', '.join(types)}.")
    return {key: body.get(key) for key in types}


def _query() -> str:
    if len(request.query_string) > LONGEST_LINK:
        abort(400, f"The query is longer than the limit of {LONGEST_LINK} characters.")
    return request.query_string.decode(errors="replace")


def _strict_state(query: str) -> State:
    state, problems = read_link(query)
    if problems:
        raise InputError(" ".join(problems))
    return state


def _points(plot: Plot, text: str | None) -> int:
    if text is None:
        return plot.detail.rest
    if not re.fullmatch("[0-9]{1,9}", text) or not 2 <= int(text) <= plot.detail.most:
        raise InputError(
            f"points must be a whole number from 2 to the limit of {plot.detail.most}, not {quoted(text)}."
        )
    return int(text)


def _origin() -> str:
    """Where the visitor reached us. The headers are their text too, so only a plain host name passes."""
    host = (
        request.host
        if re.fullmatch(r"[\w.\-]+(:\d+)?|\[[0-9a-fA-F:]+\](:\d+)?", request.host, re.ASCII)
        else "localhost"
    )
    return f"{'https' if 'https' in (request.scheme, request.headers.get('X-Forwarded-Proto')) else 'http'}://{host}"


def _line(reply: object) -> bytes:
    return (
        json.dumps(reply, default=PlotlyJSONEncoder().default, separators=(",", ":"), allow_nan=False).encode() + b"\n"
    )


def _json(reply: object) -> Response:
    line = _line(reply)
    if len(line) > 100_000 and request.accept_encodings.best_match(["zstd", "gzip"]) == "gzip":
        return Response(b"".join(_gzipped([line])), mimetype="application/json", headers={"Content-Encoding": "gzip"})
    return Response(line, mimetype="application/json")


def _progress_lines(job: SlowJob, state: State) -> Iterator[bytes]:
    for fraction in job.progress():
        yield _line({"progress": round(fraction, 3)})
    try:
        yield _line(job.outcome.result())
    except REFUSALS as refusal:
        yield _line({"error": explain(refusal, state)})
    except Exception:
        log.exception("A slow panel failed for %s", write_link(state))
        yield _line({"error": "The server could not compute this panel."})


def _gzipped(lines: Iterable[bytes]) -> Iterator[bytes]:
    """Packed numbers hardly repeat, so looking for runs alone compresses them as well in a third of the time."""
    packer = zlib.compressobj(1, wbits=31, strategy=zlib.Z_RLE)
    for line in lines:
        yield packer.compress(line) + packer.flush(zlib.Z_SYNC_FLUSH)
    yield packer.flush()
