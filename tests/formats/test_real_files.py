import pymarc
import pytest

from tests.formats.samples import contents, lines_of, read
from titulka.formats import OUTPUT_FORMATS, dumps, read_records

# The number of records in each export, and one field that shows its dialect.
EXPORTS = {
    "aleph-oai-marc.xml": (1, "008 900715d19531992xr  x p  ||||u|    0cze  "),
    "aleph-opac-export.txt": (
        3,
        "856 #1 $u http://www.ucl.cas.cz/edicee/sborniky/jubilejni/242-cteni-jako-radost-a-dobrodurzstvi",
    ),
    "aleph-sequential-mzk.txt": (5, "765 0# $t <<Der >>Engel schwieg"),
    "aleph-sequential-nkcr.txt": (11, "072 #7 $a 61 $x Lékařské vědy. Lékařství $2 Konspekt $9 14"),
    "line-arl.txt": (
        4,
        "830 #0 $7 kl_us_auth*0281394 $a Slunovrat (Československý spisovatel). $p Velká řada",
    ),
    "line-mzk.txt": (5, "260 ## $a Bratislava : $b Veda, $c 1991-^^^^^^^^"),
    "oai-pmh-authorities.xml": (3, "950 0# $a definitivní"),
    "oai-pmh-with-deletion.xml": (1, "100 1# $a Blank, Rupert"),
    "oai-pmh-with-token.xml": (2, "015 ## $a cnb000061788"),
}


def test_every_awkward_file_gives_the_clean_records(shared_data):
    def found(path):
        records = [entry.record for entry in read_records(path)]
        for record in records:
            record.remove_fields("FMT")
        return list(map(contents, records))

    clean = list(map(contents, pymarc.parse_xml_to_array(str(shared_data / "awkward/clean.xml"))))
    files = list((shared_data / "awkward").iterdir())
    assert len(files) > 10
    assert {path.name: found(path) for path in files} == {path.name: clean for path in files}


@pytest.mark.parametrize("name", EXPORTS)
def test_real_exports_read_and_survive_every_writer(shared_data, name):
    count, line = EXPORTS[name]
    entries = list(read_records(shared_data / "formats" / name))
    assert [(entry.problem, entry.repairs) for entry in entries] == [(None, [])] * count
    assert any(line in lines_of(entry) for entry in entries)
    records = [entry.record for entry in entries]
    assert {len(record["008"].data) for record in records} == {40}
    for form in OUTPUT_FORMATS:
        again = [contents(entry.record) for entry in read_records(dumps(records, form))]
        assert again == list(map(contents, records))


def test_two_exports_of_the_same_records_agree(shared_data):
    folder = shared_data / "formats"
    assert read(folder / "line-mzk.txt") == read(folder / "aleph-sequential-mzk.txt")


@pytest.mark.parametrize("name", ["bibliographic.xml", "authorities.xml"])
def test_real_records_read_as_in_pymarc_and_survive_every_writer(shared_data, name):
    def fields(record):
        return contents(record)[2]

    entries = list(read_records(shared_data / name))
    theirs = pymarc.parse_xml_to_array(str(shared_data / name))
    differing = [e for e, r in zip(entries, theirs, strict=True) if fields(e.record) != fields(r)]
    assert len(differing) < 5
    assert all(entry.repairs for entry in differing)
    records = [entry.record for entry in entries[::5]]
    for form in OUTPUT_FORMATS:
        again = [fields(entry.record) for entry in read_records(dumps(records, form))]
        assert again == list(map(fields, records))
