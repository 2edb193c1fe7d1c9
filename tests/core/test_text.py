import pytest

from titulka.core.languages import adverb, code_for, drop_article
from titulka.core.messages import counted, speaking
from titulka.core.text import fold, plain


def test_fold_ignores_accents_case_and_punctuation():
    assert fold("Łódź, Straße – Gogol'") == fold("LODZ STRASSE GOGOL") == "lodz strasse gogol"


def test_plain_leaves_nothing_that_the_union_catalogue_refuses():
    assert plain("„Night’s“\u00a0– e\u0301…\ufeff") == '"Night\'s" - é...'


@pytest.mark.parametrize(
    ("title", "language", "expected"),
    [
        ("The old house", "eng", "Old house"),
        ("L'été", "fre", "Été"),
        ("Die Brücke", "ger", "Brücke"),
        ("Die trying", "eng", "Die trying"),
        ("A co dál", "cze", "A co dál"),
        ("I promessi", "ita", "Promessi"),
        ("I remember", "eng", "I remember"),
        ("Los Angeles de noche", "spa", "Los Angeles de noche"),
        ("A is for apple", "eng", "A is for apple"),
        ("<<Der >>weiße Turm", None, "Weiße Turm"),
        ("The", "eng", "The"),
    ],
)
def test_an_article_goes_by_the_language_of_its_title(title, language, expected):
    assert drop_article(title, language) == expected


def test_language_names_and_codes_lead_to_each_other():
    assert (adverb("scr"), code_for("cesky."), code_for("Klingonsky")) == (
        "Chorvatsky",
        "cze",
        None,
    )


def test_czech_counts_take_three_forms():
    with speaking("cs"):
        words = [counted(n, ("dílo", "díla", "děl"), ("work", "works")) for n in (1, 3, 5)]
    assert words == ["1 dílo", "3 díla", "5 děl"]
