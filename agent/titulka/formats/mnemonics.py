"""The names in braces by which MARCMaker and MarcEdit spell characters: `{caron}r`, `{ostrok}`."""

import re
import unicodedata

from titulka.core.marc8 import ESCAPE, decode_marc8

# Each name's byte in MARC-8, from the first one given on. The names that HTML has for the same
# letters (`{aacute}`, `{rcaron}`, `{dollar}`) need no listing.
_NAMES_FROM = {
    0x1B: "esc",
    0x8D: "joiner nonjoin",
    0xA1: "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring",
    0xA7: "mlprime",
    0xB0: "mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth",
    0xB7: "mlPrime",
    0xBC: "ohorn uhorn",
    0xC0: "deg scriptl phono copy sharp iquest iexcl eszett euro",
    0xE0: "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra",
    0xE8: "diaer",
    0xF0: "cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil",
    0xFE: "commaa",
}
_BYTES = {
    name: bytes([byte])
    for first, names in _NAMES_FROM.items()
    for byte, name in enumerate(names.split(), first)
}
_PIECE = re.compile(r"\{(\w{2,12}|U\+[0-9A-Fa-f]{4,5})\}|([ -z|~]+|.)", re.DOTALL)


def read_mnemonics(text: str) -> str:
    """The text with its mnemonics as characters; an unknown one stays as it is typed."""
    if "{" not in text:
        return text
    # As in MARC-8, an accent comes before its letter, so the text is decoded as that.
    data = b"".join(_marc8(*piece) for piece in _PIECE.findall(text))
    if b"\x1b" in data and not ESCAPE.search(data):
        return text
    return unicodedata.normalize("NFC", decode_marc8(data, "replace"))


def _marc8(name: str, text: str) -> bytes:
    from html.entities import html5

    if name in _BYTES:
        return _BYTES[name]
    if re.fullmatch("[89A-F][0-9A-F]", name):
        return bytes.fromhex(name)
    if name.startswith("U+"):
        return f"&#x{name[2:]};".encode()
    if name:
        text = html5.get(f"{name};", f"{{{name}}}")
    return text.encode("ascii", "xmlcharrefreplace")
