"""ALTO XML."""

import pytest

from tests.pages.samples import alto
from titulka.core.errors import InputError
from titulka.pages import pages_from_bytes

BLOCKS = """
<TextBlock>
  <TextLine HPOS="100" VPOS="200" WIDTH="500" HEIGHT="40">
    <String CONTENT="Název" WC="0.99"/><SP/>
    <String CONTENT="origi" WC="0.98" SUBS_TYPE="HypPart1" SUBS_CONTENT="originálu:"/><HYP CONTENT="-"/>
  </TextLine>
  <TextLine>
    <String CONTENT="nálu:" WC="0.97" SUBS_TYPE="HypPart2" SUBS_CONTENT="originálu:"/>
    <String CONTENT="Winter" WC="0.41"/><String CONTENT="gar" WC="1"/><HYP CONTENT="¬"/>
  </TextLine>
  <TextLine><String CONTENT="den" WC="95"/></TextLine>
</TextBlock>
<ComposedBlock><TextBlock><TextLine><String CONTENT="Praha" WC="0.2" CS="true"/></TextLine></TextBlock></ComposedBlock>
"""
UNRATED = '<TextBlock><TextLine><String CONTENT="Mor"/></TextLine></TextBlock>'


@pytest.mark.parametrize("namespace", ["", "http://www.loc.gov/standards/alto/ns-v2#"])
def test_lines_blocks_hyphens_and_confidence(namespace):
    [page] = pages_from_bytes(alto(BLOCKS, namespace=namespace), "p.xml")
    assert page.ocr
    assert [(line.text, line.sure) for line in page.lines] == [
        ("Název originálu:", True),
        ("Winter gar-", False),
        ("den", True),
        ("", True),
        ("Praha", True),
    ]
    assert page.lines[0].box == (0.1, 0.1, 0.6, 0.12)


def test_a_joined_word_is_as_sure_as_its_second_half():
    [page] = pages_from_bytes(alto(BLOCKS.replace("0.97", "0.3")), "p.xml")
    assert not page.lines[0].sure


def test_without_confidences_only_a_transcript_is_sure():
    assert pages_from_bytes(alto(UNRATED), "p")[0].lines[0].sure
    for step in ("<OCRProcessing/>", "<Processing/>"):
        [page] = pages_from_bytes(alto(UNRATED, description=step), "p")
        assert page.ocr and not page.lines[0].sure


def test_boxes_come_from_the_words_and_need_no_page_size():
    word = '<String CONTENT="Mor" HPOS="{}" VPOS="{}" WIDTH="100" HEIGHT="{}"/>'.format
    lines = f"<TextLine>{word(100, 100, 60)}{word(250, 100, 60)}</TextLine><TextLine>{word(100, 170, 20)}</TextLine>"
    assert pages_from_bytes(alto(lines), "p")[0].lines[0].box == (0.1, 0.05, 0.35, 0.08)
    large, small = pages_from_bytes(f"<alto><Page>{lines}</Page></alto>".encode(), "p")[0].lines
    assert large.box[3] - large.box[1] == pytest.approx(3 * (small.box[3] - small.box[1]))


def test_utf16():
    data = alto(UNRATED).decode().replace("UTF-8", "UTF-16").encode("utf-16")
    assert pages_from_bytes(data, "p")[0].text == "Mor"


def test_entities_are_neither_loaded_nor_expanded(tmp_path):
    own = tmp_path / "note.txt"
    own.write_text("outside", encoding="utf-8")
    nested = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    for declarations, body in [
        (f'<!ENTITY x SYSTEM "{own.as_uri()}">', f"&x;{UNRATED}"),
        (f'<!ENTITY e0 "ha">{nested}', UNRATED.replace("Mor", "&e9;")),
    ]:
        with pytest.raises(InputError, match="entit"):
            pages_from_bytes(f"<!DOCTYPE alto [{declarations}]><alto>{body}</alto>".encode(), "p")


def test_a_cut_off_file_is_called_damaged():
    with pytest.raises(InputError, match=r"p\.xml: the ALTO file is damaged"):
        pages_from_bytes(alto(BLOCKS)[:-40], "p.xml")
