import gzip
import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.indexes.made_up import authority, person, saved, translation
from titulka.core.lookup import Creator
from titulka.formats import dumps, writer_for
from titulka.indexes import index_status, open_authorities, open_precedents

BROKEN = (500, b"")


def dump(records):
    return gzip.compress(dumps(records, "marcxml"))


def reply(body, date="2026-03-31T20:55:27Z"):
    envelope = '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
    return 200, f"{envelope}<responseDate>{date}</responseDate>{body}</OAI-PMH>".encode()


def page(changes, token="", **more):
    """`changes` maps system numbers to records, and to None for deletions."""
    items = ""
    for number, record in changes.items():
        identifier = f"<identifier>oai:aleph-nkp.cz:AUT10-{number:09}</identifier>"
        if record is None:
            items += f'<record><header status="deleted">{identifier}</header></record>'
            continue
        marc = writer_for("marcxml").encode(record).decode()
        marc = marc.replace("<record>", '<record xmlns="http://www.loc.gov/MARC21/slim">')
        items += f"<record><header>{identifier}</header><metadata>{marc}</metadata></record>"
    return reply(
        f"<ListRecords>{items}<resumptionToken>{token}</resumptionToken></ListRecords>", **more
    )


class Library(BaseHTTPRequestHandler):
    """Serves `server.dump` as NK ČR does, and `server.replies` in turn to OAI-PMH requests."""

    def log_message(self, *_):
        pass

    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        if address.path == "/OAI":
            server.queries.append(dict(parse_qsl(address.query)))
            nothing = reply('<error code="noRecordsMatch"/>')
            return self.answer(*(server.replies.pop(0) if server.replies else nothing))
        if server.dump is None:
            return self.answer(404, b"")
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        server.starts.append(start)
        size, tag = len(server.dump), f'"{hash(server.dump)}"'
        headers = {
            "ETag": tag,
            "Content-Encoding": "x-gzip",
            "Last-Modified": "Mon, 23 Mar 2026 03:00:00 GMT",
        }
        if (
            start
            and server.ranges
            and (server.ranges == "blindly" or self.headers["If-Range"] == tag)
        ):
            headers["Content-Range"] = f"bytes {start}-{size - 1}/{size}"
            return self.answer(206 if start < size else 416, server.dump[start:], headers)
        return self.answer(200, server.dump, headers)

    def answer(self, status, body, headers=None):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: self.server.cuts.pop(0)] if headers and self.server.cuts else body)


