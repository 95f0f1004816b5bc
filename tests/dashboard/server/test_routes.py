import json
import logging

import pytest

from components.page.actions import perform
from components.page.link import DEFAULT, write_link
from components.server import replies, routes
from components.server.application import LARGEST_REQUEST, SettingError, build_server
from components.server.startup import SingleLine
from components.server.streams import json_line
from components.server.workload import LONGEST_QUEUE
from components.state.presets import PRESETS
from components.views import PANELS, PLOTS, VIEWS

from ..states import state_of

SLOW = "/api/panel/map?omega=0.004&omega_range=0.004..0.005"
HARD_POINTS = [
    "amplitude=0",
    "amplitude=0&hopping=1&gamma2=0",
    "hopping=0&pairing=0&amplitude=0&coupling1=0&gamma1=0&gamma2=0",
    "hopping=1&theta=pi/2&effective=bessel&lines=on",
    "omega=10000&sites=2",
    "mu1=200&omega=40&omega_range=30..50&mode=pi&theme=dark",
    "units=lab&gates=volts&temperature=0.1&probe_model=reduced&coupling2=0.1&element=12",
]


def last_line(response):
    with response:
        assert response.status_code == 200, response.text
        return json.loads(response.text.splitlines()[-1])


@pytest.mark.parametrize("name", PANELS)
def test_every_panel_answers_at_the_defaults(client, name):
    reply = last_line(client.get(f"/api/panel/{name}"))
    assert reply["figure"]["data"] if name in PLOTS else reply["content"]


@pytest.mark.parametrize("query", HARD_POINTS)
def test_a_hard_point_gives_each_panel_or_a_reason(client, query):
    for name in PANELS:
        reply = last_line(client.get(f"/api/panel/{name}?{query}"))
        assert "could not compute" not in reply.get("error", "")
        assert "error" not in reply or "200" in query or "10000" in query


@pytest.mark.parametrize("preset", PRESETS)
def test_a_frame_draws_every_plot_of_the_view(client, preset):
    state = perform(DEFAULT, {"do": "preset", "name": preset}).state
    names = [panel.name for panel in VIEWS[state["view"]].shown(state) if panel.name in PLOTS]
    frame = client.post("/api/frame", json={"query": write_link(state), "stamps": dict.fromkeys(names)}).json
    assert [name for name, draft in frame["plots"].items() if draft["traces"]] == names


def test_a_slider_on_a_maps_axis_moves_only_its_cursor(client):
    stamps = {"map": last_line(client.get("/api/panel/map"))["stamp"]}
    drafts = [
        client.post("/api/frame", json={"query": query, "stamps": stamps}).json for query in ("omega=3", "theta=1")
    ]
    assert ["traces" in draft["plots"]["map"] for draft in drafts] == [False, True]


def test_a_frame_asks_for_the_room_that_a_longer_pulse_needs(client):
    body = {"query": "view=pulse&ramp_time=200&hold_time=10", "stamps": {"pulse": ""}}
    assert client.post("/api/frame", json=body).json["plots"]["pulse"]["ranges"]["x"] == [0, 210]


def test_a_hurried_frame_leaves_out_only_what_is_optional(client, monkeypatch):
    body = {"query": "", "stamps": dict.fromkeys(["bands", "map", "local"]), "optional": ["bands", "readouts"]}
    monkeypatch.setattr(replies, "UNHURRIED_SECONDS", 0)
    frame = client.post("/api/frame", json=body).json
    assert (list(frame["plots"]), frame["readouts"]) == (["local", "map"], None)
    assert frame["plots"]["local"] == {"stale": True}  # of another view
    monkeypatch.setattr(replies, "UNHURRIED_SECONDS", 1e3)
    frame = client.post("/api/frame", json=body).json
    assert frame["plots"]["bands"]["traces"]
    assert frame["readouts"]["texts"]


def test_a_refused_action_keeps_the_state(client):
    reply = client.post("/api/state", json={"query": "theta=1", "action": {"do": "type", "key": "omega", "text": "0"}})
    assert state_of(reply.json["query"]) == state_of("theta=1")
    assert "Ω must be" in reply.json["error"]


def test_slow_work_reports_progress(client):
    with client.get(SLOW) as response:
        *progress, result = map(json.loads, response.text.splitlines())
    fractions = [line["progress"] for line in progress]
    assert fractions == sorted(fractions)
    assert 0 <= fractions[0] <= fractions[-1] <= 1
    assert "figure" in result


