"""From the command line, through the pipeline, to the servers."""

import json

from tests.drafts import NAME, authority, draft, fields, pages
from tests.live.books import WITH_ID, work
from tests.live.conftest import TRANSLATED
from tests.live.servers import NOWHERE
from titulka import Session
from titulka.formats import dumps
from titulka.indexes import Decisions

RIVER = "240 10 $a Long river. $l Česky $7 aun2024000002"


def saved(path, *records):
    path.write_bytes(dumps(records, "marcxml"))
    return path


def test_the_first_book_gets_its_id_with_no_download(nkp, switch_on, run, tmp_path):
    switch_on(nkp.address)
    book = saved(tmp_path / "book.xml", draft("Dlouhá řeka", TRANSLATED))
    assert RIVER not in run("suggest", book, "--offline", "--to", "line").stdout
    assert nkp.connections == 0
    assert RIVER in run("suggest", book, "--to", "line").stdout


def test_a_heading_newer_than_the_import_is_confirmed(nkp, switch_on, run, tmp_path):
    older = authority("aun2024000001", f"100 1# {NAME} $t Long river")
    run("authority", "import", saved(tmp_path / "aut.xml", older))
    session = Session.open(switch_on(nkp.address))
    assert session.suggest(draft("Česká kniha")).proposals == [] and nkp.connections == 0
    suggestion = session.suggest(
        draft("Proud", TRANSLATED), pages("Original title: The long river")
    )
    assert fields(suggestion) == [RIVER]


def test_an_isbn_alone_gives_proposals(nkp, switch_on, run):
    switch_on(nkp.address)
    result = run("suggest", "9788000000022", "--to", "line")
    assert "240 10 $a Night train. $l Česky $7 aun2024000006" in result.stdout


def test_wikidata_alone_gives_review_with_a_link(wikidata, switch_on):
    session = Session.open(switch_on(wikidata=wikidata.url))
    suggestion = session.suggest(draft("Skleněný most", TRANSLATED, author=WITH_ID))
    (proposal,) = suggestion.proposals
    assert (proposal.field, proposal.status) == ("240 10 $a Glass bridge. $l Česky", "review")
    assert proposal.evidence[0].url == "https://www.wikidata.org/wiki/Q12"


def test_wikidata_confirms_what_the_page_only_hints_at(wikidata, switch_on):
    book, page = (
        draft("Skleněný most", TRANSLATED, author=WITH_ID),
        pages("GLASS BRIDGE|Copyright © 1999 by John Malý"),
    )
    settings = switch_on(wikidata=wikidata.url)
    assert fields(Session.open(settings, offline=True).suggest(book, page)) == []
    assert fields(Session.open(settings).suggest(book, page)) == [
        "240 10 $a Glass bridge. $l Česky"
    ]


def test_the_question_offers_the_works_that_every_source_knows(nkp, wikidata, switch_on):
    session = Session.open(switch_on(nkp.address, wikidata.url))
    (point,) = session.suggest(draft("Most ze skla", TRANSLATED)).open_points
    assert point.choices[0].title == "Glass bridge" and point.links
    kinds = {witness.kind for choice in point.choices for witness in choice.witnesses}
    assert kinds == {"authority", "precedent", "wikidata"}


def test_a_decision_outranks_the_authority_file(nkp, switch_on, home):
    session = Session.open(switch_on(nkp.address))
    Decisions(home).remember(work("Dlouhá řeka"), ["240 10 $a Night train. $l Česky"], "b1")
    (proposal,) = session.suggest(draft("Dlouhá řeka", TRANSLATED)).confirmed
    assert proposal.field == "240 10 $a Night train. $l Česky $7 aun2024000006"
    assert proposal.witnesses[0].kind == "decision"


def test_sources_that_are_down_leave_the_local_result_and_one_notice_each(switch_on, run, tmp_path):
    switch_on(NOWHERE, f"http://{NOWHERE}/")
    books = saved(
        tmp_path / "books.xml", *(draft(f"Kniha {n}", TRANSLATED, author=WITH_ID) for n in range(3))
    )
    result = run("suggest", books, "--to", "line")
    assert (result.exit_code, result.stdout) == (
        0,
        run("suggest", books, "--to", "line", "--offline").stdout,
    )
    assert result.stderr.count("gave no answer") == 2


def test_doctor_tries_each_source(nkp, switch_on, run):
    switch_on(nkp.address, f"http://{NOWHERE}/")
    result = run("doctor", "--json")
    outcomes = {
        probe["subject"]: probe["outcome"] for probe in map(json.loads, result.stdout.splitlines())
    }
    assert (outcomes["nkp"], outcomes["wikidata"], result.exit_code) == ("ok", "failed", 1)
