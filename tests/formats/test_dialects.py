"""What is particular to XML, JSON, Aleph sequential and MarcEdit text."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from tests.formats.samples import BOOKS, lines_of, read, saved
from titulka.core.errors import InputError
from titulka.core.fields import (
    copy_record,
    format_field,
    insert_field,
    make_field,
    parse_field,
    record_from_lines,
)
from titulka.formats import dumps, export_warnings, read_records
from titulka.formats.xml_records import record_from_element

XML = saved("marcxml").decode()


@pytest.mark.parametrize(
    "text",
    [
        re.sub(r"<(/?)(?=\w)", r"<\1m21:", XML).replace("xmlns=", "xmlns:m21="),
        re.sub(r' xmlns="[^"]*"| ind\d=" "', "", XML),
        XML.replace('=" "', '="#"').replace('"', "'"),
        re.sub(r"</?collection[^>]*>", "", XML),
        XML.replace("<record>", '<!-- <record><leader> --><record xsi:type="x"><!-- a note -->'),
        XML.replace("<record>", "<record><header/><metadata><record>").replace(
            "</record>",
            '</record></metadata></record><record><header status="deleted"></header></record>',
        ),
        XML.replace("ö", "&#246;").replace("ý", "y&#x301;").replace("á", "&aacute;"),
        XML.replace("Verne, Jules", "<![CDATA[Verne,]]>\n      Jules&#27;"),
        XML.replace("<collection", '<!DOCTYPE collection SYSTEM "absent.dtd"><collection'),
        XML.replace('tag="001"', 'tag="1"'),
    ],
)
def test_ways_of_writing_xml(text):
    assert read(text.encode()) == BOOKS


def test_a_declared_encoding_is_believed_unless_the_bytes_are_utf8():
    text = XML.replace("UTF-8", "ISO-8859-1").replace("Jules", "Michèle")
    for data in (text.encode(), text.encode("latin-1", "xmlcharrefreplace")):
        assert read(data)[2][2] == "100 1# $a Verne, Michèle $4 aut"


def test_unescaped_signs_in_xml_are_kept_as_text():
    text = XML.replace("Verne, Jules", "<<The >>A & B &amp; &quot;C&x;")
    assert read(text.encode())[2][2] == '100 1# $a <<The >>A & B & "C&x; $4 aut'


@pytest.mark.parametrize("lost", ["</record>", "<record>"])
def test_a_lost_record_tag_costs_one_record_at_most(lost):
    before, inside, after = XML.split(lost, 2)
    assert read(f"{before}{lost}{inside}{after}".encode()) == [BOOKS[0], None, BOOKS[2]]


def test_xml_cut_between_records_is_noticed():
    *whole, end = read_records(XML.removesuffix("</collection>\n").encode())
    assert [lines_of(entry) for entry in whole] == BOOKS
    assert "without </collection>" in end.problem


def test_entities_are_neither_expanded_nor_loaded(tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("not for the record", encoding="utf-8")
    using = XML.replace("Verne", "&e;")
    for entity in (f'SYSTEM "{other.as_uri()}"', '"&f;&f;"'):
        doctype = f"<!DOCTYPE collection [<!ENTITY e {entity}>]>"
        with pytest.raises(InputError, match="declares entities"):
            read(using.replace("<collection", f"{doctype}<collection").encode())
        assert read(using.replace("<record>", f"<record>{doctype}").encode()) == [None] * 3


def test_a_record_from_an_element():
    records = [record_from_element(element) for element in etree.fromstring(XML.encode())]
    assert [[format_field(field) for field in record] for record in records] == BOOKS
    with pytest.raises(InputError, match="not a field tag"):
        record_from_element(etree.fromstring('<record><datafield tag="24"/><datafield/></record>'))


@pytest.mark.parametrize(
    "dump",
    [
        lambda records: json.dumps(records, indent=2, sort_keys=True),
        lambda records: "\n".join(map(json.dumps, records)),
        lambda records: json.dumps({"total": 3, "records": [{"id": 7} | r for r in records]}),
    ],
)
def test_ways_of_writing_json(dump):
    assert read(dump(json.loads(saved("json"))).encode()) == BOOKS


def test_json_with_a_damaged_opening_or_shape():
    first, second, third = map(json.dumps, json.loads(saved("json")))
    assert read(f"{first}\n{second[3:]}\n{third}".encode()) == [BOOKS[0], None, BOOKS[2]]
    assert read(b'[{"fields": [{"245": {"subfields": 7}}]}, {"fields": 1}]') == [None, None]


def test_aleph_gets_its_system_number_and_script_code_back():
    lines = [
        "000809296 FMT   L BK",
        "000809296 LDR   L ^^^^^nam^a22^^^^^^i^4500",
        "000809296 24510 R $$aМор",
        "000809296 260   L $$c1991-^^^^",
    ]
    [entry] = read_records("\n".join(lines).encode())
    record = copy_record(entry.record)
    insert_field(record, parse_field("240 10 $a Peste"))
    lines.insert(2, "000809296 24010 L $$aPeste")
    assert dumps([record], "aleph").decode().splitlines() == lines


def test_aleph_records_that_share_a_number():
    assert read(re.sub(rb"(?m)^\d{9}", b"000000000", saved("aleph"))) == BOOKS


@pytest.mark.parametrize(
    ("kind", "code"), [("am", "BK"), ("as", "SE"), ("jm", "MU"), ("em", "MP"), ("z ", "AU")]
)
def test_aleph_gets_a_format_code_and_a_warning_about_invented_numbers(kind, code):
    record = record_from_lines([f"LDR 00000n{kind} a2200000 i 4500", "001 x"])
    assert dumps([record], "aleph").startswith(f"000000001 FMT   L {code}\n".encode())
    [warning] = export_warnings([record, record], "aleph")
    assert "overwrite" in warning
    [entry] = read_records(dumps([record], "aleph"))
    assert export_warnings([entry.record], "aleph") == export_warnings([record], "mrk") == []


@given(
    st.lists(
        st.tuples(
            st.sampled_from("at"),
            st.sampled_from(["Žluťoučký kůň -- ", "Věta. ", "slovo ", "ž", "x", "a$$b ", "a  b"]),
            st.integers(1, 1500),
        ),
        min_size=1,
        max_size=5,
    )
)
def test_aleph_splits_a_long_field_and_joins_it_again(runs):
    record = record_from_lines(["245 00 $a Mor"])
    record.add_field(make_field("505", "00", [(code, text * n + "z") for code, text, n in runs]))
    data = dumps([record], "aleph")
    values = [line[18:] for line in data.splitlines() if line[10:13] == b"505"]
    assert max(map(len, values)) <= 2000
    assert all(value.startswith(b"$$9^") for value in values[1:])
    [entry] = read_records(data)
    assert [field.subfields for field in entry.record.get_fields("505")] == [
        record["505"].subfields
    ]


def test_the_parts_that_aleph_made_of_a_field_are_joined():
    parts = ["$$tMor --^", "$$9^^$$tPád", "$$9^^$$ta jiné /", "$$9^$$rCamus", "$$9^^$$tCizinec"]
    [entry] = read_records("".join(f"000000007 50500 L {part}\n" for part in parts).encode())
    assert lines_of(entry) == ["505 00 $t Mor -- Pád a jiné / $r Camus $t Cizinec"]


def test_a_record_too_long_for_aleph_is_named():
    record = record_from_lines(["001 long", "505 0# $a " + "Mor -- " * 7000])
    assert "record long has 49," in export_warnings([record], "aleph")[1]


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("K{ostrok}benhavn, {Lstrok}{acute}od{acute}z", "København, Łódź"),
        ("rech{softsign}, s{hardsign}ezd, {mllhring}Abd", "rechʹ, sʺezd, ʻAbd"),
        ("Vi{dotb}{circ}et, S{hooka}{ohorn}, {acute}{aelig}", "Việt, Sở, ǽ"),
        ("serd{llig}t{rlig}se, {caron}r, ř, {caron}ü", "serdt͡se, ř, ř, ǚ"),
        ("{esc}(NwOJNA{esc}(B {U+2019} {A2}", "Война ’ Ø"),
        ("{lcub}acute{rcub}e {x} {", "{acute}e {x} {"),
    ],
)
def test_marcmaker_mnemonics(typed, text):
    [entry] = read_records(f"=245  10$a{typed}".encode())
    assert entry.record["245"]["a"] == text


def test_marcedit_mnemonics_and_wrapped_lines():
    text = rb"=245  10$aP{acute}ycha a p{rcaron}edsudek" + b"\n za {dollar}5 {unknown}$c$25.00"
    [entry] = read_records(text)
    assert entry.record["245"].subfields == [
        ("a", "Pýcha a předsudek za $5 {unknown}"),
        ("c", "$25.00"),
    ]


def test_a_subfield_code_of_several_characters_is_not_guessed_at():
    *_, entry = read_records(XML.replace('code="a">Verne', 'code="name">Verne').encode())
    assert '"name" in field 100 is not a subfield code' in entry.problem


@pytest.mark.parametrize("form", ["line", "mrk", "aleph"])
def test_a_terminals_colours_are_not_part_of_a_record(form):
    [plain] = read_records(b"LDR 00000cjm a2200000 a 4500\n001 a\n245 10 $a Mor / $c Albert Camus")
    lines = dumps([plain.record], form).replace(b"Mor", b"\x1b[01;31m\x1b[KMor\x1b[m\x1b[K")
    [entry] = read_records(b"".join(b"\x1b[32m%s\x1b[0m\n" % line for line in lines.splitlines()))
    assert entry.record.leader[5:8] == "cjm"
    assert (entry.record["001"].data, entry.record["245"]["a"]) == ("a", "Mor /")