@pytest.mark.parametrize(
    ("path", "named"),
    [
        (
            "map?omega=0.0006&omega_range=0.0006..0.0007&y=theta&amplitude=5.9&mu1=5.9&pairing=5.9&hopping=5.9",
            "Raise Ω (omega)",
        ),
        ("chain_spectrum?view=chain&sites=200&omega=0.03", "fewer dots"),
        ("bias_map?amplitude=900", "amplitude"),
    ],
)
def test_too_much_work_is_refused_with_the_setting_to_change(client, path, named):
    response = client.get(f"/api/panel/{path}")
    assert response.mimetype == "application/json"  # not a stream: nothing was started
    assert named in response.json["error"]


def test_past_capacity_heavy_work_is_told_busy_and_sliders_go_on():
    server = build_server()
    slots = server.extensions["workload"].slow
    with slots.one(), slots.one():
        response = server.test_client().get(SLOW)
        assert (response.status_code, response.headers["Retry-After"]) == (503, "1")
        assert "figure" in server.test_client().get("/api/panel/map").json


@pytest.mark.parametrize("path", ["/nowhere", "/api/panel/none", "/export/map.exe", "/assets/none.js", "/app.py"])
def test_unknown_paths_get_404(client, path):
    assert client.get(path).status_code == 404


@pytest.mark.parametrize("path", ["/api/state", "/api/frame"])
@pytest.mark.parametrize(
    ("body", "status"),
    [("", 400), ("[]", 400), ('{"query": 1}', 400), ("[" * 9999, 400), (" " * 2 * LARGEST_REQUEST, 413)],
    ids=range(5),
)
def test_a_bad_body_gets_a_sentence(client, path, body, status):
    response = client.post(path, data=body)
    assert (response.status_code, response.mimetype) == (status, "text/plain")


def test_a_failure_is_one_line_in_the_log_and_no_traceback_for_the_visitor(client, monkeypatch, caplog):
    def fail(*_):
        raise RuntimeError("a secret\non two lines")

    monkeypatch.setattr(routes, "panel_reply", fail)
    with caplog.at_level(logging.ERROR):
        response = client.get("/api/panel/map")
    assert (response.status_code, response.text) == (500, "The server could not answer this request.\n")
    (line,) = SingleLine().format(*caplog.records).splitlines()
    assert "a secret" in line


def test_replies_are_compressed(client):
    assert client.get("/api/panel/map", headers={"Accept-Encoding": "gzip"}).content_encoding == "gzip"


def test_a_crowded_server_compresses_a_map_only_where_that_is_cheap():
    server = build_server()
    server.extensions["workload"].quick.waiting = 1
    sent = (server.test_client().get("/api/panel/map", headers={"Accept-Encoding": way}) for way in ("gzip", "zstd"))
    assert [reply.content_encoding for reply in sent] == [None, "zstd"]


def test_a_prefix_moves_everything_but_the_health_check():
    client = build_server("lab/floquet").test_client()
    assert client.get("/api/panel/map").status_code == 404
    assert client.get("/healthz").status_code == client.get("/lab/floquet/").status_code == 200
    assert "link: http://localhost/lab/floquet/?view=explore" in client.get("/lab/floquet/export/map.py").text


@pytest.mark.parametrize(("setting", "name"), [({"prefix": "/a b"}, "URL_PREFIX"), ({"cache_url": "x"}, "CACHE_URL")])
def test_a_bad_setting_is_named(setting, name):
    with pytest.raises(SettingError, match=f"FLOQUET_{name}"):
        build_server(**setting)


def test_a_full_server_refuses_new_changes_and_finishes_the_old():
    server = build_server()
    client, plots, change = server.test_client(), server.extensions["workload"].quick, {"query": "", "stamps": {}}
    plots.waiting = LONGEST_QUEUE
    for route in ("state", "frame"):
        refusal = client.post(f"/api/{route}", json=change)
        assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "1")
    assert client.get("/healthz").status_code == client.get("/api/panel/bands").status_code == 200
    plots.waiting -= 1
    assert client.post("/api/state", json=change).status_code == 200


def test_half_a_surrogate_pair_is_answered():
    assert json.loads(json_line({"error": "\ud800 π"})) == {"error": "\ud800 π"}


def test_a_limit_of_the_core_is_told_in_the_symbols_of_the_page(client):
    error = client.get("/api/panel/levels?view=probe&units=lab&omega=0.002&mu1=3").json["error"]
    assert "μ₁ (mu1) is 1500 times hf" in error
    assert "raise f (omega)" in error
