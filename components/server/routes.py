"""The routes beside Dash's own: /api/* for the page, and /export/* for everybody.

The page does not use Dash's server callbacks, which cannot be cancelled, retried or streamed.
"""

import json
import logging
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any
from urllib.parse import parse_qsl, urlencode

from flask import Blueprint, Response, abort, request

from ..drawing.plotly_figure import Json
from ..page.link import LONGEST_LINK, changed, read_link, write_link
from ..plots.formats import FORMATS
from ..plots.panel_kinds import Handout, results_from
from ..plots.panels import Plot
from ..state.entries import InputError, quoted
from ..state.state import State
from ..views import HOMES, PANELS
from .cache import ResultCache
from .exports import export
from .replies import REFUSALS, START, explain, frame_reply, panel_reply, passes, state_reply
from .startup import compiling
from .streams import json_line, json_reply, origin, streamed
from .workload import MOST_SECONDS, QUICK_SECONDS, Budget, OverBudgetError, SlowJob, Workload

DOWNLOADS = {
    file.name: (panel, file) for panel in PANELS.values() if isinstance(panel, Handout) for file in panel.files
}

log = logging.getLogger("floquet.routes")


def routes(prefix: str, cache: ResultCache, workload: Workload) -> Blueprint:
    blueprint = Blueprint("floquet", __name__, url_prefix=prefix)

    def answer(reply: Json) -> Response:
        return json_reply(reply, crowded=workload.is_crowded())

    @blueprint.after_app_request
    def say_if_compiling(response: Response) -> Response:
        if compiling():
            response.headers["X-Compiling"] = "1"
        return response

    @blueprint.post("api/state")
    def state() -> Response:
        body = _body(query=str, action=dict | None, signature=str | None)
        with workload.sliders.one():
            return json_reply(state_reply(body["query"], body["action"], body["signature"]))

    @blueprint.post("api/frame")
    def frame() -> Response:
        body = _body(query=str, stamps=dict, optional=list | None)
        state, problems = read_link(body["query"])
        with workload.sliders.one():
            if problems:
                return json_reply({"error": " ".join(problems)})
            return answer(frame_reply(state, body["stamps"], body["optional"] or ()))

    @blueprint.get("api/panel/<name>")
    def panel(name: str) -> Response:
        """One line of JSON. Slow work sends its progress and passes first, and ends when the page hangs up."""
        if name not in PANELS:
            abort(404)
        state, started, seconds = _strict_state(_query()), request.headers.get("X-Started", ""), 1e-3
        if started != START:
            try:
                with workload.quick.one():
                    return answer(Budget(QUICK_SECONDS).run(lambda: panel_reply(PANELS[name], state, cache, started)))
            except REFUSALS as refusal:
                if not isinstance(refusal, OverBudgetError) or refusal.seconds > MOST_SECONDS:
                    return json_reply({"error": explain(refusal, state)})
                seconds = refusal.seconds
        ready: deque[Json] = deque(maxlen=1)  # only the finest pass is worth sending

        def work() -> Json:
            for coarse in passes(PANELS[name], state, cache):
                ready.append(coarse)
            return panel_reply(PANELS[name], state, cache, started)

        job = SlowJob(workload.slow, work, seconds)
        response = streamed(_progress_lines(job, ready, state))
        response.call_on_close(job.abandon)
        return response

    @blueprint.get("export/<name>.<suffix>")
    def download(name: str, suffix: str) -> Response:
        state, media_type, write = _file(name, suffix, cache)
        link = f"{origin()}{prefix}?{write_link(state)}"
        workload.exports.take()
        try:
            with results_from(cache.result):
                pieces = Budget(MOST_SECONDS).run(lambda: write(link))
        except Exception as error:
            workload.exports.release()
            if isinstance(error, REFUSALS):
                abort(400, explain(error, state))
            raise
        response = Response(pieces, mimetype=media_type)
        response.headers["Content-Disposition"] = f'attachment; filename="floquet_{name}.{suffix}"'
        if response.is_streamed:  # a table is still being written
            response.call_on_close(workload.exports.release)
        else:
            workload.exports.release()
        return response

    return blueprint


def _file(name: str, suffix: str, cache: ResultCache) -> tuple[State, str, Callable[[str], Iterable[bytes] | str]]:
    """The state that an export is of, its type, and the function that writes it, given the link."""
    panel, file = DOWNLOADS.get(f"{name}.{suffix}", (PANELS.get(name), None))
    if panel is None or not (file or suffix in panel.formats):
        plots = [name for name, panel in PANELS.items() if isinstance(panel, Plot)]
        tables = [f"{name}.csv" for name, panel in PANELS.items() if panel.formats == ("csv",)]
        others = ", ".join([*tables, *DOWNLOADS])
        abort(404, f"Exports are {', '.join(plots)}, each as {', '.join(FORMATS)}; and {others}.")
    pairs = parse_qsl(_query(), keep_blank_values=True)
    points = _points(panel, dict(pairs).get("points")) if isinstance(panel, Plot) else 0
    state = _strict_state(urlencode([pair for pair in pairs if pair[0] != "points"]))
    state = changed(state, {"view": HOMES[panel.name]})
    if file:
        return state, file.media_type, lambda link: [_as_bytes(file.content(state, link))]
    return state, FORMATS[suffix][1], lambda link: export(panel, suffix, state, points, link, cache)


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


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


def _progress_lines(job: SlowJob, ready: deque[Json], state: State) -> Iterator[bytes]:
    reached = 0.0
    for fraction in job.progress():
        reached = max(reached, round(fraction, 3))  # a stage that was not foreseen does not move the bar back
        yield json_line({"progress": reached, "pass": ready.pop()} if ready else {"progress": reached})
    try:
        yield json_line(job.outcome.result())
    except REFUSALS as refusal:
        yield json_line({"error": explain(refusal, state)})
    except Exception:
        log.exception("A slow panel failed for %s", write_link(state))
        yield json_line({"error": "The server could not compute this panel."})
