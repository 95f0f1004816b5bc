"""The routes under /api/data/. All are POSTs, so that no token or name is ever part of an address, or of a log.

A reply is JSON. Beside its result it may be one of these, after which the page asks again:
{"elsewhere"}, if the header X-Store names the copies of another machine; {"unread": source}, if a run must be opened
first; {"have": bytes}, if an upload is not whole. Each reply names this machine's copies as "store".
"""

import logging
import secrets
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from flask import Blueprint, Response, abort, request
from pydantic import Field, TypeAdapter, ValidationError
from werkzeug.exceptions import HTTPException

from floquet_core._support import MAX_UPLOAD_BYTES

from ...analysis.derived import forget_derived
from ...analysis.record import MOST_SCANS, Analysis, Export, Record, Source, Text, Token
from ...analysis.worker import where_it_failed
from ...page.link import read_link, write_link
from ...state.entries import InputError
from ...state.state import State
from ..streams import json_line, json_reply, origin, streamed
from ..workload import BusyError, Workload
from .folder import inside, listing
from .processes import FAILED, Processes
from .uploads import Uploads

LARGEST_PIECE = 2**19  # bytes; nginx takes twice as much by default

Body = TypeVar("Body", bound=Record)
Json = dict[str, Any]

log = logging.getLogger("floquet.data")


class Work(Record):
    analysis: Analysis
    query: str
    moved: dict[str, float] = Field(default={})  # the sliders in a drag
    plots: list[str] = Field(default=[])  # and the plots that follow it
    suffix: Export = "nc"

    @property
    def state(self) -> State:
        return read_link(self.query)[0]


class Calibration(Record):
    query: str
    values: dict[str, float]


class Typed(Record):
    query: str
    name: Text
    text: Text


class Named(Record):
    name: Text = ""


class Sources(Record):
    sources: list[Source] = Field(max_length=4 * MOST_SCANS)


class AskAgain(Exception):
    """Its argument tells the page what to do first."""


