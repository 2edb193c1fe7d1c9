"""The text of one document of an EPUB, as a reading system would show it."""

import re
from dataclasses import dataclass
from html.parser import HTMLParser

_PARAGRAPHS = frozenset(
    {"p", "div", "section", "header", "footer", "nav", "blockquote", "table", "hr", "pre"}
    | {"figure", "figcaption", "address", "aside", "h1", "h2", "h3", "h4", "h5", "h6"}
)
_LINES = frozenset({"br", "li", "tr", "dt", "dd"})
_UNSEEN = frozenset({"head", "title", "script", "style", "rt"})
#: A footnote's number would be read as the end of a title.
_UNSEEN_TYPES = re.compile(r"\b(?:noteref|pagebreak|page-list|landmarks)\b")
_NOT_DISPLAYED = re.compile(r"display\s*:\s*none")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_VOID = frozenset({"br", "hr", "img", "meta", "link", "wbr", "col", "input"})


@dataclass(frozen=True)
class Document:
    #: A blank one parts paragraphs.
    lines: list[str]
    #: Whether it is mostly links, as a table of contents is.
    is_contents: bool


def read_document(markup: str) -> Document:
    reader = _Reader()
    reader.feed(markup)
    reader.close()
    lines: list[str] = []
    for paragraph in "".join(reader.pieces).split("\f"):
        if found := [line for each in paragraph.split("\n") if (line := " ".join(each.split()))]:
            # A book converted from PDF has a paragraph for each printed line.
            if lines and lines[-2][-1] not in ".!?" and found[0][0].islower():
                lines.pop()
            lines += [*found, ""]
    is_linked = reader.links >= 3 and reader.linked > sum(map(len, lines)) / 2
    return Document(lines[:-1], is_linked)


class _Reader(HTMLParser):
    """Unlike an XML parser it takes HTML's entities and faults; unlike lxml's, `<title/>` too."""

    def __init__(self) -> None:
        super().__init__()
        #: A form feed ends a paragraph, and a line feed a line.
        self.pieces: list[str] = []
        self.links = self.linked = 0
        self._inside: set[str] = set()
        #: The element that is being left out, and how many of its kind are open.
        self._unseen, self._depth = "", 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        if self._depth:
            self._depth += tag == self._unseen
        elif tag not in _VOID and (
            tag in _UNSEEN
            or _UNSEEN_TYPES.search(f"{given.get('epub:type')} {given.get('role')}")
            or ("hidden" in given and tag != "nav")
            or (_NOT_DISPLAYED.search(given.get("style") or "") and tag != "nav")
        ):
            self._unseen, self._depth = tag, 1
        else:
            self._break(tag)
            if tag != "a" or "href" in given:
                self._inside.add(tag)
                self.links += tag == "a"

    def handle_endtag(self, tag: str) -> None:
        if self._depth:
            self._depth -= tag == self._unseen
        else:
            self._break(tag)
            self._inside.discard(tag)

    def handle_data(self, data: str) -> None:
        if self._depth or self._inside >= {"a", "sup"}:
            return
        # A number that is raised, or linked and set against a word, must not pass for part of it.
        follows_word = bool(self.pieces) and self.pieces[-1][-1:].isalpha()
        if "sup" in self._inside or ("a" in self._inside and follows_word and data.isdigit()):
            data = data.translate(_RAISED)
        self.pieces.append(data if "pre" in self._inside else re.sub(r"\s+", " ", data))
        self.linked += len(data) if "a" in self._inside else 0

    def _break(self, tag: str) -> None:
        if tag in _PARAGRAPHS:
            self.pieces.append("\n" if self._inside & {"li", "tr"} else "\f")
        elif tag in _LINES or tag in ("td", "th"):
            self.pieces.append("\n" if tag in _LINES else " ")
