"""An authority record as the index stores it, and as it is read back."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

import orjson
from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.fields import is_unimarc_100, unimarc_refusal
from titulka.core.lookup import NATIONAL_ID, Authority, AuthorityKind, AuthorityStatus, Creator
from titulka.core.messages import tr
from titulka.core.names import body_key, same_creator, same_name
from titulka.core.text import fold, plain, without_nonfiling_marks
from titulka.core.uniform import CONTROL_CODES, Pair, split_heading
from titulka.indexes.keys import name_keys, person_keys, title_keys
from titulka.indexes.skimming import Skimmed
from titulka.indexes.store import Row

_KINDS: dict[str, AuthorityKind] = {
    "100": "person",
    "110": "corporate",
    "111": "meeting",
    "130": "title",
    "151": "place",
    **dict.fromkeys(("147", "148", "150", "155", "162"), "other"),
}
_REFERENCES = frozenset("4" + tag[1:] for tag in _KINDS)
#: The only fields that need decoding; 245 gives away a bibliographic record.
TAGS = frozenset({"001", "245", "667", "682", "900", "950", "998", *_KINDS, *_REFERENCES})

# An unusual character, or a leading, doubled or trailing space: what `plain` might change, so
# that the common clean value is spared it.
_UNTIDY = re.compile(r"[^!-;=-~¡-¬®-ʯА-я](?:(?<! )|(?<=^ )|(?= |$))")
_NOT_HEADING = frozenset("0123456789")
_SUPERSEDED = re.compile("nahrazen|duplicit|zrusen")
_SUCCESSOR = re.compile(r"nahrazeno záhlavím:?\s*(.+)", re.IGNORECASE)
_ID = re.compile(rf"\b{NATIONAL_ID.pattern}\b")


class Stored(NamedTuple):
    authority: Authority
    #: The tag of each of the authority's references.
    reference_tags: Sequence[str]
    #: The heading that replaces a superseded record, where 682 gives no id.
    successor: str | None

    @property
    def creator(self) -> Creator | None:
        """Whom the heading names; no one for a title."""
        authority = self.authority
        if authority.kind in ("title", "other"):
            return None
        return Creator.from_heading(authority.tag, authority.subfields)

    def names(self) -> Iterator[Creator]:
        """A name's heading, then its references."""
        heading = self.creator
        if heading is None:
            return
        yield heading
        for reference in self.authority.references:
            if heading.kind == "person":
                name, dates = _person(reference)
                yield Creator(name, heading.dates or dates)
            elif not any(code == "t" for code, _ in reference):
                yield Creator.from_heading("110", reference)

    def titles(self) -> Iterator[list[Pair]]:
        """A work's title part, then those of the references that name no one else's work."""
        authority = self.authority
        name, title = split_heading(authority.tag, authority.subfields)
        yield title
        for tag, reference in zip(self.reference_tags, authority.references, strict=True):
            other, title = split_heading(tag, reference)
            if title and (not other or other == name or self._is_by(reference)):
                yield title

    def _is_by(self, reference: Sequence[Pair]) -> bool:
        # Read under the heading's tag, as a person's reference is now and then tagged 410.
        heading, other = self.creator, Creator.from_heading(self.authority.tag, reference)
        if heading is None:
            return False
        if heading.kind != "person":
            return same_creator(heading, other)
        closed_life = re.fullmatch(r"\d+-\d+", heading.dates or "")
        return same_creator(heading, other) or (
            # A pseudonym or another script with both years, or a slip in the years.
            (bool(closed_life) and heading.dates == other.dates)
            or (same_name(heading.name, other.name) and _share_a_year(heading, other))
        )


def _person(pairs: Sequence[Pair]) -> tuple[str, str | None]:
    """A personal heading's name and dates; no name for a reference to a work."""
    name, dates = "", None
    for code, value in pairs:
        if code in "ab":
            name += " " + value
        elif code == "d":
            dates = value.strip(" .,")
        elif code == "t":
            return "", None
    return name.strip(" ,"), dates


def _share_a_year(a: Creator, b: Creator) -> bool:
    first, second = (re.findall(r"\d{3,4}", creator.dates or "") for creator in (a, b))
    return any(x == y for x, y in zip(first, second, strict=False))


def authority_row(record: Record) -> Row:
    """Raises InputError, with the cause alone, for a record that is no usable authority."""
    return skimmed_row(Skimmed.of(record))


