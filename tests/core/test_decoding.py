import unicodedata

import pytest

from titulka.core.decoding import decode_text, guess_encoding
from titulka.core.errors import InputError

CZECH = [
    "Příliš žluťoučký kůň úpěl ďábelské ódy",
    "PŘELOŽILA ŽOFIE ŠŤASTNÁ",
    "Šimon a Matouš",
    "TĚŠÍN",
    "Růže",
    "Tři kamarádi",
    "nová série",
    "Název originálu: Die Brücke über den Fluß",
]


@pytest.mark.parametrize("text", CZECH)
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250", "iso8859-2"],
)
def test_the_encoding_is_recognised(text, encoding):
    assert decode_text(text.encode(encoding)) == text


@pytest.mark.parametrize(
    "text", ["© 2020 Argo", "©Albatros", "Copyright © Jan Novák", "„Mor“ – román", "»Mor«"]
)
def test_signs_of_cp1250_are_not_taken_for_letters_of_latin_2(text):
    assert decode_text(text.encode("cp1250")) == text


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"P\xe2ycha a p\xe9redsudek\n\xe9Capek, k\xeau\xe9n", "Pýcha a předsudek\nČapek, kůň"),
        (b"Stanis\xb1aw Lem, \xa1\xe2od\xe2z", "Stanisław Lem, Łódź"),
        (b"\x1b(NwOJNA\x1b(B\nTolstoj \x1b(NI\x1bs", "Война\nTolstoj и"),
    ],
)
def test_marc8(data, text):
    assert decode_text(data) == text


def test_accents_are_composed_and_line_ends_unified():
    data = unicodedata.normalize("NFD", "Pýcha\r\na\rpředsudek\n").encode()
    assert decode_text(data) == "Pýcha\na\npředsudek\n"


def test_one_bad_byte_does_not_turn_utf8_into_a_code_page():
    assert decode_text("Příliš žluťoučký".encode() + b"\xc5") == "Příliš žluťoučký\ufffd"


def test_a_close_call_goes_to_the_likely_encoding():
    assert guess_encoding(b"f\xe8ur") == "cp1250"
    assert guess_encoding(b"f\xe8ur", likely="marc-8") == "marc-8"


def test_a_given_encoding_overrides_the_guess_but_not_a_byte_order_mark():
    assert decode_text("Mère".encode("cp1252"), "Windows-1252") == "Mère"
    assert decode_text(b"f\xe8ur", "MARC8") == "für"
    assert decode_text("Růže".encode("utf-16"), "cp1250") == "Růže"


@pytest.mark.parametrize("name", ["klingon", "zlib", "rot13", "a\0b"])
def test_an_unknown_encoding_is_refused(name):
    with pytest.raises(InputError, match="is unknown"):
        decode_text(b"text", name)


def test_a_wrong_given_encoding_names_the_line():
    with pytest.raises(InputError, match=r"not in the encoding utf-8 \(line 2\)"):
        decode_text("Mor\nRůže".encode("cp1250"), "utf-8")
