import codecs
import gzip
import io
import pickle
import tracemalloc
import unicodedata

import pytest

from tests.formats.samples import BOOKS, FORMATS, lines_of, read, saved
from titulka.core.errors import InputError
from titulka.core.messages import speaking
from titulka.formats import limits, looks_like_record, read_chunks, read_records, read_text

SAVINGS = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "cp1250": lambda text: text.encode("cp1250"),
    "latin-2": lambda text: text.encode("iso8859-2"),
    "marc-8": lambda text: marc8(text),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzipped utf-16": lambda text: gzip.compress(text.encode("utf-16")),
    "padded": lambda text: f"\n\n{text}\r\n\x1a".encode(),
}


def marc8(text):
    accents = {"\u0301": b"\xe2", "\u0308": b"\xe8", "\u030c": b"\xe9", "\u030a": b"\xea"}
    letters = (unicodedata.normalize("NFD", letter) for letter in text)
    return b"".join(accents.get(letter[1:], b"") + letter[0].encode() for letter in letters)


class Trickle(io.BytesIO):
    def read(self, size=-1):
        return super().read(7)


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("form", FORMATS)
def test_every_format_in_every_encoding(form, saving):
    entries = list(read_records(SAVINGS[saving](saved(form).decode())))
    assert [lines_of(entry) for entry in entries] == BOOKS
    assert [(e.number, e.label, e.format) for e in entries] == [
        (n, f"b{n}", form) for n in (1, 2, 3)
    ]
    assert all(str(entry.record.leader)[5:10] == "nam a" for entry in entries)


@pytest.mark.parametrize("form", FORMATS)
def test_joined_files_may_differ_in_encoding(form):
    data = codecs.BOM_UTF8 + saved(form)
    assert read(data + saved(form).decode().encode("cp1250") + data) == BOOKS * 3


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("form", FORMATS)
def test_a_record_may_straddle_any_block_boundary(form, pack, monkeypatch):
    monkeypatch.setattr("titulka.formats.sources.BLOCK", 300)
    assert read(Trickle(pack(saved(form, BOOKS * 4).replace(b"\n", b"\r\n")))) == BOOKS * 4


@pytest.mark.parametrize("form", FORMATS)
def test_only_the_wanted_tags_are_decoded(form):
    entries = list(read_records(saved(form), tags=["245"]))
    assert [(e.label, lines_of(e)) for e in entries] == [(b[0][4:], [b[3]]) for b in BOOKS]
    assert [entry.record.fields for entry in read_records(saved(form), tags=["500"])] == [[]] * 3


@pytest.mark.parametrize("form", FORMATS)
def test_chunks_survive_pickling_and_number_their_records(form):
    chunks = pickle.loads(pickle.dumps(list(read_chunks(saved(form), size=2))))
    assert [[entry.number for entry in chunk.entries()] for chunk in chunks] == [[1, 2], [3]]


def test_a_path_a_stream_and_standard_input(tmp_path, monkeypatch):
    path = tmp_path / "misnamed.mrc"
    path.write_bytes(saved("marcxml"))
    stream = io.BytesIO(saved("mrk"))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(saved("iso2709"))))
    assert read(path) == read(str(path)) == read(stream) == read("-") == BOOKS
    assert not stream.closed


def test_a_given_encoding_overrides_the_guess():
    data = "245 10 $a Mère".encode("cp1252")
    assert read(data, encoding="cp1252") == [["245 10 $a Mère"]]
    [entry] = read_records(data, encoding="utf-8")
    assert "not in the encoding utf-8" in entry.problem


def test_a_bad_byte_in_utf8_is_shown_and_reported():
    entry, *_ = read_records(saved("line").replace(b"Selma", b"Sel\xffma"))
    assert entry.record["100"]["a"] == "Lagerlöf, Sel\ufffdma"
    assert entry.repairs == ["unreadable bytes replaced by \ufffd"]


@pytest.mark.parametrize("form", FORMATS)
def test_control_characters_are_taken_out(form):
    entries = list(read_records(saved(form).replace(b"Selma", b"Sel\x01\x00ma")))
    assert [lines_of(entry) for entry in entries] == BOOKS
    assert [bool(entry.repairs) for entry in entries] == [True, False, False]


@pytest.mark.parametrize(
    ("form", "sound", "damaged", "where", "cause"),
    [
        (
            "iso2709",
            b"\x1eb2\x1e",
            b"\x1eb2\x1e\x1e",
            "byte 234",
            "lists 5 fields but its data holds 6",
        ),
        ("marcxml", b"Heinrich</subfield>", b"Heinrich", "line 20", "XML is malformed"),
        ("json", b'Heinrich"}', b"Heinrich", "line 1", "JSON is malformed"),
        ("aleph", b"000000002 1001 ", b"00002 1001 ", "line 7", "is not a MARC field"),
        ("mrk", b"=100  1\\$aB", b"=10  1\\$aB", "line 8", "is not a MARC field"),
        ("line", b"100 1# $a B", b"10 1# $a B", "line 8", "is not a MARC field"),
    ],
)
def test_a_broken_record_is_kept_with_its_position_and_cause(form, sound, damaged, where, cause):
    data = saved(form).replace(sound, damaged)
    first, broken, last = read_records(data, name="new.dat")
    assert [lines_of(first), broken.record, lines_of(last)] == [BOOKS[0], None, BOOKS[2]]
    assert broken.problem.startswith(f"new.dat: record 2 (b2, {where}) cannot be read")
    assert cause in broken.problem
    assert broken.label == "b2"
    assert damaged in broken.raw
    assert broken.raw in data


