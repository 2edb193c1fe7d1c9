"""Rules for how a uniform title is written: indicators, subfields and punctuation."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from titulka.checker.facts import HEADING, Facts
from titulka.checker.heading import Heading, shown, with_indicators, with_value
from titulka.checker.registry import Fault, fault, rule
from titulka.core.languages import code_for
from titulka.core.text import plain
from titulka.core.uniform import bare, closing_mark, split_alternative

_DEFINED = {
    "130": "adfghklmnoprst0126789",
    "240": "adfghklmnoprs0126789",
    "730": "adfghiklmnoprstx0123456789",
}
_RANKS = {"a": 0, "t": 0, "n": 1, "p": 1, "l": 2, "s": 3, "k": 3, "f": 4}
_TYPED_CODE = re.compile(r"[.,) ]\$(?:[dfklnpst]|7 ?[a-z])")
_BRACKETED = re.compile(r"\([^()]*\)")
_MAY_BE_ABBREVIATED = re.compile(r"(?:\s[^\W\d_]{0,3}[bcčdfghjklmnprřsštvzž]|\.\w+)\.$")
# Up to U+0300 only the no-break space and the soft hyphen are refused.
_SUSPECT = re.compile("[\xa0\xad\u0300-\u036f\u2000-\u206f]")
_NUMBERED_PART = re.compile(r"[^\W\d_]{2}\.? (?:\d+|[IVXLC]+)\.$")


@rule("empty-title", HEADING, "740", "765")
def empty_title(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        empty = [code for _, code, value in heading.elements if not value.strip(" .,")]
        is_manuscript = heading.title_code == "t" and heading.codes.startswith("k")
        if heading.title_code not in heading.codes and not is_manuscript:
            empty.insert(0, heading.title_code)
        if empty:
            yield fault(heading.field, code=empty[0])
    for field in facts.fields("740", "765"):
        codes = "a" if field.tag == "740" else "tswxz"
        if not any(value.strip() for value in field.get_subfields(*codes)):
            yield fault(field, code=codes[0])


@rule("uniform-title-indicators", "130", "240", "730")
def uniform_title_indicators(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("130", "240", "730"):
        first, second = field.indicator1, field.indicator2
        if field.tag == "240":
            expected = "00" if first == "0" else "10"
        else:
            # Whether a 730 is analytic is for `added-entry-indicators` to ask.
            expected = "0 " if field.tag == "130" else "0" + second
        if first + second != expected:
            yield fault(field, with_indicators(field, expected), expected=shown(expected))


@rule("subfield-undefined", "130", "240", "730")
def subfield_undefined(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("130", "240", "730"):
        for code in dict.fromkeys(code for code, _ in field.subfields):
            if code not in _DEFINED[field.tag]:
                yield fault(field, code=code)


@rule("subfield-repeated", HEADING, "740", "765")
def subfield_repeated(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        # Two ids under a name are the case of `name-id-in-title-heading`.
        codes = heading.codes + "7" * (len(heading.ids) if heading.title_code == "a" else 0)
        for code in "atfls7":
            if codes.count(code) > 1:
                yield fault(heading.field, code=code)
    for field in facts.fields("740", "765"):
        code = "a" if field.tag == "740" else "t"
        if len(field.get_subfields(code)) > 1:
            yield fault(field, code=code)


@rule("subfield-in-text", HEADING)
def subfield_in_text(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        text = " ".join(value for _, value in heading.pairs)
        _, stop, ending = heading.title.rpartition(". ")
        run_on = _TYPED_CODE.search(text) or (
            stop and "l" not in heading.codes and code_for(ending)
        )
        if (run_on or heading.title.startswith("Bible. ")) and not facts.is_verbatim(heading):
            yield fault(heading.field)


@rule("subfield-order", HEADING)
def subfield_order(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if (pair := misplaced(heading)) and not facts.is_music and not facts.is_verbatim(heading):
            yield fault(heading.field, earlier=pair[0], later=pair[1])


def misplaced(heading: Heading) -> tuple[str, str] | None:
    """The first two subfield codes that stand the wrong way round."""
    if heading.is_music:
        return None
    if any(code == "l" for _, code, _ in heading.before):
        return "l", "t"
    # `$k Rukopis. $n …` and `$k Protokoly, $d …` belong to the work, so they precede $l.
    codes = re.sub("^k|k(?=[nd])", "", heading.codes).replace(
        "d", "" if "k" in heading.codes else "d"
    )
    ranks = _RANKS | {"d": 1}
    ranked = [code for code in codes if code in ranks]
    return next(((a, b) for a, b in pairwise(ranked) if ranks[a] > ranks[b]), None)


@rule("title-in-square-brackets", HEADING)
def title_in_square_brackets(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if not heading.title.startswith("["):
            continue
        text = " ".join(value for _, value in heading.pairs)
        closing = [element for element in heading.elements if element[2].rstrip(" .").endswith("]")]
        if not closing or text.count("[") != 1 or text.count("]") != 1:
            continue
        field = heading.field
        for position, _, value in heading.elements:
            field = with_value(field, position, value.replace("[", "").replace("]", ""))
        yield fault(heading.field, field)


@rule("unpaired-bracket", HEADING)
def unpaired_bracket(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        text = "".join(value for _, _, value in heading.elements)
        if text.count("(") != text.count(")") or text.count("[") != text.count("]"):
            yield fault(heading.field)


@rule("title-punctuation", HEADING, is_punctuation=True)
def title_punctuation(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if misplaced(heading):
            continue
        music = facts.is_music or heading.is_music
        field, wrong = heading.field, []
        successors = [*heading.codes[1:], None]
        for (position, code, value), following in zip(heading.elements, successors, strict=False):
            if music and "l" not in (code, following):
                continue
            if (
                value.strip(" .,")
                and (closed := closed_for(code, value, following)) != value.rstrip()
            ):
                field = with_value(field, position, closed)
                wrong.append(f"${code} {closed}")
        if wrong and not facts.is_verbatim(heading):
            yield fault(heading.field, field, expected=" … ".join(wrong))


def closed_for(code: str, value: str, following: str | None) -> str:
    """`value` as it should end before subfield `following`, changed only where it is wrong."""
    value = value.rstrip()
    if following is not None and following not in "dfklnps":
        return value
    mark = closing_mark(code, following) if following else ""
    if (code, following) == ("n", "n") and value.endswith(","):
        return value
    stem = value.rstrip(" ,:;/=")
    if mark == ".":
        if code == "f" and stem.endswith("-"):
            return stem
        if stem.endswith(" .") or (stem.endswith("..") and not stem.endswith("...")):
            stem = stem.rstrip(" .")
        return stem if stem.endswith((".", "?", "!")) else stem + "."
    if mark == ",":
        if value.endswith(","):
            return value
        return (stem[:-1] if _NUMBERED_PART.search(stem) else _unclosed(code, stem)) + ","
    return _unclosed(code, stem)


def _unclosed(code: str, value: str) -> str:
    """Without a closing full stop, unless that may belong to an abbreviation or an ordinal."""
    if code == "l" or (code == "f" and re.search(r"\d{4}\.$", value)):
        return value.rstrip(" .,:;/=")
    while not _MAY_BE_ABBREVIATED.search(value) and bare(value) != value:
        value = bare(value)
    return value


@rule("name-title-punctuation", HEADING, is_punctuation=True)
def name_title_punctuation(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if not heading.before or misplaced(heading):
            continue
        position, code, value = heading.before[-1]
        closed = re.sub(r"-[ .,]+$", "-", value.rstrip(" ,:;"))
        if closed and not closed.endswith((".", "-", "?", "!")):
            closed += "."
        if closed and closed != value.rstrip():
            mended = with_value(heading.field, position, closed)
            yield fault(heading.field, mended, expected=f"${code} {closed}")


@rule("alternative-title", HEADING)
def alternative_title(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        title, alternative = split_alternative(heading.title)
        if alternative and not facts.is_verbatim(heading):
            yield fault(heading.field, title=title)


@rule("subtitle-in-uniform-title", HEADING)
def subtitle_in_uniform_title(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if " : " in _BRACKETED.sub("", heading.title) and not facts.is_verbatim(heading):
            yield fault(heading.field)


@rule("title-in-capitals", HEADING)
def title_in_capitals(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        # One short word may be an acronym.
        words = re.findall(r"[^\W\d_]{3,}", heading.title) if heading.title.isupper() else []
        if sum(map(len, words)) > 6 and not facts.is_verbatim(heading):
            yield fault(heading.field)


@rule("part-under-whole", HEADING)
def part_under_whole(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if "p" not in heading.codes or "n" in heading.codes or heading.ids:
            continue
        if heading.name_field and not facts.is_music and not heading.is_music:
            yield fault(heading.field, part=bare(heading.value("p")))


@rule("refused-character", HEADING, "505", "740", "765")
def refused_character(facts: Facts) -> Iterator[Fault]:
    for field in [*(h.field for h in facts.headings), *facts.fields("505", "740", "765")]:
        suspects = _SUSPECT.findall("".join([v for _, v in facts.as_recorded(field).subfields]))
        if refused := suspects and [c for c in dict.fromkeys(suspects) if plain(c) != c]:
            names = (f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in refused)
            yield fault(field, characters=", ".join(names))