def skimmed_row(record: Skimmed) -> Row:
    heading = None
    references, reference_tags, notes = [], [], []
    remarks: list[Pair] = []
    status: AuthorityStatus = "established"
    for field in record.fields:
        tag, _, pairs = field
        if tag in _REFERENCES:
            if reference := _wording(pairs, CONTROL_CODES):
                references.append(reference)
                reference_tags.append(tag)
        elif tag in _KINDS:
            heading = heading or field
        elif tag == "667":
            notes += [plain(value) for code, value in pairs if code == "a"]
        elif tag == "682":
            remarks += pairs
        elif tag in ("900", "950") and any("navrh" in fold(value) for _, value in pairs):
            status = "proposal"
        elif tag == "245":
            raise InputError(tr("je to bibliografický záznam", "it is a bibliographic record"))
    subfields = _wording(heading[2], _NOT_HEADING) if heading else []
    if not heading or not subfields:
        raise InputError(tr("nemá záhlaví (1XX)", "it has no heading (1XX)"))
    tag, indicators, pairs = heading
    if tag == "100" and is_unimarc_100(subfields[0][1]):
        raise InputError(unimarc_refusal())
    authority_id = _id(record.number, dict(pairs).get("7", "").strip())
    replaced_by = successor = None
    if record.status in "dsx" or (remarks and _is_superseded(remarks, authority_id)):
        status = "superseded"
        replaced_by, successor = _replacement(remarks, authority_id)
    kind = _kind(tag, subfields)
    described = (authority_id, kind, tag, indicators, subfields, references, notes, status)
    data = orjson.dumps((*described, replaced_by, reference_tags, successor))
    forms = (subfields, *references)
    # Names are most of the file, so they are spared the way through `Stored`.
    if kind == "person":
        keys = _person_keys(forms)
    elif kind in ("title", "name-title"):
        work = Authority(
            authority_id, kind, tag, indicators, tuple(subfields), tuple(map(tuple, references))
        )
        keys = _work_keys(Stored(work, reference_tags, None))
    else:
        keys = [] if kind == "other" else _body_keys(forms)
    # Word by word, because words recur and `fold` remembers them.
    wording = " ".join([value for form in forms for _, value in form])
    words = dict.fromkeys(wording.replace(",", " ").split())
    return Row(authority_id, data, keys, " ".join(map(fold, words)))


def load_authority(data: bytes) -> Stored:
    id_, kind, tag, indicators, pairs, references, notes, status, replaced_by, *rest = orjson.loads(
        data
    )
    authority = Authority(
        id_,
        kind,
        tag,
        indicators,
        tuple(map(tuple, pairs)),
        tuple(tuple(map(tuple, reference)) for reference in references),
        tuple(notes),
        status,
        replaced_by,
    )
    return Stored(authority, *rest)


def _work_keys(stored: Stored) -> list[str]:
    """`t` is for title and name, `w` for name and title, which serves near misses."""
    titles = {key for title in stored.titles() for key in title_keys(title)}
    names = name_keys(stored.creator)
    return [key for t in titles for n in names for key in (f"t{t}\t{n}", f"w{n}\t{t}")]


def _person_keys(forms: Sequence[Sequence[Pair]]) -> list[str]:
    names = list(map(_person, forms))
    life = names[0][1]
    return ["n" + key for name, dates in names if name for key in person_keys(name, life or dates)]


def _body_keys(forms: Sequence[Sequence[Pair]]) -> list[str]:
    """The keys of `Stored.names`, for a body or a place."""
    names = {_body(forms[0]), *(_body(form) for form in forms[1:] if "t" not in dict(form))}
    return ["n=" + body_key(name) for name in names]


def _body(pairs: Sequence[Pair]) -> str:
    name = takewhile(lambda pair: pair[0] not in "tk", pairs)
    return " ".join([value for code, value in name if code in "abcdn"]).strip(" ,")


def _wording(pairs: Sequence[Pair], skipped: frozenset[str]) -> list[Pair]:
    return [
        (code, tidy)
        for code, value in pairs
        if code not in skipped
        and (tidy := plain(without_nonfiling_marks(value)) if _UNTIDY.search(value) else value)
    ]


def _id(number: str, linked: str) -> str:
    """A library's own system puts its number in 001 and leaves the national one in $7."""
    if linked != number and NATIONAL_ID.fullmatch(linked) and not NATIONAL_ID.fullmatch(number):
        return linked
    if not (number or linked):
        raise InputError(tr("nemá číslo autority (001)", "it has no authority id (001)"))
    return number or linked


def _kind(tag: str, subfields: Sequence[Pair]) -> AuthorityKind:
    codes = {code for code, _ in subfields}
    if not codes.isdisjoint("vxyz") or "a" not in codes:
        return "other"
    return "name-title" if tag < "130" and not codes.isdisjoint("tk") else _KINDS[tag]


def _is_superseded(remarks: Sequence[Pair], authority_id: str) -> bool:
    text = " ".join(value for _, value in remarks)
    # The note may also stand on the record that stayed, and then it ends with that one's id.
    ids = _ID.findall(text)
    stayed = len(set(ids)) > 1 and ids[-1] == authority_id
    return bool(_SUPERSEDED.search(fold(text))) and not stayed


def _replacement(remarks: Sequence[Pair], authority_id: str) -> tuple[str | None, str | None]:
    """The id and the heading that 682 points to."""
    text = plain(" ".join(value for _, value in remarks))
    replaced_by = next((i for i in reversed(_ID.findall(text)) if i != authority_id), None)
    match = _SUCCESSOR.search(text)
    return replaced_by, match[1] if match else dict(remarks).get("a")
