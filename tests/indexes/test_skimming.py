import pytest

from titulka.formats import read_chunks
from titulka.indexes.authority_rows import TAGS, authority_row, skimmed_row
from titulka.indexes.skimming import skim

RECORD = (
    "<collection><record><leader>     nz  a22     n  4500</leader>"
    '<controlfield tag="001">xx01</controlfield>'
    '<datafield tag="670" ind1=" " ind2=" "><subfield code="a">Zdroj</subfield></datafield>'
    '<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Žák, Jan</subfield></datafield>'
    '<datafield ind1="1" ind2=" " tag="400"><subfield code="a">Zak, J.</subfield></datafield>'
    "</record></collection>"
)


def both_ways(source):
    chunks = list(read_chunks(source))
    skimmed = [
        i if isinstance(i, str) else skimmed_row(i[1]) for c in chunks for i in skim(c, TAGS)
    ]
    return skimmed, [e.problem or authority_row(e.record) for c in chunks for e in c.entries()]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("Žák", "&#381;ák &amp; syn"),
        ("Žák", "<![CDATA[Žák]]>"),
        ("Žák, Jan", " Z\u030cák,\n  Jan\ufeff "),
        ("><", ">\r\n\t<"),
        ('"', "'"),
        ('ind1="1"', 'ind1="#"'),
        ("Zdroj</subfield></datafield>", "Zdroj</subfield>"),
        ('<datafield ind1="1" ind2=" " tag="400">', '<datafield ind2=" " tag="400" ind1="1">'),
        ("</leader>", '</leader><!-- <controlfield tag="001">xx02</controlfield> -->'),
        ("</record></collection>", ""),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1250"])
def test_skimming_gives_what_the_full_reader_gives(old, new, encoding):
    skimmed, read = both_ways(RECORD.replace(old, new).encode(encoding, "xmlcharrefreplace"))
    assert skimmed == read != []


def test_and_so_on_real_records(shared_data):
    skimmed, read = both_ways(shared_data / "authorities.xml")
    assert skimmed == read and len(read) == 935
