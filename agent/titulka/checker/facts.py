"""What the rules ask about a record, each worked out at most once."""

import re
from collections.abc import Sequence
from functools import cached_property

from pymarc import Field, Record

from titulka.checker.heading import Heading, has_title, rebuilt
from titulka.core.fields import coded_languages, is_rda, text_languages
from titulka.core.languages import UNSPECIFIC, code_for, same_language
from titulka.core.lookup import NATIONAL_ID, Authority, AuthorityLookup
from titulka.core.text import without_direction_marks
from titulka.core.uniform import bare

NAME_TAGS = frozenset({"100", "110", "111", "700", "710", "711"})
UNIFORM_TAGS = frozenset({"130", "240", "730"})
_TITLE_TAGS = UNIFORM_TAGS | {"505", "740", "765"}
#: Every field that a rule for bibliographic records reads.
TAGS = NAME_TAGS | UNIFORM_TAGS | {"001", "008", "040", "041", "245", "246"}
TAGS |= {"200", "500", "505", "740", "765", "787", "880"}

# Traits, which set a rule off as a tag does.
HEADING = "heading"
ANALYTIC = "analytic"
INDEXED = "indexed"
NO_COLLECTIVE_TITLE = "no collective title"
FROM_ORIGINAL = "from an original"
RDA = "rda"
#: A note says that something is given, or is not.
NOT_GIVEN = "not given"
#: A field opens with $6.
LINKED = "linked"
#: A name whose indicator, id or role is other than nearly every name's.
ODD_NAME = "odd name"

# Leader/06 and /07.
_MUSIC = frozenset("cdj")
_NOT_TEXT = frozenset("cdefgijkmopr")
_NOT_MONOGRAPH = frozenset("abis")

NAME_ID = re.compile(f"(?!aun|kon|unn){NATIONAL_ID.pattern}")
_USUAL_ROLES = frozenset({"aui", "aut", "com", "edt", "ill", "oth", "pbl", "pht", "trl"})
_FROM_ORIGINAL = re.compile(r"\b[zZ]e? \w+ého originálu\b")
_NEXT_WORK = re.compile(r"[^\W\d_]{2}[.?!]\s+([^/=;]+?) / ")
_BETWEEN_ITEMS = re.compile(r"\s*--\s*")


def _is_plain(name: Field) -> bool:
    """Whether a name field has no title, and the indicator, id and role of nearly every name."""
    for code, value in name.subfields:
        if code == "7":
            if not NAME_ID.fullmatch(value):
                return False
        elif code == "4":
            if value != "aut" and (name.tag < "7" or value not in _USUAL_ROLES):
                return False
        elif code in "tk":
            return False
    return name.indicator2 == " "


