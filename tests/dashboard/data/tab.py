"""What a browser's tab says to /api/data/, without the browser, and files for it to open."""

import json
import secrets
from functools import cache

import floquet_core as fc

PIECE = 2**19
HELD = {"stability": {"bias": "0"}, "spectrum": {"gate2": "-142.81"}}


@cache
def example_file(name, signal="G_LL"):
    """An example scan as a table. Its first signal can have another name."""
    (data,) = (scan.data for scan in fc.example_scans() if scan.name == name)
    table = data.to_dataframe().dropna().reset_index()
    table.columns = [f"{column.replace('G_LL', signal)} ({data[column].units})" for column in table.columns]
    return table.to_csv(index=False).encode()


class Tab:
    def __init__(self, client):
        self.client, self.analysis, self.query = client, {"scans": [], "looks": []}, "view=data"

    def send(self, route, body, **headers):
        """The last line of the reply."""
        content = {"data": body} if isinstance(body, bytes) else {"json": body}
        with self.client.post(f"/api/data/{route}", headers=headers, **content) as response:
            assert response.status_code == 200, response.text
            return json.loads(response.text.splitlines()[-1])

    def work(self, route, **more):
        return self.send(route, {"analysis": self.analysis, "query": self.query, **more})

    def upload(self, name, content, token=None):
        source = {"kind": "upload", "token": token or secrets.token_hex(16), "file": name, "size": len(content)}
        for offset in range(0, len(content), PIECE):
            self.send("piece", content[offset : offset + PIECE], **{"X-Token": source["token"], "X-Offset": offset})
        return source

    def open(self, source, **changes):
        about = self.send("open", source)["about"]
        if "saved" in about:
            self.analysis = about["saved"]["analysis"]
            for entry in self.analysis["scans"]:
                assert "about" in self.send("open", entry["source"])
        else:
            entry = {"source": source | {"run": about.get("run", source.get("run"))}, "title": source.get("file", "")}
            entry |= {key: about[key] for key in ("roles", "units", "parity", "held") if key in about}
            self.analysis["scans"].append(entry | changes)
        return about

    def drop(self, name, content, **changes):
        return self.open(self.upload(name, content), **changes)

    def export(self, suffix):
        name = self.work("export", suffix=suffix)["name"]
        with self.client.post("/api/data/file", json={"name": name}) as response:
            return response.data
