"""Real servers and a real Redis, killed and frozen."""

import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import redis
from playwright.sync_api import expect

import floquet_core as fc
from components.server.application import build_server

from ..servers import get, gunicorn, redis_server, wait_until, waitress


def panel(client, theta):
    return client.get(f"/api/panel/bands?theta={theta}").json["figure"]


@pytest.fixture
def cache(need):
    need("redis-server")
    with redis_server() as service, redis.Redis.from_url(service.url) as service.client:
        yield service


@pytest.fixture
def client(cache, monkeypatch):
    monkeypatch.setattr("components.server.cache.PATIENCE", 30)  # a busy test machine is not a Redis that is down
    return build_server(cache_url=cache.url).test_client()


@pytest.fixture(scope="module")
def uncached():
    return build_server().test_client()


@pytest.mark.parametrize("fault", ["down at start", "killed", "frozen"])
def test_answers_stay_right_without_redis_and_caching_resumes(cache, uncached, fault):
    if fault == "down at start":
        cache.kill()
    client = build_server(cache_url=cache.url).test_client()
    assert panel(client, 1) == panel(uncached, 1)
    cache.process.send_signal(signal.SIGSTOP) if fault == "frozen" else cache.kill()
    assert [panel(client, theta) for theta in (1, 2)] == [panel(uncached, theta) for theta in (1, 2)]
    cache.process.send_signal(signal.SIGCONT) if fault == "frozen" else cache.start()
    cache.client.flushall()
    assert wait_until(lambda: panel(client, 3) and cache.client.dbsize())


@pytest.mark.parametrize("damage", ["cut short", "one bit", "another's", "older format"])
def test_a_damaged_entry_is_computed_again(cache, client, uncached, damage):
    panel(client, 1)
    (key,) = cache.client.keys()
    panel(client, 2)
    (other,) = set(cache.client.keys()) - {key}
    entry = cache.client.get(key)
    damaged = {
        "cut short": entry[:500],
        "one bit": entry[:9000] + bytes([entry[9000] ^ 1]) + entry[9001:],
        "another's": cache.client.get(other),
        "older format": b"7",
    }
    cache.client.set(key, damaged[damage])
    assert panel(client, 1) == panel(uncached, 1)
    assert cache.client.get(key) == entry


def test_another_version_has_entries_of_its_own(cache, client, monkeypatch):
    panel(client, 1)
    monkeypatch.setattr("components.server.cache.CODE_VERSION", "another")
    panel(client, 1)
    assert cache.client.dbsize() == 2


def test_a_worker_killed_during_a_drag(visit):
    with gunicorn(FLOQUET_WORKERS="1") as server:
        visitor = visit(f"{server.url}?mu1=0.3", faults=True)
        move = visitor.grab("theta")
        move(0.2, steps=5)
        (worker,) = psutil.Process(server.process.pid).children()
        worker.kill()
        move(0.4, steps=5)
        theta = float(visitor.let_go().link["theta"])
        assert theta == pytest.approx(2.5, abs=0.05)
        assert visitor.text("#readout-gap-zero") == f"{fc.gaps(fc.DoubleDot(mu1=0.3, theta=theta)).zero:.4f}"
        assert visitor.traces("map") == visit(visitor.page.url).traces("map")


def test_an_open_tab_outlasts_a_restart(visit):
    with waitress() as server:
        visitor = visit(f"{server.url}?theta=1", faults=True)
        before = visitor.traces("map")
        server.kill()
        visitor.page.fill("#box-omega", "3")
        visitor.page.press("#box-omega", "Enter")
        expect(visitor.page.locator("#message-server [role=alert]")).to_contain_text("does not answer")
        server.start()
        assert visitor.settle().link == {"view": "explore", "omega": "3", "theta": "1"}
        expect(visitor.page.locator("[role=alert]")).to_have_count(0)
        assert visit(f"{server.url}?theta=1").traces("map") == before


def test_a_busy_answer_is_retried(visit):
    with waitress() as server:
        visitor = visit(server.url, faults=True)
        visitor.page.route("**/api/**", lambda route: route.fulfill(status=503, headers={"Retry-After": "1"}), times=3)
        assert visitor.type("omega", "3.72933").text("#readout-gap-zero") == "0.0000"


def test_gunicorn_serves_many_at_once_and_stops_cleanly(uncached):
    with gunicorn(FLOQUET_WORKERS="2") as server, ThreadPoolExecutor(6) as pool:
        paths = [f"api/panel/probe?theta={theta / 10}" for theta in range(24)]
        assert list(pool.map(get, [server.url + path for path in paths])) == [uncached.get(path).data for path in paths]
        server.process.terminate()
        assert server.process.wait(30) == 0
        assert "Traceback" not in server.log()
