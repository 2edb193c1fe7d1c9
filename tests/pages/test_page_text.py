"""Page text as the readers get it, and the marks that keep a title from being confirmed."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.drafts import draft, fields, session
from titulka.core.page import Line, Page
from titulka.core.page_text import has_stray_marks, normalised


def lines_of(text):
    page = Page("p", tuple(map(Line, text.split("\n"))))
    return [(line.text, line.sure) for line in normalised(page).lines]


@pytest.mark.parametrize(
    ("given", "printed"),
    [
        ("La ﬁn du voyage, Eﬃ Briest, Waſſer", "La fin du voyage, Effi Briest, Wasser"),
        ("Název: \x1b[1;31mLa\x1b[0m\x1b[K peste\x1b(B\x1b[m", "Název: La peste"),
        ("\x1b]8;;file:///a\x1b\\La peste\x1b]8;;\x1b\\", "La peste"),
        ("Jusqu&#x2019;au bout &amp;amp; l&#39;&eacute;t&eacute;", "Jusqu’au bout & l'été"),
        ("AT&T; Q&A; &notes;", "AT&T; Q&A; &notes;"),
        ("\ufeffLa\u200e\xa0 pe\xadste\u202c\t1947 ", "La peste 1947"),
        ("S\u030ct\u030castna\u0301 dı\u0301vka", "Šťastná dívka"),
        ("La mort heu¬", "La mort heu-"),
        ("La mort heu\xad ", "La mort heu-"),
        ("Der Zauber⸗", "Der Zauber-"),
        ("La mort heu¬ reuse", "La mort heureuse"),
        ("¬Das¬ Schloss", "Das Schloss"),
        (
            "Alice´s Adventures, L´étranger, d`Artagnan",
            "Alice's Adventures, L'étranger, d'Artagnan",
        ),
        ("From `Emma'", "From `Emma'"),
        ("PremiÃ¨re Ã©nigme", "Première énigme"),
        ("Název: Příliš žluťoučký".encode().decode("cp1250"), "Název: Příliš žluťoučký"),
        ("PÄŤ", "PÄŤ"),
        ("OCH SÅ…", "OCH SÅ…"),
    ],
)
def test_what_is_certain_is_mended_and_stays_sure(given, printed):
    assert lines_of(given) == [(printed, True)]


@pytest.mark.parametrize(
    ("given", "guess"),
    [
        ("Premi`ere ´enigme", "Première énigme"),
        ("Pˇr´ıliˇs mnoho l´asky, k˚uˇn", "Příliš mnoho lásky, kůň"),
        ("Le garc¸on, Fran¸cois", "Le garçon, François"),
        ("L´amour fou", "L'amour fou"),
        ("Karel Cˇapek", "Karel Čapek"),
        ("Na\x9ae doba", "Nae doba"),
        ("Na\ufffde doba", "Na\ufffde doba"),
        ("Název: PremiÃ¨re", "Název: PremiÃ¨re"),
    ],
)
def test_a_guess_leaves_only_its_own_line_unsure(given, guess):
    assert lines_of(f"{given}\n\nPraha") == [(guess, False), ("", True), ("Praha", True)]


def test_a_line_keeps_its_box_and_its_doubt():
    page = Page("p", (Line("ﬁn", sure=False, box=(0, 0, 1, 1)),), ocr=True, image=b"jpeg")
    assert normalised(page) == Page("p", (Line("fin", False, (0, 0, 1, 1)),), True, b"jpeg")


PIECES = [*"aeClsı ´`ˇ¸¬\xad\u0301\u200bﬁÃ©'-;&\x1b\x9a", "&amp;", "&#xAC;", "&acute;", "[0m"]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), max_size=4))
def test_a_second_pass_changes_nothing_and_no_line_moves(texts):
    once = normalised(Page("p", tuple(map(Line, texts))))
    assert len(once.lines) == len(texts)
    assert normalised(once) == once


@pytest.mark.parametrize(
    "title",
    [
        "Premi`ere ´enigme",
        "Mort heu¬ reuse",
        "Mort heu-",
        "Jusqu&#x2019;au bout",
        "Pride &amp; prejudice",
        "PremiÃ¨re",
        "Premi\ufffdre",
        "Premi?re",
        "La (cid:12)n",
        "La \uf001n",
        "<i>La peste</i>",
        "La peste[0m",
        "Sobach§e serdce",
        "Premi\\`ere",
        "La | peste",
        "La pеste",
        "La mοrt",
        "L'&eacutet&eacute",
        "La peste&nbsp",
        "L'%C3%A9t%C3%A9",
        "La peste=20",
        "La _x000D_ peste",
        "Mort heu- reuse",
        "Mort heu= reuse",
        "L a p e s t e",
        "La fl eur",
        "La peste¹",
        "La peste*",
        "L'?t?",
        "La @peste",
        "La fa,con",
        "L'√",
        "La peste ✅",
    ],
)
def test_a_garbled_title_has_stray_marks(title):
    assert has_stray_marks(title)


@pytest.mark.parametrize(
    "title",
    [
        "Qu'est-ce que la littérature ?",
        "Q & A",
        "C++ & C#",
        "Co robią uczucia?",
        "Sobachʹe serdt︠s︡e",
        "Собачье сердце",
        "Kinder- und Hausmärchen",
        "Fahrenheit 451°",
        "E=mc²",
        "«IRMÃ»",
        "PÄŤ DÔVODOV",
        "#girlboss [1]",
        "Ọ̀rọ̀",
        "Skogs- och fjällvandringar",
        "M*A*S*H",
        "R&B at 100%",
        "20,000 leagues",
        "Il y a un an",
        "Mort - heureuse",
    ],
)
def test_an_unusual_title_has_none(title):
    assert not has_stray_marks(title)


def test_a_title_that_ends_in_a_misread_letter_is_not_confirmed():
    record = draft("Léto", "041 1# $a cze $h fre", "500 ## $a Název originálu: Le bel Ã©tÃ©")
    assert fields(session().suggest(record)) == []
    record = draft("Léto", "041 1# $a cze $h fre", "500 ## $a Název originálu: Le bel été")
    assert fields(session().suggest(record)) == ["240 10 $a Bel été. $l Česky"]


@pytest.mark.parametrize("piece", [". ", "… ", ", ", "- ", "(a ", "é"])
def test_a_line_of_any_length_leaves_the_statement_above_it_readable(piece):
    page = Page.from_text(f"Název originálu: La peste\n\nObsah\nMor {piece * 25_000}x\nHost 5", "p")
    suggestion = session().suggest(draft("Mor", "041 1# $a cze $h fre"), [page])
    assert fields(suggestion) == ["240 10 $a Peste. $l Česky"]
