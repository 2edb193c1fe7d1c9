"""A page of the book as lines of text, wherever they came from."""

from dataclasses import dataclass, field, replace

from titulka.core.messages import tr


@dataclass(frozen=True)
class Line:
    text: str
    #: False when some of it may be misread: by OCR, in a doubtful encoding or by a guessed accent.
    sure: bool = True
    #: Left, top, right and bottom as fractions of the page's size, from ALTO, PDF and scans.
    #: Its height stands for the type size, among the lines of one page.
    box: tuple[float, float, float, float] | None = None


@dataclass(frozen=True)
class Page:
    """Lines are numbered from 1, blank ones included; a blank line parts blocks of text."""

    #: What evidence calls the page: its file name, with the page number in a longer file.
    name: str
    lines: tuple[Line, ...]
    #: Whether the text was recognised from an image rather than typed or embedded.
    ocr: bool = False
    #: The upright page as JPEG, for showing and for a model with vision.
    image: bytes | None = field(default=None, repr=False)
    #: What to tell the user when the file's bytes read plausibly in more than one encoding.
    doubt: str | None = None

    @classmethod
    def from_text(cls, text: str, name: str = "page") -> "Page":
        return cls(name, tuple(Line(line) for line in text.splitlines()))

    def numbered(self, number: int) -> "Page":
        """This page, named as one of several in its file."""
        return replace(self, name=f"{self.name}, {tr('s.', 'p.')} {number}")

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)
