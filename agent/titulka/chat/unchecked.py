"""Finds the fields and ids in a model's prose that nothing has vouched for."""

import re
from collections.abc import Iterable, Iterator

from pymarc import Record

from titulka.chat.events import Cited, Drafted, Event, Found, Suggested
from titulka.core.fields import format_field
from titulka.core.text import plain

_ID = re.compile(r"\b[a-z]{2,4}\d{6,14}\b|(?<=\$7)[a-z]+\d+\b|(?<=\$7 )[a-z]+\d+\b")
_START = re.compile(
    r"(?<![\w$])(\d{3})[:| ]{0,4}([\d#_\\][\d#_\\]?|)[:| ]{0,4}(?:L )?(?=\$[a-z0-9])"
)
_DELIMITER = re.compile(r"\$\$|‡|ǂ|\|(?=[a-z0-9] )")
# "505 $t" and "240 $a and $l" speak of subfields; a field has a value after its code.
_HAS_VALUE = re.compile(r"\$\w ?[^\Wa-zà-ž]|\$\w ?[\"'(\[<]\w|\$[ahk] ?[a-z]{3} ?\$|\$\w[a-z]{3}")


class Vouched:
    """The fields and ids that have come through the composer, the checker or a lookup."""

    def __init__(self) -> None:
        self._fields: set[tuple[str, str, str]] = set()
        self._ids: set[str] = set()

    def add_event(self, event: Event) -> None:
        self._add(_lines_of(event))

    def add_record(self, record: Record) -> None:
        self._add(map(format_field, record.fields))

    def unchecked_in(self, prose: str) -> list[str]:
        text = _DELIMITER.sub("$", prose.replace("\\$", "$").replace("**", ""))
        fields = [
            written
            for written, (tag, marks, body) in _fields_in(text)
            if (_HAS_VALUE.search(written) or (marks and re.search(r"\$\w ?\w{2}", written)))
            and not any(
                own_tag in (tag, "") and _agrees(marks, own_marks) and _quotes(body, own)
                for own_tag, own_marks, own in self._fields
            )
        ]
        ids = [each for each in _ID.findall(text) if each not in self._ids]
        return list(dict.fromkeys([*fields, *(i for i in ids if i not in " ".join(fields))]))

    def _add(self, lines: Iterable[str]) -> None:
        for line in lines:
            self._ids.update(_ID.findall(line))
            self._fields.update(parts for _, parts in _fields_in(line))


def _lines_of(event: Event) -> Iterator[str]:
    match event:
        case Suggested():
            for proposal in event.suggestion.proposals:
                yield proposal.field
                yield from (candidate.heading for candidate in proposal.candidates)
                yield from (e.quote for e in proposal.evidence if e.source == "authority")
        case Found():
            yield from (candidate.heading for candidate in event.candidates)
        case Cited():
            yield from (*event.rule.good, *event.example)
        case Drafted():
            yield from (event.draft.heading, *event.draft.lines)


def _fields_in(text: str) -> Iterator[tuple[str, tuple[str, str, str]]]:
    """Each field as it is written, with its tag, indicators and subfields."""
    for line in re.split(r"[\n`]", text):
        starts = list(_START.finditer(line))
        ends = [*(start.start() for start in starts[1:]), len(line)]
        for start, end in zip(starts, ends, strict=False):
            marks = re.sub(r"[_\\]", "#", start[2].strip())
            body = re.sub(r" ?(\$\w) ?", r"\1", plain(line[start.end() : end]))
            yield line[start.start() : end].strip(), (start[1], marks, body)


def _agrees(marks: str, own: str) -> bool:
    return not marks or marks == own or marks == own.strip("#")


def _quotes(body: str, own: str) -> bool:
    """Whether prose gives a field's first subfields, or all of it and then goes on as prose."""
    short = body.rstrip(" .,;\"'")
    if own.startswith(short) and re.match(r"[ .,/-]*(?:\$|$)", own[len(short) :]):
        return True
    rest = body.removeprefix(own)
    if rest == body or re.search(r"\$\w[^\Wa-zà-ž]|^[ .,]*\$", rest):
        return False
    closed = re.search(r"\$[l7hk][^$]*$", own) and rest[0] == " "
    return bool(closed or re.match(r"[.,;:)\"']| [-(]", rest))
