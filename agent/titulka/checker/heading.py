"""A field that names a work: 130, 240, 730, or a 7XX with a title."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property

from pymarc import Field

from titulka.core.fields import make_field
from titulka.core.text import fold
from titulka.core.uniform import CONTROL_CODES, Pair, bare, split_heading, title_key

_QUALIFIER = re.compile(r" \([^()]*\)$")
_SUBTITLE = re.compile(r" ?: .*")
_MUSIC_NUMBER = re.compile(r"(?:č|op|no|nr|[A-Z][A-Za-z]{0,3}[A-Z]|[A-Z])\.? ?\d")
_LANGUAGE_LIST = re.compile(r"\s*[&,;+/]\s*|\s+(?:a|and)\s+")
_POLYGLOT = re.compile(r"vicejazyc|mnohojazyc|polyglot")


def has_title(field: Field) -> bool:
    """Whether a name field goes on to a title; some systems keep a local number in $k."""
    for code, value in field.subfields:
        if code == "t" or (code == "k" and field.tag[1:] != "00" and value[:1].isalpha()):
            return True
    return False


def rebuilt(field: Field, pairs: Iterable[Pair]) -> Field:
    return make_field(field.tag, field.indicator1 + field.indicator2, pairs)


def with_value(field: Field, position: int, value: str) -> Field:
    return with_values(field, {position: value})


def with_values(field: Field, values: Mapping[int, str]) -> Field:
    """The field with other values in the subfields at these positions."""
    pairs = enumerate(field.subfields)
    return rebuilt(field, ((code, values.get(i, old)) for i, (code, old) in pairs))


def with_indicators(field: Field, indicators: str) -> Field:
    return make_field(field.tag, indicators, field.subfields)


def shown(indicators: str) -> str:
    return indicators.replace(" ", "#")


def main_key(title: str) -> str:
    """`title_key` without a qualifier or a subtitle."""
    return title_key(_SUBTITLE.sub("", _QUALIFIER.sub("", bare(title))))


def languages_named(value: str) -> list[str]:
    """The names in a $l: several in old practice (`Česky & Anglicky`)."""
    return [name for name in _LANGUAGE_LIST.split(value.strip(" .,;:")) if name]


class Heading:
    def __init__(self, field: Field, main_entry: Field | None) -> None:
        self.field = field
        self.tag = field.tag
        #: The field that holds the creator's name, if there is a creator.
        self.name_field = main_entry if self.tag == "240" else None if self.tag[1] == "3" else field
        self.is_main = self.tag in ("130", "240")
        self.is_analytic = self.tag[0] == "7" and field.indicator2 == "2"
        self.title_code = "t" if self.name_field is field else "a"
        worded = [(i, c, v) for i, (c, v) in enumerate(field.subfields) if c not in CONTROL_CODES]
        start = 0
        if self.title_code == "t":
            start = next(n for n, (_, code, _) in enumerate(worded) if code in "tk")
        #: (position in the field, code, value), before the title and from the title on.
        self.before, self.elements = worded[:start], worded[start:]
        self.codes = "".join(code for _, code, _ in self.elements)
        self.title = bare(self.value(self.title_code))
        self.language = self.value("l").strip(" .,;:")

    def value(self, wanted: str) -> str:
        return next((value for _, code, value in self.elements if code == wanted), "")

    @property
    def pairs(self) -> list[Pair]:
        return [(code, value) for _, code, value in self.elements]

    @property
    def ids(self) -> list[str]:
        return self.field.get_subfields("7")

    @cached_property
    def name(self) -> list[Pair]:
        field = self.name_field
        return split_heading(field.tag, field.subfields)[0] if field else []

    @cached_property
    def name_key(self) -> str:
        return name_key(self.name_field) if self.name_field else ""

    @cached_property
    def key(self) -> str:
        return main_key(self.title)

    @cached_property
    def work_key(self) -> str:
        """Equal for every language version of one work."""
        return title_key(" ".join(value for code, value in self.pairs if code != "l"))

    @property
    def is_bible(self) -> bool:
        return self.title_code == "a" and self.key == "bible"

    @property
    def is_music(self) -> bool:
        if any(code in self.codes for code in "mor"):
            return True
        return "k" not in self.codes and bool(_MUSIC_NUMBER.match(self.value("n")))

    @property
    def is_polyglot(self) -> bool:
        return bool(_POLYGLOT.match(fold(self.language)))

    @property
    def combines_languages(self) -> bool:
        return self.is_polyglot or len(languages_named(self.language)) > 1


def name_key(field: Field) -> str:
    """A name without its dates, which records of different years give differently."""
    name = split_heading(field.tag, field.subfields)[0]
    return fold(" ".join(value for code, value in name if code in "ab"))