@pytest.fixture(autouse=True)
def library(home, monkeypatch):
    """Every address setting points here, so that no test can reach the real library."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Library)
    server.dump, server.ranges = dump(map(person, range(1, 31))), True
    server.replies, server.queries, server.starts, server.cuts = [], [], [], []
    base = f"http://127.0.0.1:{server.server_port}"
    monkeypatch.setenv("TITULKA_AUTHORITY_URL", f"{base}/aut.xml.gz")
    monkeypatch.setenv("TITULKA_CATALOGUE_URL", f"{base}/cnb.xml.gz")
    monkeypatch.setenv("TITULKA_OAI_URL", f"{base}/OAI")
    monkeypatch.setenv("TITULKA_RETRIES", "1")
    monkeypatch.setattr("titulka.indexes.network.FIRST_WAIT", 0)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def count(home):
    return index_status(home)[0].records


def test_the_dump_once_and_then_only_changes(run, home, library):
    library.replies = [page({1: person(1, "Jiný")}, "t:1"), page({31: person(31)})]
    result = run("authority", "update")
    assert result.exit_code == 0 and "Changed: 2, deleted: 0" in result.stdout
    assert library.queries == [
        {
            "verb": "ListRecords",
            "metadataPrefix": "marc21",
            "set": "AUT",
            "from": "2026-03-16T00:00:00Z",
        },
        {"verb": "ListRecords", "resumptionToken": "t:1"},
    ]
    assert open_authorities(home).search("jiny")[0].id == "xx0001" and count(home) == 31
    assert not list(home.rglob("*.download*"))

    library.replies = [page({31: None, 77: None})]
    result = run("authority", "update")
    assert "deleted: 1" in result.stdout and "matched no record in the index: 1" in result.stderr
    assert library.starts == [0] and library.queries[-1]["from"] == "2026-03-31T17:55:27Z"
    assert open_authorities(home).search("autor31") == [] and count(home) == 30
    assert "changes up to 2026-0" in run("authority", "status").stdout


def test_a_bad_record_does_not_stop_its_page(run, home, library):
    noted = authority("xx0002", "100 1# $a Druhý, Jan", "670 ## $a NOTE")
    people = {1: person(1, "BYTE"), 2: noted, 3: person(3, "Třetí"), 4: person(4, "TAG")}
    status, body = page(people, "t:1")
    body = body.replace(b"BYTE", b"Nov\xe1k").replace(b"NOTE", b"A & B \xff&#x1F;")
    library.replies = [(status, body.replace(b"TAG", b"<b>")), page({31: person(31)})]
    result = run("authority", "update")
    assert "Changed: 3" in result.stdout
    assert "000000001 was left out: it holds an unreadable character" in result.stderr
    assert "The change to record 000000004" in result.stderr
    index = open_authorities(home)
    assert [index.search(word)[0].id for word in ("druhy", "treti")] == ["xx0002", "xx0003"]
    assert index.get("xx0001").subfields[0] == ("a", "Autor1, Jan")


def test_a_dumps_record_is_deleted_or_superseded_by_a_change(run, home, library):
    library.dump = dump(
        [authority("xx0001", "100 1# $a Starý, Jan", "998 ## $a 000000005"), person(2), person(3)]
    )
    superseded = authority(
        "xx0002",
        "100 1# $a Autor2, Jan",
        "682 ## $i Záhlaví bylo nahrazeno záhlavím $a Autor3, Jan",
    )
    library.replies = [page({5: None, 2: superseded})]
    run("authority", "update")
    index = open_authorities(home)
    assert index.get("xx0001") is None
    assert [match.authority.id for match in index.names(Creator("Jan Autor2"))] == ["xx0003"]


def test_a_download_that_keeps_breaking_but_advances_is_finished(run, home, library):
    library.cuts = [101, 101, 101]
    assert run("authority", "update").exit_code == 0
    assert library.starts == [0, 100, 200, 300] and count(home) == 30


@pytest.mark.parametrize(
    ("ranges", "changed", "starts"),
    [(True, False, [200]), (False, False, [200]), (True, True, [200]), ("blindly", True, [200, 0])],
)
def test_the_next_run_resumes_only_the_same_file(
    run, home, tmp_path, library, ranges, changed, starts
):
    run("authority", "import", saved(tmp_path / "own.xml", [person(99)]))
    library.cuts = [201, 0]
    result = run("authority", "update")
    assert result.exit_code == 2 and "The index is unchanged" in result.stderr and count(home) == 1
    library.starts, library.ranges = [], ranges
    if changed:
        library.dump = dump(map(person, range(1, 41)))
    assert run("authority", "update").exit_code == 0
    assert library.starts == starts and count(home) == (41 if changed else 31)


def test_a_server_that_never_lets_it_finish_is_given_up(run, library):
    library.ranges, library.cuts = False, [100, 50] * 20
    assert run("authority", "update").exit_code == 2
    assert len(library.starts) == 2


def test_a_download_begun_by_a_newer_release_is_refused(run, home, library):
    library.cuts = [201, 0]
    run("authority", "update")
    [note] = home.rglob("*.download.json")
    note.write_text(json.dumps({"version": 99}), encoding="utf-8")
    assert "newer Titulka" in run("authority", "update").stderr


@pytest.mark.parametrize(
    "body",
    [
        None,
        b"<html>Blocked</html>",
        dump(map(person, range(50)))[:-30],
        gzip.compress(dumps(map(person, range(50)), "marcxml")[:-200]),
        dump([translation("b1", "A", "B")]),
    ],
    ids=["404", "html", "cut gzip", "cut xml", "books"],
)
def test_a_bad_dump_leaves_the_index(run, home, library, body):
    run("authority", "update")
    library.dump = body
    result = run("authority", "update", "--full")
    assert result.exit_code == 2 and "127.0.0.1" in result.stderr
    assert count(home) == 30 and not list(home.rglob("*.download*"))


def test_a_dump_that_arrives_unpacked(run, home, library):
    library.dump = gzip.decompress(library.dump)
    assert run("authority", "update").exit_code == 0 and count(home) == 30


def test_a_reload_drops_what_the_dump_lacks_but_not_the_librarys_own(
    run, home, tmp_path, library, monkeypatch
):
    run("authority", "update")
    run("authority", "import", saved(tmp_path / "own.xml", [person(1, "Přepsaný"), person(99)]))
    library.dump = dump([person(1), person(2)])
    monkeypatch.setattr("titulka.indexes.updating.RELOAD_AFTER", timedelta(-1))
    run("authority", "update")
    index = open_authorities(home)
    assert [found.id for found in index.search("jan")] == ["xx0001", "xx0002", "xx0099"]
    assert index.names(Creator("Jan Autor99")) and not index.names(Creator("Jan Přepsaný"))
    run("authority", "update", "--replace")
    assert count(home) == 2


@pytest.mark.parametrize(
    "fault", [BROKEN, (200, b"<html>Blocked</html>"), (200, page({})[1][:-20])]
)
def test_a_harvest_that_fails_midway_keeps_its_pages_and_goes_on(run, home, library, fault):
    library.replies = [page({31: person(31)}, "t1"), fault, fault]
    result = run("authority", "update")
    assert result.exit_code == 1 and "same command" in result.stderr and count(home) == 31
    library.replies = [fault, page({32: person(32)}, date="2026-04-09T00:00:00Z")]
    assert run("authority", "update").exit_code == 0 and count(home) == 32
    assert library.queries[-1]["resumptionToken"] == "t1"
    assert f"{index_status(home)[0].current_to:%m-%d}" == "03-31"


def test_an_expired_token_starts_the_harvest_over(run, home, library):
    library.replies = [page({31: person(31)}, "t1"), BROKEN, BROKEN]
    run("authority", "update")
    library.replies = [reply('<error code="badResumptionToken"/>'), page({32: person(32)})]
    assert run("authority", "update").exit_code == 0 and count(home) == 32
    assert library.queries[-1]["from"] == library.queries[0]["from"]


def test_a_refusing_server_is_not_pressed(run, home, library):
    library.replies = [(403, b"")]
    assert run("authority", "update").exit_code == 1 and count(home) == 30
    library.replies = [(403, b"")]
    result = run("authority", "update")
    assert result.exit_code == 2 and "HTTP 403" in result.stderr
    assert len(library.queries) == 2


def test_pages_that_go_round_end(run, library):
    library.replies = [page({}, "same")] * 9
    assert "circle" in run("authority", "update").stderr


def test_an_address_that_is_none(run, monkeypatch):
    monkeypatch.setenv("TITULKA_AUTHORITY_URL", "aut.xml.gz")
    result = run("authority", "update")
    assert result.exit_code == 2 and "no valid http(s) address" in result.stderr


def test_the_national_bibliography(run, home, library):
    library.dump = dump([translation("b1", "Řeka", "River")])
    library.replies = [
        page({2: translation("b2", "Řeka", "Brook"), 3: translation("b3", "Řeka", "Sea")}, "t"),
        page({3: None}),
    ]
    assert run("catalogue", "update").exit_code == 0
    assert library.queries[0]["set"] == "CNB"
    found = open_precedents(home).find("Řeka", Creator("Ann Stone"), "cze")
    assert [precedent.uniform.title for precedent in found] == ["River", "Brook"]


def test_real_replies(run, home, library, shared_data):
    names = ("oai-pmh-authorities", "oai-pmh-with-deletion", "oai-pmh-with-token")
    replies = [(200, (shared_data / "formats" / f"{name}.xml").read_bytes()) for name in names]
    library.replies = replies[:1]
    assert run("authority", "update").exit_code == 0
    assert open_authorities(home).get("jk01010001").kind == "person"
    library.dump, library.replies = dump([translation("b1", "Řeka", "River")]), replies[1:]
    assert run("catalogue", "update").exit_code == 0
    assert library.queries[-1]["resumptionToken"] == "202602021847576202603312003569SKC:SKCM"
