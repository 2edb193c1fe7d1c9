"""Real records in every encoding, one a file: each is read rightly, or is said to be in doubt."""

import random
import shutil
import subprocess
import unicodedata

import pytest

from tests.formats.samples import lines_of
from titulka.core.decoding import encoding_doubt
from titulka.core.fields import copy_record, format_field, make_field, record_from_lines
from titulka.formats import dumps, read_records

SHORT = ("001", "008", "041", "100", "110", "130", "151", "245", "765")


@pytest.fixture(scope="module", params=["whole", "short"])
def records(request, shared_data):
    """A seeded sample; cut down to a few fields, a record has few accents to tell by."""
    files = (shared_data / "bibliographic.xml", shared_data / "authorities.xml")
    sample = random.Random(14).sample([e.record for f in files for e in read_records(f)], 400)
    if request.param == "short":
        for record in sample:
            record.fields = record.get_fields(*SHORT)
    return sample


def claiming_marc8(data):
    """Exports in a code page have a blank in leader/09 too."""
    return data[:9] + b" " + data[10:]


def assert_read_or_doubted(files, most_doubts):
    doubts = 0
    for data, expected in files:
        [entry] = read_records(data)
        if encoding_doubt(entry.record):
            doubts += 1
            assert any("uncertain" in repair for repair in entry.repairs)
        else:
            assert lines_of(entry) == expected
    assert len(files) > 10 and doubts <= most_doubts * len(files)


@pytest.mark.parametrize("form", ["iso2709", "line"])
@pytest.mark.parametrize(
    ("encoding", "most_doubts"),
    [("utf-8", 0), ("utf-16", 0), ("cp1250", 0.05), ("iso8859-2", 0.08), ("cp1252", 0.15)],
)
def test_unicode_and_the_code_pages(records, form, encoding, most_doubts):
    files = []
    for record in records:
        data = dumps([record], form)
        text = (claiming_marc8(data) if form == "iso2709" else data).decode()
        if text.encode(encoding, "replace").decode(encoding) == text:
            files.append((text.encode(encoding), lines_of(next(read_records(data)))))
    assert_read_or_doubted(files, most_doubts)


def decomposed(record):
    """YAZ writes an accented letter as MARC-8 has it only if it is given decomposed."""
    copy = copy_record(record)
    for position, field in enumerate(copy.fields):
        if not field.control_field:
            pairs = [(code, unicodedata.normalize("NFD", text)) for code, text in field.subfields]
            copy.fields[position] = make_field(field.tag, "".join(field.indicators), pairs)
    return copy


@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="needs yaz-marcdump (Debian: yaz)")
@pytest.mark.parametrize("prepare", [decomposed, copy_record], ids=["accents", "references"])
def test_marc8_as_yaz_writes_it(records, prepare, tmp_path):
    path = tmp_path / "utf8.mrc"
    path.write_bytes(dumps(map(prepare, records), "iso2709"))
    command = [
        "yaz-marcdump",
        "-f",
        "utf8",
        "-t",
        "marc8lossless",
        "-o",
        "marc",
        "-l",
        "9=32",
        path,
    ]
    written = subprocess.run(command, capture_output=True, check=True).stdout.split(b"\x1d")[:-1]
    expected = [list(map(format_field, record.fields)) for record in records]
    assert_read_or_doubted([(d + b"\x1d", e) for d, e in zip(written, expected, strict=True)], 0.06)


def marc8_record(*values):
    fields = [
        f"{tag} 0# $a {'?' * len(value)}" for tag, value in zip((245, 765), values, strict=False)
    ]
    data = claiming_marc8(dumps([record_from_lines(fields)], "iso2709"))
    for value in values:
        data = data.replace(b"?" * len(value), value, 1)
    return data


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([b"\xe9S\xe9tastn\xe2a smrt"], ["Šťastná smrt"]),
        ([b"Ps\xe2i srdce", b"Sobach\xa7e serd\xebt\xecse"], ["Psí srdce", "Sobachʹe serdt͡se"]),
        ([b"A\xe9z do konce", b"Jusqu&#x2019;au bout"], ["Až do konce", "Jusqu’au bout"]),
        ([b"Jusqu&#x2019;au bout &#x1F;"], ["Jusqu’au bout &#x1F;"]),
        (["Šťastná smrt".encode("cp1250")], ["Šťastná smrt"]),
    ],
)
def test_a_short_record_that_leaves_no_doubt(values, texts):
    [entry] = read_records(marc8_record(*values))
    assert [field["a"] for field in entry.record.fields] == texts
    assert encoding_doubt(entry.record) is None


def test_a_record_that_claims_unicode_keeps_its_references():
    [entry] = read_records(dumps([record_from_lines(["520 ## $a Píše se &#x2019;"])], "iso2709"))
    assert lines_of(entry) == ["520 ## $a Píše se &#x2019;"]


def test_the_neighbours_or_the_user_settle_a_doubt():
    doubtful = marc8_record(b"T\xe9ri")
    [entry] = read_records(doubtful)
    assert '"Téri" (cp1250)' in encoding_doubt(copy_record(entry.record))
    marc8, cp1250 = marc8_record(b"Ps\xe2i srdce"), marc8_record("Růže".encode("cp1250"))
    for data, options, title in [
        (doubtful + marc8, {}, "Tři"),
        (doubtful + cp1250, {}, "Téri"),
        (doubtful, {"encoding": "cp1250"}, "Téri"),
    ]:
        record = next(read_records(data, **options)).record
        assert (record["245"]["a"], encoding_doubt(record)) == (title, None)
    assert encoding_doubt(next(read_records(doubtful + marc8 + cp1250)).record)


@pytest.mark.parametrize(
    ("text", "encoding", "is_read"),
    [
        ("Příliš hlučná samota a jiné čtení", "cp852", True),
        ("Příliš hlučná samota a jiné čtení", "mac_latin2", False),
        ("Così è, se vi pare", "cp1252", False),
        ("扳底抵爱", "gbk", False),
        ("Собачье сердце", "cp1251", False),
    ],
)
def test_a_less_usual_encoding_is_read_or_doubted(text, encoding, is_read):
    [entry] = read_records(f"245 10 $a {text}".encode(encoding))
    assert encoding_doubt(entry.record) or entry.record["245"]["a"] == text
    assert not (is_read and encoding_doubt(entry.record))
