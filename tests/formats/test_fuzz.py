"""Seeded damage to files of every format. FUZZ_ROUNDS=20000 makes it a long run."""

import gzip
import os
import random

import pytest

from tests.formats.samples import BOOKS, FORMATS, contents, read, saved
from titulka.core.errors import InputError
from titulka.formats import OUTPUT_FORMATS, dumps, read_records

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))
TOKENS = [
    *(bytes([byte]) for byte in b'\x00\x1b\x1d\x1e\x1f\n\r\t $|<>&"{}[]\\=#-09\xff\xe2\xcc'),
    *(
        b"$$",
        b"\n\n",
        b"<!--",
        b"<record>",
        b"</record>",
        b"&#0;",
        b"&#xD800;",
        b"\\ud800",
        b"null",
    ),
    *(
        b"\x1b$1",
        b"\x1b(N",
        b"\x1b)",
        b"\xcc\x81",
        b"\xc2\xb2",
        b"\nLDR ",
        b"\nFMT\n",
        b"\n245",
        b"\xef\xbf\xbf",
    ),
]


def damaged(data, chance):
    for _ in range(chance.randint(1, 5)):
        start = chance.randrange(len(data) + 1)
        source = chance.randrange(len(data) + 1)
        inserted = chance.choice(
            [b"", chance.choice(TOKENS), chance.choice(TOKENS), data[source : source + 30]]
        )
        data = data[:start] + inserted + data[start + chance.choice([0, 0, 1, 1, 4, 60]) :]
    return data


@pytest.mark.parametrize("form", FORMATS)
def test_damaged_input_is_read_reported_or_refused_and_what_is_read_can_be_written(form):
    chance = random.Random(form)
    clean = saved(form)
    seeds = [clean] * 5 + [clean.decode().encode(name) for name in ("cp1250", "utf-16")]
    seeds.append(gzip.compress(clean, mtime=0))
    for _ in range(ROUNDS):
        data = damaged(chance.choice(seeds), chance)
        try:
            entries = list(read_records(data))
        except InputError:
            continue
        assert all((entry.record is None) == bool(entry.problem) for entry in entries), data
        if records := [entry.record for entry in entries if entry.record]:
            try:
                again = read_records(dumps(records, chance.choice(OUTPUT_FORMATS)))
            except InputError:
                again = read_records(dumps(records, "marcxml"))  # which the message points to
            sizes = [entry.problem or len(contents(entry.record)[2]) for entry in again]
            assert sizes == [len(contents(record)[2]) for record in records], data


@pytest.mark.parametrize("form", FORMATS)
def test_damage_inside_one_record_spares_its_neighbours(form):
    chance = random.Random(form)
    clean = saved(form)
    start, end = clean.index(b"b2"), clean.index(b"czenas", clean.index(b"b2"))
    for _ in range(ROUNDS):
        data = clean[:start] + damaged(clean[start:end], chance) + clean[end:]
        found = read(data)
        assert (found[0], found[-1]) == (BOOKS[0], BOOKS[2]), data


def test_the_short_cut_through_xml_reads_what_lxml_reads(monkeypatch):
    def found(data):
        return [entry.record and contents(entry.record) for entry in read_records(data)]

    chance = random.Random("short cut")
    clean = saved("marcxml", [[*book, "765 0# $t <<Der >>A & B &lt;"] for book in BOOKS])
    files = [clean] + [clean[:200] + damaged(clean[200:], chance) for _ in range(ROUNDS)]
    quick = list(map(found, files))
    monkeypatch.setattr("titulka.formats.plain_xml.leader_and_fields", lambda text, tags: None)
    assert quick == list(map(found, files))
