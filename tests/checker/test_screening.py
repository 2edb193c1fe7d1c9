"""A record that is cleared from its bytes has no findings when it is checked in full."""

import random

import pytest

from tests.checker.samples import RDA
from titulka.checker import Checker
from titulka.checker.rulebook import rulebook
from titulka.checker.screening import clean_record_id
from titulka.core.fields import record_from_lines
from titulka.formats import dumps, read_records
from titulka.indexes import sample_authorities

OPENING = ["001 r1", "008 260115s2026    xr            000 f cze d"]
TITLE = "245 10 $a Mor / $c Albert Camus"
PLAIN = [
    *OPENING,
    RDA,
    "041 0# $a cze $b eng",
    "100 1# $a Čapek, Karel, $d 1890-1938 $7 jk01021023 $4 aut",
    "245 10 $a Krakatit : $b román / $c Karel Čapek ; ilustroval Jan Malý",
    "500 ## $a Rok vydání není uveden",
    "700 1# $a Malý, Jan $7 kl_us_auth*0344216 $4 ill",
    "710 2# $a Argo $4 pbl",
]
# What a rule may turn on, to be put anywhere in a record.
PIECES = [
    *(
        f"\x1f{text}".encode()
        for text in ("tMor", "kZákony", "4edt", "4pbl", "4xyz", "4aut", "heng")
    ),
    *(f"\x1f{text}".encode() for text in ("7aun2006372222", "7jk01.", "6880-01", "erda", "e RDA")),
    *(
        text.encode()
        for text in (" ;", ";\u200e", ". Pád / Jan", "z ruského originálu ", "e\u0301")
    ),
    "Název originálu neuveden".encode(),
    "Výroční zpráva ".encode(),
    b"\xe1",
    b"\x07",
]


def is_cleared_rightly(data, checker):
    label = clean_record_id(data)
    if label:
        [entry] = read_records(data)
        assert (entry.label, entry.problem) == (label, None), data
        assert checker.check(entry.record) == [], data
    return bool(label)


@pytest.mark.parametrize("code", [code for code, rule in rulebook().items() if rule.bad])
@pytest.mark.parametrize("source", [RDA, "040 ## $a ABA001"])
def test_no_bad_example_is_cleared_unless_it_is_clean(code, source):
    bad = rulebook()[code].bad
    tags = {line[:3] for line in bad}
    lines = [*bad, *(line for line in [*OPENING, source, TITLE] if line[:3] not in tags)]
    data = dumps([record_from_lines(sorted(lines, key=lambda line: line[:3]))], "iso2709")
    is_cleared_rightly(data, Checker(sample_authorities()))


def test_changed_records_are_cleared_only_if_they_stay_clean():
    chance, checker, cleared = random.Random(17), Checker(sample_authorities()), 0
    for _ in range(3000):
        record = record_from_lines(line for line in PLAIN if line < "04" or chance.random() < 0.8)
        field = chance.choice(record.fields)
        if not field.control_field:
            field.indicators = chance.choice([field.indicators, chance.choices("012 ", k=2)])
            position, piece = chance.randrange(len(field.subfields)), chance.choice(PIECES)
            code, value = field.subfields[position]
            value = chance.choice(["{0}{1}", "{1}{0}", "{1}"]).format(value, "@" * len(piece))
            field.subfields[position] = type(field.subfields[position])(code, value)
        data = dumps([record], "iso2709")
        data = data if field.control_field else data.replace(b"@" * len(piece), piece)
        cleared += is_cleared_rightly(data, checker)
    assert 300 < cleared < 2700


def test_most_real_records_are_cleared(shared_data):
    checker = Checker(sample_authorities())
    records = [entry.record for entry in read_records(shared_data / "bibliographic.xml")]
    cleared = sum(is_cleared_rightly(dumps([record], "iso2709"), checker) for record in records)
    assert cleared > len(records) / 2
