"""What the patterns make of a cataloguer's words."""

import pytest

from titulka.chat.requests import requests_in
from titulka.chat.vocabulary import language_of

PHRASES = {
    "treat independent": ["ber je jako samostatná díla", "Ber je prosím jako samostatna dila.", "můžeš je brát jako samostatná díla?", "jsou to samostatná díla", "zapiš je do 700", "Treat these as separate works, please", "jako samostatná díla"],
    "treat searchable": ["neber je jako samostatná díla", "nejsou to samostatná díla", "radši 505 $t", "they are not independent works", "use 505 $t instead"],
    "treat note": ["stačí 505 $a", "dej to jen do poznámky"],
    "export format": ["dej mi to pro Aleph", "Dáš mi to pro Aleph?", "exportuj do Alephu", "give it to me for Aleph", "can I have it in Aleph format?", "vypis zaznam v MARCXML"],
    "lookup query": ["najdi autoritu pro Karla Čapka", "Najdi mi prosím autoritu k Hamletovi", "má Hordubal autoritu?", "is there an authority record for Kalevala?", "look up Zola"],
    "language language": ["originál je anglicky", "je to překlad z němčiny", "není to z angličtiny, ale z němčiny", "the original is in French"],
    "check": ["zkontroluj to", "je to správně?", "check the record"],
    "why": ["proč ne 505 $t?", "a proc tam neni 765", "Why not 505 $t?"],
}  # fmt: skip


@pytest.mark.parametrize(
    ("meaning", "phrase"), [(m, p) for m, each in PHRASES.items() for p in each]
)
def test_phrases(meaning, phrase):
    kind, *slots = meaning.split()
    (request,) = requests_in(phrase)
    assert request.kind == kind and set(slots) <= request.slots.keys()


@pytest.mark.parametrize(
    ("phrase", "slots"),
    [
        ("originál se jmenuje The Old Man and the Sea.", {"title": "The Old Man and the Sea"}),
        ("original se jmenuje „Quo vadis?“", {"title": "Quo vadis?"}),
        ("the original is Germinal", {"title": "Germinal"}),
        (
            "název originálu je Der Process (německy)",
            {"title": "Der Process", "language": "německy"},
        ),
        ("originál se jmenuje Dune a je anglicky", {"title": "Dune", "language": "anglicky"}),
        ("originál Moru se jmenuje La peste", {"title": "La peste", "work": "Moru"}),
        ("originál se jmenuje asi Dune", {"title": "Dune", "unsure": ""}),
        ("originál se jmenuje Dune, vyšel roku 1965", {"title": "Dune", "unsure": ""}),
        ("the original is called Dune, I think", {"title": "Dune", "unsure": ""}),
        ("originál se jmenuje jinak", {"title": ""}),
        ("originál se jmenuje bohužel nevím jak", {"title": ""}),
    ],
)
def test_only_the_title_is_taken(phrase, slots):
    assert [request.slots for request in requests_in(phrase)] == [slots]


@pytest.mark.parametrize(
    "phrase",
    ["Jsou to samostatná díla?", "kdy je to samostatné dílo", "the original title is unknown", "název originálu je v poli 765", "najdi pravidlo o zákonech", "Když jsou to samostatná díla"],
)  # fmt: skip
def test_a_question_or_a_remark_changes_nothing(phrase):
    assert requests_in(phrase) == []


def test_requests_can_be_strung_together():
    phrase = (
        "je to překlad z angličtiny, originál se jmenuje Pride and prejudice a dej mi to pro Aleph"
    )
    requests = requests_in(phrase)
    assert [request.kind for request in requests] == ["language", "original", "export"]
    assert requests[1].slots == {"title": "Pride and prejudice"}


def test_a_title_does_not_decide_the_language():
    assert language_of("originál se jmenuje The Old Man and the Sea") == "cs"
    assert language_of("the original is called Válka s mloky") == "en"
    assert language_of("765") is None
