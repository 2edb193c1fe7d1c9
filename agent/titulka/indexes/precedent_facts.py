"""What an earlier record says about a translation: this printed title has that original."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pymarc import Field, Record

from titulka.core.fields import (
    ADDED_ENTRIES,
    coded_languages,
    is_analytic,
    name_main_entry,
    text_languages,
)
from titulka.core.languages import UNSPECIFIC, code_for, drop_article, same_language
from titulka.core.lookup import Creator
from titulka.core.text import capitalised, fold, plain, without_nonfiling_marks
from titulka.core.uniform import UniformTitle, bare, split_alternative, split_heading
from titulka.indexes.pairing import pair_titles, printed_lists

_QUALIFIER = re.compile(r"(.+?) \(((?:[^()]|\([^()]*\))+)\)")
_SEVERAL_LANGUAGES = re.compile(r"&|,| a ")
# These are matched against folded text.
_VOLUME = re.compile(
    r"\b(?:bd|band|book|cast|cz|czesc|dil|kn|kniga|livre|part|pt|sv|t|teil|tom|tome|tomo|vol|volume)"
    r" (?:\d+|[ivx]+|one|two|three)\b"
)
_SELECTION = re.compile(r"\b(?:vybor|vyboru|vyber z|vyber ze|vybran\w+|vybral\w?|vybrano)\b")
_INDIRECT = re.compile(
    r"\b(?:ze?|podle) \w+ (?:prekladu|prekl|verze|mutace|pretlumoceni)\b"
    r"|\bze? \w+ (?:vydani|vyd) \w+ (?:originalu|orig)\b"
)
# Openings that are an article whichever language the record forgot to name.
_UNMISTAKABLE = {"the": "eng", "les": "fre", "l": "fre", "une": "fre"} | dict.fromkeys(
    ("der", "das", "ein", "eine"), "ger"
)


class Fact(NamedTuple):
    printed: str
    creator: Creator | None
    #: The language of the translation.
    language: str
    uniform: UniformTitle
    tag: str
    original_language: str | None
    authority_id: str | None


def facts_in(record: Record) -> list[Fact]:
    title = record.get("245")
    if not title or not title.get("a"):
        return []
    analytics = [field for field in record.get_fields(*ADDED_ENTRIES) if is_analytic(field)]
    uniforms = record.get_fields("130", "240")
    if not (analytics or uniforms or "765" in record):
        return []
    main = name_main_entry(record)
    creator = Creator.from_heading(main.tag, main.subfields) if main else None
    printed = _printed(title)
    facts = list(_from_analytics(record, analytics))
    if uniforms:
        # Beside analytic entries an old 240 names the first work only, not the collection.
        if not analytics or _strings_titles(title):
            facts += _from_uniform(record, uniforms[0], printed, creator)
    elif not analytics:
        facts += _from_original_entry(record, printed, creator)
    return facts


def _printed(title: Field) -> str:
    values = (bare(value) for code, value in title.subfields if code in "anp")
    return without_nonfiling_marks(". ".join(values))


def _strings_titles(title: Field) -> bool:
    """Whether 245 lists several works' titles."""
    return any(value.rstrip().endswith(" ;") for value in title.get_subfields("a", "b"))


def _original_language(record: Record) -> str | None:
    originals = [code for code in coded_languages(record, "h") if code not in UNSPECIFIC]
    return originals[0] if len(originals) == 1 else None


def _from_uniform(
    record: Record, field: Field, printed: str, creator: Creator | None
) -> Iterator[Fact]:
    original = _original_language(record)
    uniform = _uniform_title(field, original)
    named = (code_for(name) for name in _SEVERAL_LANGUAGES.split(field.get("l") or ""))
    languages = [code for code in named if code]
    if not languages and field.tag in ("130", "240") and original:
        texts = text_languages(record)
        languages = texts if len(texts) == 1 else []
    for language in languages:
        if uniform and not (original and same_language(language, original)):
            authority_id = (field.get("7") or "").strip() or None
            if len(languages) > 1:
                authority_id = None  # It is the id of no single language's expression.
            yield Fact(printed, creator, language, uniform, field.tag, original, authority_id)


