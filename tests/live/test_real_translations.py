"""The real authority records and catalogue records behind Zebra, with nothing imported."""

import pytest

from tests.live.servers import zebra
from tests.test_real_records import translations
from titulka import Session
from titulka.core.uniform import title_key
from titulka.formats import read_records
from titulka.indexes import authorities_from, precedents_from


@pytest.fixture(scope="module")
def real(shared_data, tmp_path_factory):
    authorities, books = (
        [entry.record for entry in read_records(shared_data / name)]
        for name in ("authorities.xml", "bibliographic.xml")
    )
    folder = tmp_path_factory.mktemp("real")
    with zebra(folder, {"AUT-UTF": authorities, "SKC-UTF": books}) as address:
        yield address, authorities, books


def headings(session, record):
    return session.suggest(record).merged(record).get_fields("130", "240")


def test_real_translations_get_their_heading_and_id(real, switch_on):
    address, authorities, _ = real
    session = Session.open(switch_on(address))
    right = wrong = total = 0
    for record, identifier, title in translations(authorities):
        fields = headings(session, record)
        is_right = [(f.get("7"), len(f.subfields)) for f in fields] == [
            (identifier, len(title) + 1)
        ]
        right, wrong, total = right + is_right, wrong + (bool(fields) and not is_right), total + 1
    print(f"{right} of {total} right, {wrong} wrong")
    assert total > 50 and wrong == 0 and right / total >= 0.9


def test_the_union_catalogue_gives_what_the_imported_one_does(real, switch_on):
    address, authorities, books = real
    settings = switch_on(address)
    live = Session.open(settings)
    local = Session(settings, authorities_from(authorities), precedents_from(books))
    same = total = 0
    for book in books:
        if not book.get_fields("240", "765"):
            continue
        book.remove_fields("001", "130", "240", "765", "500")
        expected, found = ([title_key(f["a"]) for f in headings(s, book)] for s in (local, live))
        assert found in (expected, []), book["245"]
        same, total = same + (bool(found)), total + bool(expected)
    print(f"{same} of {total} as with the imported catalogue")
    assert total > 50 and same / total >= 0.9
