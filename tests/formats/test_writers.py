import io
import shutil
import subprocess
import unicodedata

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.samples import BOOKS, contents, saved
from titulka.core.errors import InputError
from titulka.core.fields import make_field, record_from_lines
from titulka.formats import OUTPUT_FORMATS, dumps, output_format_for, read_records, writer_for
from titulka.formats.building import control_field

AWKWARD = [
    *"$$$  ab45|‡\\{}#^_-<>&\"'=.ř\xa0\x98",
    "$a ",
    " $b",
    "US$",
    "{dollar}",
    "{space}",
    "]]>",
    "<record>",
]
letters = st.characters(categories=["L", "N", "P", "S"])
values = st.lists(st.sampled_from(AWKWARD) | letters, max_size=8).map(
    lambda parts: unicodedata.normalize("NFC", "".join(parts))
)
data_fields = st.builds(
    make_field,
    st.sampled_from(["020", "100", "245", "500", "910", "CAT", "Z30"]),
    st.text(" 0149a", min_size=2, max_size=2),
    st.lists(st.tuples(st.sampled_from("abcz0279A"), values), min_size=1, max_size=4),
)
control_fields = (
    st.builds(
        control_field,
        st.sampled_from(["001", "003", "FMT", "XYZ"]),
        st.text("abCZ019 -", min_size=1, max_size=9),
    )
    | st.builds(
        control_field,
        st.sampled_from(["006", "007", "008"]),
        st.text("a0 -|", min_size=1, max_size=42),
    )
    | st.builds(control_field, st.just("008"), st.text("a0 -|", min_size=40, max_size=40))
)


@st.composite
def records(draw):
    leader = draw(st.sampled_from(["00000nam a2200000 i 4500", "     cz  a22     n  4500"]))
    record = record_from_lines([f"LDR {leader}"])
    record.fields = draw(st.lists(data_fields | control_fields, min_size=1, max_size=6))
    return record


def local_record():
    record = record_from_lines([*BOOKS[0], "CAT ## $a JN $b 20"])
    record.fields.insert(0, control_field("FMT", "BK"))
    record.add_field(make_field("020", "  ", [("c", "$5 <<a>> & US$25"), ("q", "")]))
    return record


@pytest.mark.parametrize("form", OUTPUT_FORMATS)
@given(written=st.lists(records(), min_size=1, max_size=3))
def test_what_is_written_reads_back_the_same(form, written):
    entries = list(read_records(dumps(written, form)))
    assert [entry.problem for entry in entries] == [None] * len(written)
    assert [contents(entry.record) for entry in entries] == list(map(contents, written))


def test_local_fields_survive_every_writer_in_turn():
    record = local_record()
    for form in OUTPUT_FORMATS:
        [entry] = read_records(dumps([record], form))
        record = entry.record
        assert [field.data for field in record.get_fields("FMT")] == ["BK"]
        assert (contents(record), entry.repairs) == (contents(local_record()), [])


def test_pymarc_reads_what_is_written():
    expected = [contents(record_from_lines(book)) for book in BOOKS]
    assert list(map(contents, pymarc.MARCReader(saved("iso2709")))) == expected
    assert list(map(contents, pymarc.parse_xml_to_array(io.BytesIO(saved("marcxml"))))) == expected


@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="yaz-marcdump is not installed")
@pytest.mark.parametrize(
    ("form", "flags", "other"),
    [("iso2709", "-i marc -o marcxml", "marcxml"), ("marcxml", "-i marcxml -o marc", "iso2709")],
)
def test_yaz_converts_what_is_written_to_the_same_records(form, flags, other, tmp_path):
    written = [record_from_lines(book) for book in BOOKS] + [local_record()]
    del written[-1].fields[0]  # in ISO 2709, yaz takes the bare value of FMT for indicators
    path = tmp_path / "records"
    path.write_bytes(dumps(written, form))
    result = subprocess.run(["yaz-marcdump", *flags.split(), path], capture_output=True, check=True)
    assert result.stderr == b""
    assert b"<!--" not in result.stdout  # its way of reporting a fault
    assert [contents(e.record) for e in read_records(result.stdout)] == list(map(contents, written))
    if other == "iso2709":
        assert result.stdout == dumps(written, other)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["505 0# $a " + "ř" * 4998], "Record big: field 505 has 10,001 bytes"),
        (["505 0# $a " + "x" * 9000] * 12, "Record big: the whole record has 108,"),
    ],
)
def test_too_long_for_iso2709_points_to_marcxml(lines, message):
    record = record_from_lines(["001 big", *lines])
    with pytest.raises(InputError, match=f"{message}.*--to marcxml"):
        dumps([record], "iso2709")
    [entry] = read_records(dumps([record], "marcxml"))
    assert contents(entry.record) == contents(record)


def test_the_longest_field_of_iso2709_fits():
    record = record_from_lines(["505 0# $a " + "x" * 9994])
    assert contents(next(pymarc.MARCReader(dumps([record], "iso2709")))) == contents(record)


@pytest.mark.parametrize("form", OUTPUT_FORMATS)
def test_a_record_made_by_a_program_cannot_corrupt_the_file(form):
    record = record_from_lines([])
    record.add_field(make_field("245", "10", [("a", "One\ntwo\x1e\x1d\x1f")]))
    [entry] = read_records(dumps([record], form))
    assert entry.record["245"].subfields == [("a", "One two")]
    for field in (make_field("TITLE", "  ", []), make_field("245", "10", [("ab", "x")])):
        record.fields = [field]
        with pytest.raises(InputError, match="invalid tag, indicator or subfield code"):
            dumps([record], form)


def test_choosing_a_writer():
    assert [output_format_for(form) for form in ("json", "mrk")] == ["marcxml", "mrk"]
    assert writer_for("iso2709").suffix == ".mrc"
    with pytest.raises(InputError, match="Choose from: line, marcxml"):
        writer_for("pdf")