def data_routes(prefix: str, workload: Workload, folder: Path | None) -> Blueprint:
    """xarray is slow to import, so the modules that need it are imported by the first request that does."""
    blueprint = Blueprint("data", __name__, url_prefix=f"{prefix}api/data")
    uploads, processes = Uploads(forget_derived), Processes()

    def reply(content: Json) -> Response:
        return json_reply(content | {"store": uploads.name})

    def in_a_process(task: Record, finish: Callable[[Any], Json], leaves: Path | None = None) -> Response:
        """Lines of progress, then the reply. If the page hangs up, the task ends."""
        answers = processes.run(task)
        first = next(answers)

        def lines() -> Iterator[bytes]:
            for answer in chain([first], answers):
                if leaves and "error" in answer:
                    uploads.remove(leaves)
                line = finish(answer["result"]) if "result" in answer else answer
                yield json_line(line | {"store": uploads.name})

        response = streamed(lines())
        response.call_on_close(answers.close)
        return response

    def work_at_hand() -> Work:
        work = _body(Work)
        if work.analysis.shown >= len(work.analysis.scans):
            raise InputError("Open a file first.")
        for source in work.analysis.sources:
            if uploads.size(uploads.path(source.key, "run")) is None:
                raise AskAgain({"unread": source.model_dump()})
        return work

    @blueprint.before_request
    def meant_for_here() -> None:
        request.max_content_length = LARGEST_PIECE
        request.get_data()  # a body left unread would cost the connection
        if request.headers.get("X-Store", "") not in ("", uploads.name):
            raise AskAgain({"elsewhere": True})

    @blueprint.after_request
    def keep_out_of_caches(response: Response) -> Response:
        response.headers["Cache-Control"] = "no-store"
        return response

    @blueprint.errorhandler(Exception)
    def explain(error: Exception) -> Response:
        if isinstance(error, HTTPException):
            return Response(f"{error.description}\n", error.code, mimetype="text/plain")
        if isinstance(error, BusyError):
            return Response("The server is busy.\n", 503, {"Retry-After": "1"}, mimetype="text/plain")
        if isinstance(error, AskAgain):
            return reply(error.args[0])
        if not isinstance(error, InputError):
            log.error("%s failed: %s", request.endpoint, where_it_failed(error))
            return reply({"error": FAILED})
        return reply({"error": str(error)})

    @blueprint.post("hello")
    def hello() -> Response:
        processes.prepare()
        return reply({"folder": folder is not None, "largest": MAX_UPLOAD_BYTES, "most": MOST_SCANS})

    @blueprint.post("folder")
    def list_folder() -> Response:
        with workload.quick.one():
            return reply(listing(folder, _body(Named).name))

    @blueprint.post("piece")
    def piece() -> Response:
        token, offset = _token(request.headers.get("X-Token")), request.headers.get("X-Offset", -1, int)
        if not 0 <= offset <= MAX_UPLOAD_BYTES - len(request.get_data()):
            raise InputError(_too_large())
        return reply({"have": uploads.append(token, offset, request.get_data())})

    @blueprint.post("open")
    def open_source() -> Response:
        from ...analysis.runs import read_about
        from ...analysis.tasks import Opening

        source = _body(Source)
        run, path = uploads.path(source.key, "run"), uploads.path(source.token, "upload")
        if uploads.size(run) is not None:
            return reply({"about": read_about(run)})
        if source.kind == "folder":
            path = inside(folder, source.file)
        elif source.kind == "upload":
            if not 0 < source.size <= MAX_UPLOAD_BYTES:
                raise InputError(_too_large() if source.size else "The file is empty.")
            if (have := uploads.size(path) or 0) < source.size:
                raise AskAgain({"have": have})
        written = uploads.path(secrets.token_hex(16), "part")

        def finish(about: Json) -> Json:
            if "unreadable" in about:
                return {"error": about["unreadable"], "runs": about["runs"]}
            named = source.model_copy(update={"run": about.get("run", source.run)})
            uploads.keep(written, uploads.path(named.key, "run"))
            return {"about": about}

        return in_a_process(Opening(path=path, source=source, target=written), finish, written)

    @blueprint.post("draw")
    def draw() -> Response:
        from .replies import drag_reply, rest_reply

        work = work_at_hand()
        if work.moved:
            with workload.sliders.one():
                return reply(drag_reply(uploads.folder, work.analysis, work.state, work.moved, work.plots))
        with workload.quick.one():
            return reply(rest_reply(uploads.folder, work.analysis, work.state))

    @blueprint.post("settings")
    def settings() -> Response:
        from .replies import settings_reply

        asked = _body(Calibration)
        return reply(settings_reply(read_link(asked.query)[0], asked.values))

    @blueprint.post("number")
    def number() -> Response:
        from .replies import number_reply

        typed = _body(Typed)
        return reply(number_reply(read_link(typed.query)[0], typed.name, typed.text))

    @blueprint.post("fit")
    def fit() -> Response:
        from ...analysis.device import device_values
        from ...analysis.tasks import Fitting

        work = work_at_hand()
        task = Fitting(store=uploads.folder, analysis=work.analysis, device=device_values(work.state))
        return in_a_process(task, lambda report: {"fit": report})

    @blueprint.post("export")
    def export() -> Response:
        from ...analysis.device import device_values
        from ...analysis.tasks import Exporting

        work, token = work_at_hand(), secrets.token_hex(16)
        target, link = uploads.path(token, "export"), f"{origin()}{prefix}?{write_link(work.state)}"
        given: Json = {"analysis": work.analysis, "suffix": work.suffix, "device": device_values(work.state)}
        task = Exporting(store=uploads.folder, link=link, target=target, **given)
        return in_a_process(task, lambda _: {"name": token}, target)

    @blueprint.post("file")
    def exported_file() -> Response:
        path = uploads.path(_token(_body(Named).name), "export")
        if uploads.size(path) is None:
            raise InputError("The file has expired on the server. Export it again.")

        def pieces() -> Iterator[bytes]:
            with path.open("rb") as file:
                yield from iter(lambda: file.read(LARGEST_PIECE), b"")
            uploads.remove(path)

        return Response(pieces(), mimetype="application/octet-stream")

    @blueprint.post("forget")
    def forget() -> Response:
        for source in _body(Sources).sources:
            uploads.remove(uploads.path(source.key, "run"), uploads.path(source.token, "upload"))
        return reply({})

    return blueprint


def _body(kind: type[Body]) -> Body:
    try:
        return kind.model_validate_json(request.get_data())
    except ValidationError as error:
        first = error.errors()[0]
        abort(400, f"The request cannot be used: {first['msg']} ({'.'.join(map(str, first['loc']))[:100]}).")


def _token(text: str | None) -> str:
    try:
        return TypeAdapter(Token).validate_python(text)
    except ValidationError:
        abort(400, "A token is 32 hexadecimal digits.")


def _too_large() -> str:
    return f"The limit for an upload is {MAX_UPLOAD_BYTES // 10**6} MB. Larger files open from a data folder (--data)."
