"""The Data view behind the documented nginx, on replicas that share no disk."""

from playwright.sync_api import expect

from ..browser.test_data import drop, value
from ..dashboard.data.tab import example_file
from ..servers import gunicorn, wait_until
from .test_proxy import nginx


def test_an_analysis_outlasts_its_replica(need, visit, tmp_path):
    need("nginx")
    disks = [tmp_path / name for name in ("first", "second", "folder")]
    for disk in disks:
        disk.mkdir()
    (tmp_path / "folder" / "stability.csv").write_bytes(example_file("stability"))
    names, rows = example_file("spectrum").split(b"\n", 1)
    padded = names + b",unpublished" * 30 + b"\n" + rows.replace(b"\n", b",1.00000000000" * 30 + b"\n")
    assert len(padded) > 2**20  # nginx's limit
    settings = {"FLOQUET_URL_PREFIX": "/floquet/", "FLOQUET_WORKERS": "2", "FLOQUET_DATA": str(disks.pop())}
    first, second = (gunicorn(TMPDIR=str(disk), **settings) for disk in disks)

    with first, second, nginx(tmp_path, [first, second]) as proxy:
        account = {"username": "lab", "password": "secret"}
        visitor = visit(f"{proxy.url}floquet/?view=data", faults=True, http_credentials=account)
        visitor.click("#data-browse", "#data-entries button")
        drawn = drop(visitor, unpublished=padded).traces("data")
        assert visitor.text("#fit") == "Fit 2 scans"
        (holder,) = (replica for replica, disk in zip((first, second), disks, strict=True) if any(disk.rglob("*.run")))

        visitor.page.click("#fit")
        expect(visitor.page.locator("#message-data-fit")).not_to_contain_text("Starting", timeout=120_000)
        holder.kill()
        expect(visitor.page.locator("#fit-apply")).to_be_enabled(timeout=300_000)
        assert round(value(visitor.settle(), "pairing")) == 25
        assert all(any(disk.rglob("*.upload")) for disk in disks)

        fitted = visitor.traces("data")
        for replica in (first, second):
            replica.kill()
        holder.start()
        wait_until(lambda: visitor.page.request.get(visitor.page.url).ok)  # nginx shuns a failed replica for 10 s
        assert visitor.open(visitor.page.url).traces("data") == fitted != drawn
        assert "unpublished" not in first.log() + second.log() + proxy.log()