def _uniform_title(field: Field, language: str | None) -> UniformTitle | None:
    pairs = [(code, plain(value)) for code, value in split_heading(field.tag, field.subfields)[1]]
    if not pairs or pairs[0][0] not in "at" or any(code in "mro" for code, _ in pairs):
        return None  # Manuscripts and music are not translated titles.
    wording = bare(pairs[0][1])
    skipped = field.indicator2 if field.tag == "240" else field.indicator1
    if field.tag[1:] in ("30", "40") and skipped in "123456789" and "<<" not in wording:
        count = int(skipped or 0)
        if wording[count - 1 : count] in (" ", "'", "-"):
            wording, language = wording[count:], "und"
    qualified = _QUALIFIER.fullmatch(wording)
    title = cleaned_title(qualified[1] if qualified else wording, language)
    values = {code: bare(value) for code, value in reversed(pairs[1:])}
    if not title:
        return None
    return UniformTitle(
        title,
        qualifier=qualified[2] if qualified else None,
        treaty_date=values["d"].strip(" .").strip("()") if "d" in values else None,
        parts=tuple((code, bare(value)) for code, value in pairs if code in "np"),
        version=values.get("s"),
        form=values.get("k"),
        date=values.get("f"),
    )


def cleaned_title(title: str, language: str | None) -> str:
    """Without subtitle, alternative title, article and closing punctuation."""
    title = re.split(" [:/=] ", plain(title), maxsplit=1)[0]
    if title.startswith("[") and bare(title).endswith("]"):
        title = bare(title)[1:-1]
    title = bare(split_alternative(title)[0])
    language = language or _UNMISTAKABLE.get(re.split("[ ']", title.lower())[0])
    title = without_nonfiling_marks(drop_article(title, language))
    return capitalised(title) if fold(title) else ""


def _from_original_entry(record: Record, printed: str, creator: Creator | None) -> Iterator[Fact]:
    """765, when it is plainly the title of the whole book's original."""
    entries, title, languages = record.get_fields("765"), record["245"], text_languages(record)
    if len(entries) != 1 or not languages or "n" in title or "p" in title or _strings_titles(title):
        return
    entry = entries[0]
    stated = entry.get("s") or entry.get("t") or ""
    if len(entry.get_subfields("t")) > 1 or "g" in entry or " ; " in stated:
        return
    notes = (
        value for field in record.get_fields("500", "546") for value in field.get_subfields("a")
    )
    remarks = fold(" ".join((*title.get_subfields("b", "c"), *notes)))
    if _VOLUME.search(fold(stated)) or _SELECTION.search(remarks):
        return
    if _is_indirect(record, entry, remarks):
        return
    if "b" in title and ":" not in printed:
        stated = stated.partition(": ")[0]  # Both have a subtitle; this one lacks ISBD's space.
    original = _original_language(record)
    wording = cleaned_title(stated, original)
    if wording and not (original and same_language(languages[0], original)):
        yield Fact(printed, creator, languages[0], UniformTitle(wording), "765", original, None)


def _is_indirect(record: Record, entry: Field, remarks: str) -> bool:
    if label := fold(entry.get("i") or ""):
        if re.search("preklad|vydani|verze", label) and "orig" not in label:
            return True
        if "orig" in label:
            return False
    # Before 041 had $k, the intermediate language was a second $h.
    return bool(
        coded_languages(record, "k")
        or len(coded_languages(record, "h")) > 1
        or _INDIRECT.search(remarks)
    )


def _from_analytics(record: Record, entries: Sequence[Field]) -> Iterator[Fact]:
    if not any("l" in entry for entry in entries):
        return
    titles = [next(iter(split_heading(e.tag, e.subfields)[1]), ("t", ""))[1] for e in entries]
    creators = [
        None if entry.tag == "730" else Creator.from_heading(entry.tag, entry.subfields)
        for entry in entries
    ]
    works = list(zip(titles, creators, strict=True))
    pairs = {
        pair: None for printed in printed_lists(record) for pair in pair_titles(printed, works)
    }
    for printed, position in pairs:
        yield from _from_uniform(record, entries[position], printed, creators[position])
