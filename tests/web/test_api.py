"""The public JSON API."""

import base64
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from tests.chat.books import PESTE, PLAGUE, PLAGUE_PAGE
from tests.scripted_model import ScriptedModel, reads
from tests.web.books import RIVER, Workbench, answered, book, import_two_rivers, refusal
from titulka.core.fields import format_field, record_from_lines
from titulka.formats import OUTPUT_FORMATS, dumps, read_text

DRAFT = record_from_lines(PLAGUE.splitlines())


def test_every_format_goes_in_and_comes_back_merged(client):
    for format in OUTPUT_FORMATS:
        asked = {"record": dumps([DRAFT], format).decode(), "pages": [{"text": PLAGUE_PAGE}]}
        answer = answered(client.post("/api/suggest", json=asked))
        assert (answer["record"], answer["format"], answer["needs_review"]) == ("b1", format, False)
        assert format_field(read_text(answer["merged"])[0].record["240"]) == PESTE


def test_marc_in_json_and_a_page_as_a_file(client):
    data = base64.b64encode(PLAGUE_PAGE.encode("cp1250")).decode()
    asked = {
        "record": DRAFT.as_dict(),
        "pages": [{"name": "verso.txt", "data": data}],
        "to": "line",
    }
    answer = answered(client.post("/api/suggest", json=asked))
    (proposal,) = answer["proposals"]
    assert (proposal["field"], proposal["evidence"][0]["page"]) == (PESTE, "verso.txt")
    assert answer["works"][proposal["work"]] == {"title": "Mor", "treatment": "whole"}
    assert PESTE in answer["merged"]
    checked = answered(client.post("/api/check", json={"records": [answer["merged_json"]]}))
    assert checked["results"] == [{"record": "b1", "findings": []}]


def test_pages_alone_start_a_draft(client):
    answer = answered(client.post("/api/suggest", json={"pages": [PLAGUE_PAGE], "to": "line"}))
    assert "245 10 $a Mor" in answer["merged"] and "started from the pages" in answer["notices"][0]


def test_check_reports_every_record_and_a_broken_one(client):
    whole = dumps([DRAFT], "iso2709").decode()
    results = answered(client.post("/api/check", json={"records": whole + whole[:60]}))["results"]
    codes = [[finding["code"] for finding in each["findings"]] for each in results]
    assert codes == [["uniform-title-missing"], ["unreadable-record"]]


def test_check_takes_a_list_of_texts(client):
    results = answered(
        client.post("/api/check", json={"records": ["245 00 $a Déšť", "245 00 $a Sníh"]})
    )["results"]
    assert [each["record"] for each in results] == ["#1", "#2"]


def test_lookup(client):
    answer = answered(client.get("/api/lookup", params={"q": "capek hordubal", "limit": 1}))
    assert answer["sample"] and [each["field"] for each in answer["authorities"]] == [
        "100 1# $a Čapek, Karel, $d 1890-1938. $t Hordubal $7 aun2014808739"
    ]
    assert answered(client.get("/api/lookup", params={"q": '"* OR'}))["authorities"] == []


BAD = [
    ({}, "unusable_input", "neither a draft nor a page"),
    ({"record": "hello"}, "unusable_input", "record"),
    ({"record": {"fields": 3}}, "unusable_input", "record"),
    ({"record": f"{PLAGUE}\n\n{RIVER}"}, "unusable_input", "more than one record"),
    ({"record": 7}, "invalid_request", "record"),
    ({"record": PLAGUE, "to": "pdf"}, "invalid_request", "to:"),
    ({"draft": PLAGUE}, "invalid_request", "draft"),
    ({"pages": [{"name": "x"}]}, "invalid_request", "either text or data"),
    ({"pages": [{"data": "ž!"}]}, "unusable_input", "base64"),
    ({"pages": [{"data": "iVBORw0KGgoAAAA=", "name": "cut.png"}]}, "unusable_input", "cut.png"),
]


