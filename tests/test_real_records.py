import pytest

from tests.drafts import draft, session
from titulka.core.fields import format_field, format_subfields
from titulka.core.languages import code_for
from titulka.core.uniform import split_heading, title_key
from titulka.formats import read_records


@pytest.fixture(scope="module")
def authorities(shared_data):
    return [entry.record for entry in read_records(shared_data / "authorities.xml")]


def translations(authorities):
    """For each see-reference of a translation: a draft with that title, and the field it calls for."""
    for record in authorities:
        (heading,) = record.get_fields("100", "110", "111", "130") or [None]
        language = code_for(heading.get("l") or "") if heading else None
        for reference in record.get_fields("400", "410", "411", "430") if language else ():
            name, title = split_heading(heading.tag, heading.subfields)
            printed = split_heading(reference.tag, reference.subfields)[1]
            if printed:
                author = (
                    f"{heading.tag} {heading.indicator1}# {format_subfields(name)}"
                    if name
                    else None
                )
                words = format_subfields([("a", printed[0][1]), *printed[1:]]).removeprefix("$a ")
                yield draft(words, author=author, language=language), heading["7"], title


def test_a_translations_see_reference_leads_to_its_record(authorities):
    opened = session(*authorities)
    right = wrong = total = 0
    for record, identifier, title in translations(authorities):
        merged = opened.suggest(record).merged(record).get_fields("130", "240")
        total += 1
        exact = (
            bool(merged)
            and merged[0].get("7") == identifier
            and len(merged[0].subfields) == len(title) + 1
        )
        right += exact
        wrong += bool(merged) and not exact
        if not exact:
            print(
                format_field(record["245"]),
                identifier,
                [p.field + str(p.question) for p in opened.suggest(record).proposals],
            )
    print(f"{right} of {total} right, {wrong} wrong")
    assert total > 50
    assert wrong == 0
    assert right / total >= 0.97


def test_confirmed_titles_agree_with_the_cataloguers(shared_data, authorities):
    opened = session(*authorities)
    compared = 0
    for entry in read_records(shared_data / "bibliographic.xml"):
        record = entry.record
        written = [
            field.get("a") or field.get("t") for field in record.get_fields("130", "240", "765")
        ]
        record.remove_fields("130", "240", "765")
        merged = opened.suggest(record).merged(record)
        for field in merged.get_fields("130", "240") if written else ():
            compared += 1
            assert title_key(field["a"]) in map(title_key, written), entry.label
        assert opened.suggest(merged).confirmed == [], entry.label
    print(f"{compared} compared")
    assert compared >= 10


def test_the_fields_outside_the_sessions_tags_change_no_suggestion(shared_data):
    opened, path = session(), shared_data / "bibliographic.xml"
    for whole, part in zip(read_records(path), read_records(path, tags=opened.tags), strict=True):
        assert opened.suggest(part.record) == opened.suggest(whole.record), whole.label
