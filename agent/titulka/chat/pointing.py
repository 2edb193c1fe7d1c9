"""Which works or proposals a few words point at: "them", "the second", a title, a tag."""

import re
from collections.abc import Sequence

from titulka.chat.vocabulary import stem, stems, word_set
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.reading import Reading
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.review import RecordReview, contained


def place_named(word: str, count: int) -> int | None:
    """The position, from 0, that a folded number or ordinal names among `count` things."""
    table = code_table("chat")["pointing"]
    if re.fullmatch(r"\d{1,2}", word):
        return int(word) - 1
    for position, names in [*enumerate(table["ordinals"]), (count - 1, table["last"])]:
        if re.fullmatch(rf"(?:{names.replace(' ', '|')})(?:[aeiy]|ou|[ei]ho|[ei]mu?)?", word):
            return position
    return None


def choice_meant(word: str, count: int) -> int:
    place = place_named(fold(word), count)
    if place is None or not 0 <= place < count:
        raise InputError(tr(f"Možnost „{word}“ tu není.", f'There is no choice "{word}".'))
    return place


def works_meant(words: str, reading: Reading) -> list[int] | None:
    """None for all of them, or for no work in particular."""
    titles = [work.title for work in reading.works]
    whole = [i for i, title in enumerate(titles) if fold(title) == fold(words)]
    said = _telling(words)
    if whole or not said:
        return whole or None
    # A number is the one in the list, but "the first" is the first contained work.
    parts = [] if said[0].isdigit() else contained(reading)
    if found := [parts[i] for i in _among(said, [titles[i] for i in parts])] or _among(
        said, titles
    ):
        return found
    listed = "; ".join(f"{number}. {title}" for number, title in enumerate(titles, 1))
    raise InputError(
        tr(
            f"Nevím, které dílo je „{words}“. Záznam má tato: {listed}",
            f'I cannot tell which work "{words}" is. The record has these: {listed}',
        )
    )


def work_meant(words: str, reading: Reading) -> int | None:
    found = works_meant(words, reading)
    return found[0] if found and len(found) == 1 else None


def proposals_meant(words: str, hand: RecordReview) -> list[int]:
    """Her own fields count too. Without a tag or a title, it is those that await a decision."""
    fields = [item.proposal.field if item.proposal else "".join(item.lines) for item in hand.items]
    tags = re.findall(r"\b\d(?:\d\d|xx)\b", fold(words))
    said = [word for word in _telling(words) if word not in tags]
    every = bool(word_set("pointing", "all") & set(fold(words).split()))
    pool = [i for i, line in enumerate(fields) if line and any(fits(tag, line[:3]) for tag in tags)]
    if not tags:
        by_place = all(place_named(word, 1) is not None for word in said)
        pool = (hand.undecided if by_place else []) or [i for i, f in enumerate(fields) if f]
    if said:
        found = [pool[i] for i in _among(said, [fields[i] for i in pool])]
    else:
        found = pool if every or len(pool) <= max(len(tags), 1) else []
    if found:
        return found
    if not pool:
        raise InputError(tr("Takový návrh tu není.", "There is no such proposal."))
    listed = "".join(f"\n  {n}. {fields[i]}" for n, i in enumerate(pool, 1))
    raise InputError(
        tr(
            f"Který návrh? Připojte jeho pořadí, slovo z názvu, nebo „vše“.{listed}",
            f'Which proposal? Add its number, a word of its title, or "all".{listed}',
        )
    )


def fits(asked: str, tag: str) -> bool:
    """`7xx` stands for the headings, not for 740 or 765."""
    return tag == asked or (asked[1:] == "xx" and tag[0] == asked[0] and tag[1] in "013")


def _telling(words: str) -> list[str]:
    idle = word_set("pointing", "filler") | word_set("pointing", "all")
    return [word for word in fold(words).split() if word not in idle]


def _among(said: Sequence[str], texts: Sequence[str]) -> list[int]:
    """The texts that the words pick out; none if a word fits nothing, or the words fit several."""
    places = [place_named(word, len(texts)) for word in said]
    if None not in places:
        chosen = sorted({place for place in places if place is not None})
        return chosen if chosen[0] >= 0 and chosen[-1] < len(texts) else []
    words = [set(stems(text)) for text in texts]
    having = [{i for i, own in enumerate(words) if stem(word) in own} for word in said]
    if len(common := set.intersection(*having)) == 1:
        return list(common)
    singled = set().union(*(each for each in having if len(each) == 1))
    return sorted(singled) if all(each & singled for each in having) else []
