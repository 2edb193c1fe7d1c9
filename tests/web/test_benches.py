"""The workbench and its chat, over HTTP."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from threading import Event, Semaphore

import pytest

from tests.chat.books import CASTLE, PESTE, PLAGUE, PLAGUE_PAGE, TRILOGY, TRILOGY_PAGE
from tests.live.conftest import AUTHORITIES, CATALOGUE
from tests.live.servers import NOWHERE, zebra
from tests.scripted_model import ScriptedModel, reads, says
from tests.web.books import EXAMPLES, Workbench, answered, refusal
from titulka.core.fields import record_from_lines
from titulka.core.page import Page
from titulka.core.reading import Evidence
from titulka.evaluation.cases import load_cases
from titulka.formats import dumps
from titulka.review.quote_locations import marks_for
from titulka.settings import load_settings
from titulka.web import benches, uploads


@pytest.mark.parametrize(
    ("quote", "marked"),
    [
        ("originálu Příliš hlučná samota", ["originálu PŘÍLIŠ hluč", "ná samota"]),
        ("words that are not there", ["Z originálu PŘÍLIŠ hluč-"]),
    ],
)
def test_a_quote_is_marked_over_line_breaks(quote, marked):
    page = Page.from_text("Samota\nZ originálu PŘÍLIŠ hluč-\nná samota přeložil X", "verso")
    marks = marks_for(Evidence(source="page", quote=quote, page="verso", line=2), [page])
    assert [page.lines[mark.line].text[mark.start : mark.end] for mark in marks] == marked


def test_files_are_sorted_into_records_and_pages(client):
    record = dumps([record_from_lines(PLAGUE.splitlines())], "iso2709")
    files = [
        ("p.txt", b"Albert Camus\nMOR"),
        ("p.txt", PLAGUE_PAGE.encode()),
        ("draft.mrc", record),
    ]
    bench = Workbench(client).give(files=files)
    assert [page["name"] for page in bench.view["sheet"]["pages"]] == ["p.txt", "p.txt (2)"]
    assert [mark["page"] for mark in bench.items[0]["marks"]] == [1]
    assert PESTE in bench.exported()


def test_correcting_the_page_or_the_draft_reads_again(client):
    bench = Workbench(client).give(PLAGUE, PLAGUE_PAGE.replace("Peste", "Pesle"))
    assert PESTE in bench.act("page", positions=[0], text=PLAGUE_PAGE).exported()
    assert "$l Slovensky" in bench.act("draft", text=PLAGUE.replace("cze", "slo")).exported()
    assert "240" not in bench.act("remove_page", positions=[0]).exported()


def test_another_books_draft_does_not_take_over_the_pages(client):
    bench = Workbench(client).give(PLAGUE, PLAGUE_PAGE).give(CASTLE)
    assert bench.view["records"] == ["Mor", "Zámek"] and "Peste" not in bench.exported()
    assert PESTE in bench.act("turn", positions=[0]).exported()


def test_a_verso_waits_for_the_title_page_that_starts_its_draft(client):
    bench = Workbench(client).give(
        files=[("verso.txt", "Název originálu: La Peste\nVydání první".encode())]
    )
    assert "sheet" not in bench.view and len(bench.view["waiting"]) == 1
    bench.give(files=[("title.txt", b"Albert Camus\nMOR\nOdeon")])
    assert bench.view["records"] == ["Mor"] and "240 10 $a Peste" in str(bench.items)


def test_a_refused_step_changes_nothing(client):
    bench = Workbench(client).give(TRILOGY, TRILOGY_PAGE)
    before = bench.exported()
    for kind, more in (("edit", {"positions": [0], "text": "no field"}), ("accept", {"positions": [9]}), ("page", {"positions": [-1]}), ("draft", {"text": "?"}), ("choose", {"text": "xx1"}), ("undo", {})):  # fmt: skip
        assert refusal(bench.attempt(kind, **more)) == (422, "unusable_input")
    assert refusal(bench.post("input", files={"files": ("a.png", b"\x89PNG\r\n\x1a\n")}))[0] == 422
    assert bench.exported() == before
    answered(bench.attempt("treat", treatment="note"))
    assert refusal(bench.attempt("reject", positions=[0])) == (409, "conflict")


def test_a_corrected_record_becomes_an_eval_case(client, home):
    edited = "240 10 $a Peste noire. $l Česky"
    bench = Workbench(client).give(PLAGUE, PLAGUE_PAGE).act("edit", positions=[0], text=edited)
    assert answered(bench.post("case"))["path"].startswith(str(home / "cases"))
    (case,) = load_cases(home / "cases")
    assert (edited,) in [each.forms for each in case.expected] and "La Peste" in case.pages[0].text


def test_memory_is_bounded(client, monkeypatch):
    monkeypatch.setattr(benches, "MOST_BENCHES", 3)
    used = Workbench(client).give(PLAGUE, PLAGUE_PAGE)
    idle = [Workbench(client) for _ in range(4)]
    assert refusal(idle[0].post("stop")) == (404, "not_found") and PESTE in used.exported()
    monkeypatch.setattr(benches, "BENCH_BYTES", 1)
    assert "workbench is full" in used.attempt("reject", positions=[0]).text
    monkeypatch.setattr(benches, "ALL_BYTES", 1)
    Workbench(client)
    assert PESTE in used.exported()  # from disk


def test_a_workbench_survives_a_restart(serving, monkeypatch):
    scan = Page("scan.png", Page.from_text(PLAGUE_PAGE).lines, image=b"picture")
    monkeypatch.setattr(uploads, "pages_from_bytes", lambda *_, **__: [scan])
    draft = dumps([record_from_lines(PLAGUE.splitlines())], "aleph").decode().replace("000000001", "000777121")  # fmt: skip
    with serving() as client:
        bench = Workbench(client).give(TRILOGY).act("contents", text="Hordubal\nPovětroň")
        bench.give(draft, files=[("scan.png", b"x")])
        bench.act("edit", positions=[0], text="240 10 $a Peste noire. $l Česky")
        bench.say("When is a 765 needed?")
        before, exported = bench.reloaded(), bench.exported("aleph")
    with serving() as bench.client:
        assert [each["titles"] for each in answered(bench.client.get("/ui/benches"))] == [["Tři romány", "Mor"]]  # fmt: skip
        assert bench.reloaded() == before
        assert bench.exported("aleph") == exported and "000777121 24010" in exported
        image = bench.client.get(f"{bench.path}/images/{before['sheet']['pages'][0]['image']}")
        assert image.content == b"picture"
        assert PESTE in bench.act("undo").exported()
        assert "$t Povětroň" in bench.act("turn", positions=[0]).exported()
        bench.act("clear")
        assert answered(bench.client.get("/ui/benches")) == []


@pytest.mark.parametrize(("stored", "cause"), [('{"version": 2}', "newer Titulka"), ("{", "cannot be read")])  # fmt: skip
def test_a_newer_or_damaged_workbench_is_named_and_left_alone(client, home, stored, cause):
    path = home / "benches" / ("a" * 32) / "bench.json"
    path.parent.mkdir(parents=True)
    path.write_text(stored, "utf-8")
    view = answered(client.post("/ui/benches", json={"id": "a" * 32}))
    assert cause in view["notices"][0] and view["id"] != "a" * 32
    assert path.read_text("utf-8") == stored and answered(client.get("/ui/benches")) == []


def test_a_shared_server_lists_nobodys_workbench(start):
    client = start(load_settings(token="made-up-token-of-some-length"))
    client.headers["Authorization"] = "Bearer made-up-token-of-some-length"
    Workbench(client).give(PLAGUE)
    assert answered(client.get("/ui/benches")) == []


def test_an_isbn_alone_fetches_the_draft(start, tmp_path):
    assert (
        "Switch on the live source"
        in Workbench(start()).post("input", data={"draft": "9788000000015"}).text
    )
    with zebra(tmp_path, {"AUT-UTF": AUTHORITIES[:1], "SKC-UTF": CATALOGUE[:1]}) as address:
        live = {"live": "nkp", "z3950_url": address, "wikidata_url": f"http://{NOWHERE}/"}
        bench = Workbench(start(load_settings(**live, live_timeout=60)))
        bench.give("ISBN 978-80-00-00001-5", "Praha 2026")
    assert "fetched from the union catalogue" in bench.view["notices"][0]
    assert "Noční vlak" in bench.exported() and len(bench.view["sheet"]["pages"]) == 1


class Held:
    """A step of the model, or an OCR, that waits until the block ends."""

    def __init__(self, result):
        self.result, self.arrived, self._released = result, Semaphore(0), Event()

    def __call__(self, *_, **__):
        self.arrived.release()
        self._released.wait(80)
        return self.result

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._released.set()


def test_slow_models_and_scans_block_nobody_else(start, monkeypatch):
    scan = (EXAMPLES / "scan.png").read_bytes()
    thinking, reading, real = Held(reads()), Held([Page.from_text(PLAGUE_PAGE)]), uploads.pages_from_bytes  # fmt: skip
    monkeypatch.setattr(uploads, "pages_from_bytes", lambda data, *a, **k: (reading if data == scan else real)(data, *a, **k))  # fmt: skip
    with ScriptedModel(default=thinking) as model, ThreadPoolExecutor(50) as pool:
        client = start(model.settings(concurrency=64, cache=False, model_for="open"))
        with thinking, reading:
            scanning = Workbench(client)
            slow = [pool.submit(scanning.post, "input", files={"files": ("scan.png", scan)})]
            # More of them than a server has threads by default.
            slow += [pool.submit(client.post, "/api/suggest", json={"record": PLAGUE}) for _ in range(45)]  # fmt: skip
            assert reading.arrived.acquire(timeout=60)
            assert all(thinking.arrived.acquire(timeout=60) for _ in range(45))
            assert PESTE in Workbench(client).give(PLAGUE, PLAGUE_PAGE).exported()
            assert "sheet" not in scanning.reloaded() and not any(each.done() for each in slow)
        assert all(each.result().is_success for each in slow)


@pytest.mark.parametrize("how", ["stop", "hang up"])
def test_a_reply_is_cancelled_before_the_models_first_word(start, how):
    held = Held(says("Too late."))
    with ScriptedModel(held, says("Here again.")) as model, held, ExitStack() as stack:
        client = start(model.settings(model_for="open"))
        bench = Workbench(client).give(PLAGUE, PLAGUE_PAGE)
        reply = stack.enter_context(client.stream("POST", f"{bench.path}/chat", json={"message": "hello"}))  # fmt: skip
        assert held.arrived.acquire(timeout=60)
        if how == "stop":
            answered(bench.post("stop"))
            assert [json.loads(line)["kind"] for line in reply.iter_lines()] == ["notice", "bench"]
        stack.close()
        assert "".join(event["text"] for event in bench.say("hello")) == "Here again."
        kept = [[event["text"] for event in turn["events"]] for turn in bench.reloaded()["turns"]]
        assert kept == [["Reply cancelled."], ["Here again."]]