@pytest.mark.parametrize("form", ["iso2709", "marcxml", "json"])
def test_a_file_cut_short_keeps_its_whole_records(form):
    data = saved(form)
    assert read(data[: data.index(b"Verne")]) == [*BOOKS[:2], None]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n", "empty"),
        (b"Albert Camus\nMor\n320 stran", "no MARC record found"),
        (b"<html><body>403 Forbidden</body></html>", "no MARC record found"),
        (b'<collection xmlns="http://www.loc.gov/MARC21/slim"/>', "no MARC record found"),
        (b'{"error": "none"}', "no MARC record found"),
        (b"%PDF-1.7\n245 10 $a Mor", r"another kind of file \(PDF\)"),
        (b"PK\x03\x04", r"another kind of file \(ZIP"),
        (b"\x1f\x8bnonsense", "the gzip is cut short or damaged"),
    ],
)
def test_what_holds_no_marc_is_refused_by_name(data, cause):
    with pytest.raises(InputError, match=f"^new.dat: {cause}"):
        read(data, name="new.dat")


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="a folder, not a file"):
        read(tmp_path)
    with speaking("cs"), pytest.raises(InputError, match="soubor neexistuje"):
        read(tmp_path / "none.mrc")


def test_a_truncated_gzip_gives_its_records_and_then_fails():
    entries = read_records(gzip.compress(saved("iso2709"))[:-6])
    assert [lines_of(next(entries)) for _ in BOOKS] == BOOKS
    with pytest.raises(InputError, match="cut short"):
        next(entries)


def test_a_decompression_bomb_is_refused():
    padding = gzip.compress(b"\x00" * limits.MEGABYTE + b"\x1d")
    with pytest.raises(InputError, match="inflates more than 500 times"):
        read(gzip.compress(saved("iso2709")) + padding * 1000)


@pytest.mark.parametrize("form", FORMATS)
def test_a_record_without_an_end_is_refused(form, monkeypatch):
    monkeypatch.setattr(limits, "UNBROKEN_BYTES", limits.MEGABYTE)
    with pytest.raises(InputError, match="1 MB without the end of a record"):
        read(saved(form) + b"x" * 2 * limits.MEGABYTE)


def test_an_oversized_record_costs_no_other():
    huge = ["245 00 $a " + "x" * limits.RECORD_BYTES]
    crowded = ["500 ## $a x"] * (limits.RECORD_FIELDS + 1)
    data = saved("marcxml", [huge, crowded, BOOKS[0]])
    first, second, third = read_records(data, tags=["001"])
    assert "limit of 4 MB" in first.problem
    assert "limit of 10,000 fields" in second.problem
    assert third.label == "b1"


@pytest.mark.parametrize("form", FORMATS)
def test_memory_is_flat_at_ten_times_the_records(form, tmp_path, monkeypatch):
    monkeypatch.setattr("titulka.formats.sources.BLOCK", 4096)

    def peak(copies):
        path = tmp_path / "records"
        path.write_bytes(saved(form) * copies)
        tracemalloc.start()
        count = sum(1 for chunk in read_chunks(path, size=10) for _ in chunk.entries())
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert count == 3 * copies
        return size

    assert peak(200) < peak(20) + 150_000


def test_pasted_text_is_unicode_whatever_it_declares():
    text = saved("marcxml").decode().replace("UTF-8", "windows-1250")
    assert [lines_of(entry) for entry in read_text(text)] == BOOKS


@pytest.mark.parametrize("form", FORMATS)
def test_records_look_like_records(form):
    assert looks_like_record(saved(form).decode())


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Kdy se píše 240 $l a kdy 765?",
        "ALBERT CAMUS\nMOR\nPraha 2025\n320 stran\n110 00 Praha 1\n978-80-257-0000-0",
        "Argo\n130 00 Praha 3\n100 let republiky\nCena $25",
        "LAB Praha\nLeader of the pack",
        "007 James Bond",
        "<<Der >>Engel schwieg",
    ],
)
def test_pages_and_questions_do_not(text):
    assert not looks_like_record(text)


@pytest.mark.parametrize("form", ["line", "aleph", "mrk"])
def test_an_editor_may_pad_or_trim_the_lines(form):
    data = saved(form).replace(b"^", b" ").replace(b"\\", b" ")
    assert read(data.replace(b"\n", b" \n")) == BOOKS
    assert read(data.replace(b"  \n", b"\n")) == BOOKS


def test_a_quoted_line_of_another_format_does_not_change_the_format():
    books = [*BOOKS, ["500 ## $a <leader> opens a record in MARCXML"]]
    assert read(saved("line", books)) == books


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("tags", [None, ["700"]])
def test_unimarc_is_refused_by_name(form, tags):
    coded = "100 ## $a 20020115d2002    m  y0czey0103    ba"
    book, heading = ["001 u1", coded, "200 1# $a Zámek"], ["001 u2", coded, "210 02 $a Spolek"]
    local = [*BOOKS[0], "200 ## $a A local field"]
    first, second, third = read_records(saved(form, [book, heading, local]), tags=tags)
    assert "(u1, " in first.problem and "UNIMARC" in first.problem and b"u1" in first.raw
    assert "UNIMARC" in second.problem and third.problem is None


def test_too_much_text_before_the_first_record_names_the_limit():
    with pytest.raises(InputError, match="first 256 KB, which is the limit"):
        read(b"Dear colleagues,\n" * 18_000 + saved("line"))
