"""The page in a second browser, over Firefox's Marionette protocol. Mozilla's own client needs Python below 3.13."""

import json
import socket

import pytest

import floquet_core as fc

from ..servers import Service, free_port

ENTER = "\ue007"  # WebDriver's code for the key


@pytest.fixture
def firefox(need, tmp_path):
    """A function that sends one WebDriver command, and returns its value."""
    need("firefox-esr")
    port = free_port()
    (tmp_path / "user.js").write_text(f'user_pref("marionette.port", {port});\n')
    with (
        Service(["firefox-esr", "--headless", "--marionette", "--profile", tmp_path], port, HOME=str(tmp_path)),
        socket.create_connection(("127.0.0.1", port), 120) as connection,
        connection.makefile("rb") as replies,
    ):

        def receive():
            return json.loads(replies.read(int(b"".join(iter(lambda: replies.read(1) or b":", b":")))))

        def command(name, **arguments):
            packet = json.dumps([0, 0, f"WebDriver:{name}", arguments]).encode()
            connection.sendall(b"%d:%s" % (len(packet), packet))
            _, _, error, result = receive()
            assert not error, (error["message"], arguments)
            return result.get("value")

        receive()  # the greeting
        command("NewSession")
        command("SetTimeouts", script=90_000)
        command("SetWindowRect", width=1366, height=900)
        yield command


def test_firefox_draws_takes_a_number_and_follows_a_drag(dashboard, firefox):
    def until(script):
        """Waits inside the browser: each command costs it far more than a look at the page."""
        looking = f"const look = () => {{ const found = {script}; found ? arguments[0](found) : setTimeout(look, 50) }}"
        return firefox("ExecuteAsyncScript", script=f"{looking}; look()", args=[])

    def shows_gap(**fields):
        gap = fc.gaps(fc.DoubleDot(mu1=0.3, **fields)).zero
        return until(f"document.querySelector('#readout-gap-zero').textContent === '{gap:.4f}'")

    firefox("Navigate", url=f"{dashboard.url}?mu1=0.3")
    until("document.querySelectorAll('.plot .cartesianlayer').length === 3")

    until("(document.querySelector('#box-omega').select(), document.querySelector('#box-omega').focus(), true)")
    keys = [{"type": stroke, "value": key} for key in f"3{ENTER}" for stroke in ("keyDown", "keyUp")]
    firefox("PerformActions", actions=[{"type": "key", "id": "keyboard", "actions": keys}])
    assert shows_gap(omega=3)

    moves = [
        {
            "type": "pointerMove",
            "x": 0,
            "y": 0,
            "origin": until("document.querySelector('#control-theta [role=slider]')"),
        },
        {"type": "pointerDown", "button": 0},
        {"type": "pointerMove", "x": 60, "y": 0, "origin": "pointer", "duration": 400},
        {"type": "pointerUp", "button": 0},
    ]
    firefox("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": moves}])
    until("location.search.includes('theta') && !document.querySelector('[data-working], [data-draft]')")
    theta = float(until("new URLSearchParams(location.search).get('theta')"))
    assert theta > 0.5
    assert shows_gap(omega=3, theta=theta)
