import unicodedata

import pytest

from titulka.core.decoding import decode_text, decode_with_doubt, guess_encoding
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
        (b"Sobach\xa7e serd\xebt\xecse", "Sobachʹe serdt͡se"),
        (b"Vi\xf2\xe3et Nam, Jusqu&#x2019;\xe1a, \xe2&#x0259;", "Việt Nam, Jusqu’à, ə́"),
        (b"\x1b(QD\x1b(NJ\x1b(B \x1b)Q\xc7\x1b)!E \x88Das\x89", "ёй ї \x98Das\x9c"),
        (b"\x1b$1!D& !0a\x1b(B H\x1bb2\x1bsO", "東 京 H₂O"),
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


def test_a_close_call_is_a_question_and_goes_to_the_likely_encoding():
    doubt = decode_with_doubt(b"T\xe9ri").doubt
    assert '"Tři" (marc-8)' in doubt and '"Téri" (cp1250)' in doubt
    for likely in ("marc-8", "cp1250"):
        assert guess_encoding(b"T\xe9ri", likely=likely) == likely
    assert decode_with_doubt(b"T\xe9ri", "marc-8") == ("Tři", None)


@pytest.mark.parametrize(
    "text", ["Première énigme à Paris", "Blåbær på øya", "El niño y la señora"]
)
def test_western_text_is_not_read_as_czech(text):
    assert decode_with_doubt(text.encode("cp1252")) == (text, None)


@pytest.mark.parametrize(
    ("text", "encoding"), [("Война и мир, роман", "cp1251"), ("Příliš žluťoučký kůň", "mac_latin2")]
)
def test_an_encoding_that_is_not_recognised_is_not_passed_off_as_another(text, encoding):
    assert decode_with_doubt(text.encode(encoding)).doubt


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
