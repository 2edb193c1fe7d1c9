"""Made-up drafts and authorities for the web tests, and a workbench driven over HTTP."""

import json
import time

from tests.indexes.made_up import authority, saved
from titulka.core.resources import resource_dir

EXAMPLES = resource_dir("examples")
RIVER = (
    "001 r1\n041 1# $a cze $h eng\n100 1# $a Quill, Ada $4 aut\n245 10 $a Tichá řeka / $c Ada Quill"
)
QUIET_WATER = "240 10 $a Quiet water. $l Česky $7 aun2000000003"


def import_two_rivers(run, folder):
    """Two works whose translations share a title, so that a cataloguer must choose."""
    records = [
        authority(f"aun200000000{n}", f"100 1# $a Quill, Ada. $t {title}. $l Česky", "400 1# $a Quill, Ada. $t Tichá řeka")
        for n, title in ((2, "Silent river"), (3, "Quiet water"))
    ]  # fmt: skip
    assert run("authority", "import", saved(folder / "aut.xml", records)).exit_code == 0


def book(number):
    """A draft, its page and the 240 that they give, different for every number."""
    draft = f"001 n{number}\n041 1# $a cze $h eng\n100 1# $a Quill, Ada $4 aut\n245 10 $a Kniha {number} / $c Ada Quill"
    return draft, f"Název originálu: Letters from room {number}", f"240 10 $a Letters from room {number}. $l Česky"  # fmt: skip


def answered(response):
    assert response.status_code == 200, response.text
    return response.json()


def refusal(response):
    return response.status_code, response.json()["error"]["code"]


def finished(client, path):
    while "progress" in (batch := answered(client.get(path))):
        time.sleep(0.02)
    return batch


def upload(client, records, pages=()):
    files = [("records", ("new.txt", records.encode())), *(("pages", page) for page in pages)]
    path = "/ui/batches/" + answered(client.post("/ui/batches", files=files))["id"]
    finished(client, path)
    return path


class Workbench:
    def __init__(self, client, lang="en"):
        self.client, self.query = client, {"lang": lang}
        self.view = answered(client.post("/ui/benches", json={}, params=self.query))
        self.path = f"/ui/benches/{self.view['id']}"

    def post(self, route, **options):
        return self.client.post(f"{self.path}/{route}", params=self.query, **options)

    def give(self, draft="", page="", files=()):
        files = [("files", file) for file in files]
        self.view = answered(self.post("input", data={"draft": draft, "page": page}, files=files))
        return self

    def attempt(self, kind, **more):
        return self.post("actions", json={"kind": kind, "version": self.view["version"], **more})

    def act(self, kind, **more):
        self.view = answered(self.attempt(kind, **more))
        return self

    def say(self, message):
        lines = self.post("chat", json={"message": message}).content.splitlines()
        *events, last = map(json.loads, lines)
        self.view = last["bench"]
        return events

    def reloaded(self):
        return answered(self.client.post("/ui/benches", json={"id": self.view["id"]}))

    def exported(self, format="line"):
        return self.client.get(f"{self.path}/export", params={"format": format}).text

    @property
    def items(self):
        return [row for row in self.view["sheet"]["rows"] if row["item"]]