def test_bad_requests_say_what_is_wrong(client):
    for asked, code, words in BAD:
        response = client.post("/api/suggest", json=asked)
        assert refusal(response) == (422, code), asked
        assert words in response.json()["error"]["message"]
    as_json = {"Content-Type": "application/json"}
    assert refusal(client.post("/api/check", content="{", headers=as_json)) == (400, "bad_request")
    assert refusal(client.post("/api/check", data={"records": "x"})) == (400, "bad_request")
    assert refusal(client.get("/api/lookup?q=a&lang=de")) == (422, "invalid_request")
    assert refusal(client.get("/api/suggest")) == (405, "method_not_allowed")
    assert refusal(client.get("/api/nothing")) == (404, "not_found")
    for body in (r'{"record": "245 10 $a \ud800", "pages": [{"text": "\ud800 a"}]}', r'{"pages": [{"name": "\ud800", "text": "a"}]}', "[" * 100_000):  # fmt: skip
        assert client.post("/api/suggest", content=body, headers=as_json).status_code < 500


def test_a_record_or_page_is_never_taken_for_a_path(client, tmp_path):
    path = tmp_path / "draft.txt"
    path.write_text(PLAGUE, encoding="utf-8")
    assert client.post("/api/check", json={"records": str(path)}).status_code == 422
    assert "Camus" not in client.post("/api/suggest", json={"pages": [str(path)]}).text


def test_the_description_has_the_three_calls_alone(client):
    description = answered(client.get("/openapi.json"))
    assert list(description["paths"]) == ["/api/suggest", "/api/check", "/api/lookup"]
    schemas = description["components"]["schemas"]
    for name in ("Suggest", "Check"):
        example = schemas[f"{name}Request"]["examples"][0]
        answer = answered(client.post(f"/api/{name.lower()}", json=example))
        assert answer.keys() == schemas[f"{name}Response"]["properties"].keys()
    assert client.get("/docs").status_code == 404


@pytest.mark.parametrize(("offline", "calls"), [(False, 1), (True, 0)])
def test_a_request_may_keep_the_model_out(start, offline, calls):
    with ScriptedModel(default=reads()) as model:
        answer = start(model.settings()).post(
            "/api/suggest", json={"record": PLAGUE, "offline": offline}
        )
        assert answered(answer)["needs_review"] and len(model.requests) == calls


def test_an_index_imported_while_serving_is_used(client, run, tmp_path):
    bench = Workbench(client).give(RIVER)
    import_two_rivers(run, tmp_path)
    found = answered(client.get("/api/lookup", params={"q": "quill"}))
    assert (len(found["authorities"]), found["sample"]) == (2, False)
    assert answered(client.get("/ui/status"))["authorities"]["records"] == 2
    assert "aun2000000003" not in str(bench.view) and "aun2000000003" in str(bench.reloaded())


def test_twenty_clients_at_once_get_their_own_answers(client):
    together = Barrier(20)

    def work(number):
        lang, word = (("cs", "překladu"), ("en", "translation"))[number % 2]
        draft, page, expected = book(number)
        together.wait(30)
        asked = {"record": draft, "pages": [page]}
        (proposal,) = answered(client.post("/api/suggest", json=asked, params={"lang": lang}))[
            "proposals"
        ]
        assert proposal["field"] == expected and word in proposal["reason"]
        checked = answered(client.post("/api/check", json={"records": draft}))
        assert checked["results"][0]["record"] == f"n{number}"
        assert "aun2014808739" in client.get("/api/lookup", params={"q": "hordubal"}).text
        bench = Workbench(client, lang).give(draft, page)
        assert word in bench.items[0]["item"]["proposal"]["reason"]
        assert expected in bench.say("/export line")[0]["text"]

    with ThreadPoolExecutor(20) as pool:
        list(pool.map(work, range(20)))
