"""Printed titles of the Bible's books, and the groups that sets of books make."""

import pytest

from titulka.core.bible import book_name, group_title, is_confirmed, part_names
from titulka.core.resources import code_table


@pytest.mark.parametrize(
    ("printed", "name"),
    [
        ("Evangelium podle Matouše", "Matouš"),
        ("EVANGELIUM SV. JANA", "Jan"),
        ("Kniha Jób", "Jób"),
        ("Kniha žalmů", "Žalmy"),
        ("Kniha proroka Daniela", "Daniel"),
        ("První kniha Mojžíšova", "Genesis"),
        ("List apoštola Pavla Efezským", "Efezským"),
        ("Druhý list Korintským", "Korintským, 2."),
        ("První list Janův", "Janův, 1."),
        ("Zjevení svatého Jana", "Zjevení"),
        ("The New Testament", "Nový zákon"),
        ("Pět knih Mojžíšových", "Pentateuch"),
        ("Evangelium podle Jidáše", None),
        ("Evangelium podle Petra", None),
        ("Kniha o Jóbovi", None),
        ("Listy", None),
        ("", None),
    ],
)
def test_book_name(printed, name):
    assert book_name(printed) == name


def test_every_name_leads_to_itself():
    table = code_table("bible")
    for name in [*table["books"], *table["groups"], *table["confirmed"]]:
        assert book_name(name) == name


@pytest.mark.parametrize(
    ("books", "group"),
    [
        ("Matouš;Marek;Lukáš;Jan", "Evangelia"),
        ("Genesis;Exodus;Leviticus;Numeri;Deuteronomium", "Pentateuch"),
        ("Pentateuch;Jozue", "Hexateuch"),
        ("1 Timothy;2 Timothy;Titus", "Pastorální listy"),
        ("1 Samuel;2 Samuel", "Samuelova"),
        ("Římanům;Židům;Jakubův", "Epištoly"),
        ("Matouš;Marek", None),
        ("Matouš;Marek;Lukáš;Jan;Tomáš", None),
        ("Ester", None),
    ],
)
def test_group_title(books, group):
    assert group_title(books.split(";")) == group


def test_only_names_from_the_guidelines_are_confirmed():
    assert is_confirmed("Žalmy")
    assert not is_confirmed("Malí proroci")


def test_a_deuterocanonical_book_stands_under_its_group():
    assert part_names("Kniha moudrosti") == ["Deuterokanonické knihy", "Kniha moudrosti"]
    assert part_names("Ester") == ["Ester"]
