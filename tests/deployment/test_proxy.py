"""The nginx example of the docs, with two replicas and a Redis behind it."""

import re
from urllib.error import HTTPError

import pytest
import redis

from ..servers import ROOT, Service, free_port, get, gunicorn, redis_server, wait_until

MAIN = """daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{ access_log off; {folders} {example} }}"""


def nginx(folder, replicas):
    (example,) = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs" / "server.md").read_text(), re.DOTALL)
    port = free_port()
    local = {"listen 80;": f"listen 127.0.0.1:{port};", "/etc/nginx/floquet.htpasswd": f"{folder}/passwords"}
    local |= {f"127.0.0.1:{8050 + i} ": f"127.0.0.1:{replica.port} " for i, replica in enumerate(replicas)}
    for documented, here in local.items():
        assert documented in example
        example = example.replace(documented, here)
    folders = " ".join(f"{name}_temp_path {name};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(MAIN.format(folders=folders, example=example))
    (folder / "passwords").write_text("lab:{PLAIN}secret\n")
    return Service(["nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"], port)


def test_the_documented_proxy(need, visit, tmp_path):
    need("nginx", "redis-server")
    with redis_server() as cache:
        settings = {"FLOQUET_URL_PREFIX": "/floquet/", "FLOQUET_CACHE_URL": cache.url, "FLOQUET_WORKERS": "1"}
        with gunicorn(**settings) as first, gunicorn(**settings) as second, nginx(tmp_path, [first, second]) as proxy:
            url = f"{proxy.url}floquet/"
            with pytest.raises(HTTPError, match="401") as refusal:
                get(url)
            refusal.value.close()

            visitor = visit(url, http_credentials={"username": "lab", "password": "secret"})
            assert visitor.click("#tune-pi").text("#readout-gap-pi") == "0.0000"
            assert visitor.page.url.startswith(f"{url}?view=explore&omega=")
            with redis.Redis.from_url(cache.url) as client:
                assert wait_until(lambda: get(f"{second.url}floquet/api/panel/bands") and client.dbsize())

            first.kill()
            visitor.click("#export-bands summary")
            with visitor.page.expect_download() as download:
                visitor.page.click("[data-export='bands.csv']")
            assert f"# link: {visitor.page.url}\n" in download.value.path().read_text()
            assert visitor.type("omega", "3.72933").text("#readout-gap-zero") == "0.0000"
            visitor.page.close()  # before its server
