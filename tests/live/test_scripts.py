import pytest

from titulka.core.resources import code_table
from titulka.core.scripts import romanised
from titulka.core.text import plain

SEEN = [
    (language, cyrillic, latin)
    for language, table in code_table("transliteration")["languages"].items()
    for cyrillic, latin in table.get("seen", {}).items()
]


@pytest.mark.parametrize(("language", "cyrillic", "latin"), SEEN)
def test_each_table_writes_the_words_that_it_quotes(language, cyrillic, latin):
    assert romanised(cyrillic, language) == latin


def test_the_quoted_words_stand_in_real_authority_records(shared_data):
    records = plain((shared_data / "authorities.xml").read_text("utf-8")).lower()
    assert [latin for _, _, latin in SEEN if latin.lower() not in records] == []


@pytest.mark.parametrize(
    ("text", "language", "latin"),
    [
        ("Година", "rus", "Godina"),
        ("Година", "ukr", "Hodyna"),
        ("Нощен път", "bul", "Nošten păt"),
        ("Хазарски речник", "srp", "Hazarski rečnik"),
        ("Хазарски речник", "scc", "Hazarski rečnik"),
        ("Баршчэўскага", "bel", "Barščèŭskaha"),
        ("Година", None, "Godina"),
        ("Тіні забутих предків", None, "Tìnì zabutych predkìv"),
        ("Тіні забутих предків", "rus", "Tìnì zabutych predkìv"),
        ("На Дрини ћуприја", "cze", "Na Drini ćuprija"),
        ("ЩИТ И МЕЧ, ЕЩЁ Я", "rus", "ŠČIT I MEČ, JEŠČE Ja"),
        ("«Ёлка» 2.0 и Pepsi", "rus", "«Elka» 2.0 i Pepsi"),
        ("Бра\u0301тья", "rus", "Brat'ja"),
        ("Pýcha – a předsudek", "rus", "Pýcha – a předsudek"),
        ("Ὀδύσσεια", "grc", None),
        ("Абай жолы қазақ", "kaz", None),
    ],
)
def test_a_title_is_written_by_the_table_that_fits(text, language, latin):
    assert romanised(text, language) == latin
