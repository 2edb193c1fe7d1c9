import pytest

from titulka.patterns import sentence_case


@pytest.mark.parametrize(
    ("printed", "language", "translation", "expected"),
    [
        (
            "The Murder of Roger Brandt",
            "eng",
            "Vražda Rogera Brandta",
            "The murder of Roger Brandt",
        ),
        ("It Stays with Us", "eng", "Zůstane to s námi", "It stays with us"),
        ("THE DUKE OF YORK AND I", "eng", "", "The Duke of York and I"),
        ("DIE STADT AM MEER", "ger", "", "Die Stadt am Meer"),
    ],
)
def test_clear_words_leave_one_form(printed, language, translation, expected):
    cased = sentence_case(printed, language, (), translation)
    assert (cased.text, cased.rival) == (expected, None)


@pytest.mark.parametrize(
    ("printed", "forms"),
    [
        ("The Ghost of Apple House", {"The ghost of Apple House", "The ghost of apple house"}),
        (
            "Night on the Baltic Express",
            {"Night on the Baltic Express", "Night on the Baltic express"},
        ),
        ("Finding Grace", {"Finding Grace", "Finding grace"}),
    ],
)
def test_a_word_that_may_be_a_name_gives_both_forms(printed, forms):
    cased = sentence_case(printed, "eng")
    assert {cased.text, cased.rival} == forms
