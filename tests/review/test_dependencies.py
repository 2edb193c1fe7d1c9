import pytest

from titulka.core.dependencies import link
from titulka.core.suggestion import Proposal

UNIFORM = "240 10 $a Schloss. $l Česky"
KAFKA = "700 12 $a Kafka, Franz, $d 1883-1924. $t Verwandlung. $l Česky"
MANN = "700 12 $a Mann, Thomas, $d 1875-1955. $t Tod in Venedig. $l Česky"
TRANSLATOR = "700 1# $a Kafka, Vladimír $4 trl"


def proposed(action, field, replaces=None):
    return Proposal(
        action=action, status="review", tag=field[:3], field=field, replaces=replaces, reason=""
    )


@pytest.mark.parametrize(
    ("removed", "added", "needed"),
    [
        ("765 0# $t Schloss", [UNIFORM, TRANSLATOR], [UNIFORM]),
        ("765 0# $t Schloss", [], []),
        ("765 0# $t Verwandlung", [TRANSLATOR, KAFKA, MANN], [KAFKA, MANN]),
        ("240 10 $a Povídky. $l Česky", [KAFKA, MANN], [KAFKA, MANN]),
        ("100 1# $a Kafka, Franz, $d 1883-1924 $4 aut", [KAFKA, MANN], [KAFKA]),
        ("100 1# $a Novák, Jan $4 edt", [KAFKA, MANN], [KAFKA, MANN]),
    ],
)
def test_a_removal_depends_on_the_fields_that_take_its_place(removed, added, needed):
    proposals = [proposed("remove", removed), *(proposed("add", field) for field in added)]
    link(proposals)
    assert [each.depends_on for each in proposals] == [needed, *([] for _ in added)]


def test_a_note_loses_its_searchable_titles_only_to_added_entries():
    basic, enhanced = "505 0# $a Proměna -- Smrt", "505 00 $t Proměna -- $t Smrt"
    plainer, richer = proposed("replace", basic, enhanced), proposed("replace", enhanced, basic)
    link([plainer, richer, proposed("add", KAFKA)])
    assert (plainer.depends_on, richer.depends_on) == ([KAFKA], [])
