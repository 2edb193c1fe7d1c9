import pytest

from tests.drafts import fields, pages, session
from titulka import Page
from titulka.core.page import Line


@pytest.mark.parametrize(
    ("page", "author", "title"),
    [
        ("5|HELEN|MARSHOVÁ|TICHÝ|PŘÍSTAV", "Marshová, Helen", "Tichý přístav /"),
        ("LIDOVÁ KNIHOVNA IV.|JAN MALÝ|STARÁ ŠKOLA|V PRAZE 1921.", "Malý, Jan", "Stará škola /"),
        ("Carmilla|Tom Walker|Přeložil Jan Malý", "Walker, Tom", "Carmilla /"),
        ("peter stone|zimní ráno||přeložil jan malý|ODEON", "Stone, Peter", "Zimní ráno /"),
        ("THE LAST GUEST||by||CARLOS RUIZ MÉNDEZ", "Ruiz Méndez, Carlos", "The last guest /"),
        ("THE LAST GUEST||by||JUAN CARLOS MÉNDEZ", "Méndez, Juan Carlos", "The last guest /"),
    ],
)
def test_a_title_page_gives_the_author_and_the_title(page, author, title):
    record = session().suggest(None, pages(page)).merged()
    assert (record["100"]["a"], record["245"]["a"]) == (author, title)


def test_the_largest_type_is_the_title():
    rows = [
        ("Knihy pro každého", 0.02),
        ("Jan Malý", 0.03),
        ("Stará škola", 0.08),
        ("Vzpomínky kantora", 0.03),
    ]
    lines = (Line(text, box=(0, n / 5, 1, n / 5 + size)) for n, (text, size) in enumerate(rows))
    record = session().suggest(None, [Page("scan", tuple(lines))]).merged()
    assert record["245"]["a"] == "Stará škola /"


@pytest.mark.parametrize(
    "verso",
    [
        "Z anglického originálu The Promise přeložil Jan Novák|Copyright © Peter Stone, 1990",
        "Copyright © Peter Stone, 1990|Original title: The Promise|Czech translation © Jan Novák, 2001",
    ],
)
def test_a_verso_alone_asks_for_the_title_page_and_keeps_what_it_read(verso):
    suggestion = session().suggest(None, pages(verso))
    assert "Can you add the title page?" in suggestion.questions[0]
    assert (fields(suggestion), fields(suggestion, "review")) == (
        [],
        ["240 10 $a Promise. $l Česky"],
    )
