"""What is particular to XML, JSON, Aleph sequential and MarcEdit text."""

import json
import re

import pytest
from lxml import etree

from tests.formats.samples import BOOKS, lines_of, read, saved
from titulka.core.errors import InputError
from titulka.core.fields import copy_record, format_field, insert_field, parse_field
from titulka.formats import dumps, read_records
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
