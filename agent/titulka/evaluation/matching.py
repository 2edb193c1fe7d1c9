"""Pairs the fields of a finished record with those that a case expects."""

import re
from collections import Counter
from dataclasses import dataclass

from pymarc import Field, Record

from titulka.core.fields import format_field, parse_field, record_from_lines
from titulka.core.uniform import Pair
from titulka.evaluation.cases import Case, Expected
from titulka.evaluation.ids import KnownIds

_STOP_AFTER_MARK = re.compile(r"(?<=[?!])\.$")


@dataclass(frozen=True)
class Pairing:
    """Fields are lines. Those of the draft that were left as they are appear in `kept` too."""

    right: list[tuple[str, Expected]]
    extra: list[str]
    missing: list[Expected]
    kept: Counter[str]

    @property
    def is_exact(self) -> bool:
        return not self.extra and not self.missing

    @property
    def right_additions(self) -> list[tuple[str, Expected]]:
        return [pair for pair in self.right if pair[0] not in self.kept]

    @property
    def wrong_additions(self) -> list[str]:
        """The extra fields, but for those that came with the draft."""
        unused = self.kept - Counter(line for line, _ in self.right)
        return list((Counter(self.extra) - unused).elements())


class Matcher:
    """Judges records against one case, given the ids that the authorities in use could supply."""

    def __init__(self, case: Case, authorities: KnownIds) -> None:
        self._case = case
        self._authorities = authorities
        draft = record_from_lines(case.draft_lines)
        self._draft_ids = KnownIds([draft])
        self._draft_lines = Counter(map(format_field, draft.fields))

    def pair(self, record: Record) -> Pairing:
        fields = record.get_fields(*self._case.scored_tags)
        # A field that must be there has the first claim on a line that would also do as optional.
        waiting = sorted(enumerate(self._case.expected), key=lambda item: item[1].optional)
        right, extra = [], []
        last_position: dict[str, int] = {}
        for field in fields:
            # Added entries come in any order; other repeated fields continue one another.
            after = -1 if field.tag.startswith("7") else last_position.get(field.tag, -1)
            for position, expected in waiting:
                if position > after and self._fits(field, expected, record):
                    waiting.remove((position, expected))
                    last_position[field.tag] = position
                    right.append((format_field(field), expected))
                    break
            else:
                extra.append(format_field(field))
        missing = [expected for _, expected in waiting if not expected.optional]
        return Pairing(
            right, extra, missing, Counter(map(format_field, fields)) & self._draft_lines
        )

    def invented_ids(self, record: Record) -> list[str]:
        """The fields whose $7 neither the authorities nor the draft give for that heading."""
        return [
            format_field(field)
            for field in record.fields
            if format_field(field) not in self._draft_lines
            and not self._possible_ids(field, record).issuperset(field.get_subfields("7"))
        ]

    def _fits(self, field: Field, expected: Expected, record: Record) -> bool:
        return any(
            _wording(field) == _wording(form) and self._id_fits(field, form, record)
            for form in map(parse_field, expected.forms)
        )

    def _id_fits(self, field: Field, form: Field, record: Record) -> bool:
        ids = field.get_subfields("7")
        untouched = format_field(field) in self._draft_lines
        if untouched and ids == form.get_subfields("7"):
            return True
        possible = self._possible_ids(field, record)
        if not ids:
            return not possible
        if untouched and form.get("7"):
            # The draft's own id is not the expected one, so it cannot vouch for itself.
            possible = self._authorities.of(field, record)
        return len(ids) == 1 and ids[0] in possible

    def _possible_ids(self, field: Field, record: Record) -> set[str]:
        return self._authorities.of(field, record) | self._draft_ids.of(field, record)


def _wording(field: Field) -> tuple[str, str, list[Pair]]:
    """A field without its id, and without the differences that the guidelines leave open."""
    if field.control_field:
        return field.tag, field.data or "", []
    pairs = [
        (code, _STOP_AFTER_MARK.sub("", value)) for code, value in field.subfields if code != "7"
    ]
    if field.tag == "041":
        pairs.sort(key=lambda pair: pair[0])
    return field.tag, field.indicator1 + field.indicator2, pairs