class Facts:
    """`upgrade` says that old practice is to be rewritten even if the record is not RDA."""

    main_entry: Field | None = None
    title_field: Field | None = None
    #: 245 $a, $b and $c.
    title = remainder = responsibility = ""
    #: The titles after the first in a 245 that has no collective title.
    later_titles: Sequence[str] = ()
    headings: Sequence[Heading] = ()
    uniform_titles: Sequence[Heading] = ()
    analytics: Sequence[Heading] = ()
    is_rda = False
    #: Whether 245 $c says that the text was translated from an original.
    names_an_original = False

    def __init__(
        self,
        record: Record,
        authorities: AuthorityLookup | None = None,
        labels: bool = False,
        upgrade: bool = False,
    ) -> None:
        self.record = record
        self.authorities = authorities
        self._looked_up: dict[str, Authority | None] = {}
        #: Whether analytic entries made by a fix get $i.
        self.labels = labels
        #: By the id of a field that the rules see without its direction marks, the record's own.
        self._recorded: dict[int, Field] = {}
        #: Names without a title.
        self.names: list[Field] = []
        self.by_tag: dict[str, list[Field]] = {}
        #: What sets rules off, besides the tags.
        self.traits: set[str] = set()
        titled = self._sort_fields()
        if titled:
            self.headings = [Heading(field, self.main_entry) for field in titled]
            self.uniform_titles = [heading for heading in self.headings if heading.is_main]
            self.analytics = [heading for heading in self.headings if heading.is_analytic]
            self.traits.update((HEADING, ANALYTIC) if self.analytics else (HEADING,))
        if authorities is not None and (titled or not authorities.is_sample):
            self.traits.add(INDEXED)
        if self.title_field is not None:
            self._read_title(self.title_field)
        #: Whether a fix for old practice is worth working out.
        self.rewrites_old_practice = upgrade or self.is_rda

    def _sort_fields(self) -> list[Field]:
        """File the fields and note their traits in one pass; gives those that name a work."""
        by_tag, traits, titled = self.by_tag, self.traits, []
        for field in self.record.fields:
            tag = field.tag
            if tag in NAME_TAGS:
                if _is_plain(field):
                    self.names.append(field)
                elif has_title(field):
                    titled.append(field := self._visible(field))
                else:
                    self.names.append(field)
                    traits.add(ODD_NAME)
                if tag < "2" and self.main_entry is None:
                    self.main_entry = field
            elif tag == "040":
                for code, _ in field.subfields:
                    if code == "e" and is_rda(self.record):
                        self.is_rda = True
                        traits.add(RDA)
            elif tag == "245":
                self.title_field = self.title_field or field
            elif tag == "500":
                for _, note in field.subfields:
                    if "uveden" in note:
                        traits.add(NOT_GIVEN)
            elif tag in _TITLE_TAGS:
                field = self._visible(field)
                if tag in UNIFORM_TAGS:
                    titled.append(field)
            if field.subfields and field.subfields[0][0] == "6":
                traits.add(LINKED)
            if tag in by_tag:
                by_tag[tag].append(field)
            else:
                by_tag[tag] = [field]
        return titled

    def _read_title(self, field: Field) -> None:
        title = remainder = responsibility = ""
        for code, value in reversed(field.subfields):
            if code == "a":
                title = without_direction_marks(value)
            elif code == "b":
                remainder = value
            elif code == "c":
                responsibility = value
        self.title, self.remainder, self.responsibility = title, remainder, responsibility
        later = []
        if remainder and title.rstrip().endswith(";"):
            later = [bare(each) for each in remainder.split(" ; ") if bare(each)]
        if " / " in responsibility and " = " not in responsibility:
            later += _NEXT_WORK.findall(responsibility)
        if later:
            self.later_titles = later
            self.traits.add(NO_COLLECTIVE_TITLE)
        if "originálu" in responsibility and _FROM_ORIGINAL.search(responsibility):
            self.names_an_original = True
            self.traits.add(FROM_ORIGINAL)

    def _visible(self, field: Field) -> Field:
        """The field without direction marks, which would hide its punctuation and its article."""
        if all(value.isprintable() for _, value in field.subfields):
            return field
        visible = rebuilt(field, [(c, without_direction_marks(v)) for c, v in field.subfields])
        self._recorded[id(visible)] = field
        return visible

    def as_recorded(self, field: Field) -> Field:
        """The record's own field for one that the rules were given."""
        return self._recorded.get(id(field), field)

    def fields(self, *tags: str) -> Sequence[Field]:
        if len(tags) == 1:
            return self.by_tag.get(tags[0], ())
        found: list[Field] = []
        for tag in tags:
            if tag in self.by_tag:
                found += self.by_tag[tag]
        return found

    def values(self, tag: str, code: str) -> list[str]:
        return [
            value for field in self.by_tag.get(tag, ()) for c, value in field.subfields if c == code
        ]

    @property
    def is_book(self) -> bool:
        """Text that is not a serial or an article; a draft with no leader counts."""
        leader = str(self.record.leader)
        return leader[6:7] not in _NOT_TEXT and leader[7:8] not in _NOT_MONOGRAPH

    @property
    def is_music(self) -> bool:
        return str(self.record.leader)[6:7] in _MUSIC

    @cached_property
    def languages(self) -> list[str]:
        return text_languages(self.record)

    @cached_property
    def original_languages(self) -> list[str]:
        return [code for code in coded_languages(self.record, "h") if code not in UNSPECIFIC]

    @cached_property
    def intermediate_languages(self) -> list[str]:
        return coded_languages(self.record, "k")

    @cached_property
    def analytic_languages(self) -> list[str]:
        """The languages in the contained works' $l, if each of them has one."""
        named = dict.fromkeys(code_for(heading.language) for heading in self.analytics)
        return [code for code in named if code] if all(named) else []

    @cached_property
    def contained_works(self) -> set[tuple[str, str]]:
        """The creator and the work of each analytic entry."""
        return {(heading.name_key, heading.work_key) for heading in self.analytics}

    def is_original_language(self, code: str) -> bool:
        return any(same_language(code, original) for original in self.original_languages)

    @cached_property
    def is_translation(self) -> bool:
        """Whether 041 says that the text, or one version of it, is translated."""
        if self.original_languages:
            return not all(map(self.is_original_language, self.languages))
        # Without $h, the indicator may be there for a translated summary alone.
        return any(field.indicator1 == "1" and "b" not in field for field in self.fields("041"))

    @cached_property
    def noted_titles(self) -> list[str]:
        """The titles in 505 $a, without their statements of responsibility."""
        items = (item for note in self.values("505", "a") for item in _BETWEEN_ITEMS.split(note))
        return [bare(item.split(" / ")[0]) for item in items if item.strip()]

    @cached_property
    def indexed_titles(self) -> list[str]:
        """The titles in 505 $t."""
        return [bare(title.rstrip(" -")) for title in self.values("505", "t")]

    @cached_property
    def listed_works(self) -> int:
        """How many works the description lists, in 505 or else in 245."""
        listed = sum(1 + title.count(" ; ") for title in self.noted_titles + self.indexed_titles)
        return listed or (len(self.later_titles) + 1 if self.later_titles else 0)

    @property
    def indexed_names(self) -> list[Field]:
        """The names to look up: none in the sample, whose few would not repay a catalogue's lookups."""
        return [] if self.authorities is None or self.authorities.is_sample else self.names

    def lookup(self, authority_id: str) -> Authority | None:
        if authority_id not in self._looked_up and self.authorities is not None:
            self._looked_up[authority_id] = self.authorities.get(authority_id)
        return self._looked_up.get(authority_id)

    def authority(self, field: Field) -> Authority | None:
        """The record that the field's only $7 points to."""
        ids = field.get_subfields("7")
        return self.lookup(ids[0].strip()) if len(ids) == 1 else None

    def is_verbatim(self, heading: Heading) -> bool:
        """Whether the title is its authority record's, whose form outranks the rules of form."""
        authority = self.authority(heading.field)
        if authority is None:
            return False
        return [value for _, value in authority.title_part] == [v for _, v in heading.pairs]
