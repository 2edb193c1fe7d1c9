"""What helps a cataloguer when nothing ties a book to its original: likely works, and searches."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import urlencode

from titulka.core.languages import adverb, same_language
from titulka.core.lookup import (
    AuthorityLookup,
    Creator,
    PrecedentLookup,
    aleph_search_link,
    permalink,
    printed_as,
    search_words,
)
from titulka.core.messages import tr
from titulka.core.names import skeleton, surname
from titulka.core.reading import Work
from titulka.core.suggestion import Link, TitleChoice, Witness
from titulka.core.text import fold
from titulka.core.uniform import bare, split_heading, title_key
from titulka.identify.precedents import wording_of
from titulka.identify.records import in_language, is_text

#: One for each digit key.
MOST_CHOICES = 9

# Letters that Czech writes otherwise in a borrowed word: Corsair and korzár, Theory and teorie.
_RESPELLED = str.maketrans("cqz", "kks", "h")
_LEAST_LIKENESS = 0.6


@dataclass
class _Offer:
    """A choice, with what tells how likely it is."""

    choice: TitleChoice
    translations: list[str] = field(default_factory=list)
    year: int | None = None


def choices_for(
    work: Work,
    authorities: AuthorityLookup,
    precedents: PrecedentLookup | None,
    year: int | None = None,
) -> list[TitleChoice]:
    """The author's known works, the likeliest first; `year` is that of the book in hand."""
    _, creator, language = printed_as(work)
    found = list(_recalled(work))
    # A lookup that a program wrote for release 0.1 cannot list works.
    if creator and hasattr(authorities, "works_by"):
        found[:0] = _recorded(creator, language, authorities)
    if creator and precedents and hasattr(precedents, "works_by"):
        found += _known(creator, precedents)
    offers: dict[str, _Offer] = {}
    for offer in found:
        _merge(offers.setdefault(title_key(offer.choice.title), offer), offer)
    ranked = sorted(offers.values(), key=lambda offer: _rank(offer, work, year))
    return [offer.choice for offer in ranked[:MOST_CHOICES]]


def _recorded(
    creator: Creator, language: str | None, authorities: AuthorityLookup
) -> Iterator[_Offer]:
    """Of a work's records, that of the book's language comes first, then the work's own."""
    own = adverb(language or "")
    records = sorted(
        filter(is_text, authorities.works_by(creator)),
        key=lambda record: (record.language != own, bool(record.language), record.id),
    )
    for record in records:
        title = " ".join(value for _, value in in_language(record.title_part, None))
        references = (split_heading(record.tag, pairs)[1] for pairs in record.references)
        choice = TitleChoice(
            title=bare(title),
            authority_id=record.id,
            witnesses=[Witness(kind="authority", detail="work")],
            url=permalink(record.id),
        )
        yield _Offer(choice, [parts[0][1] for parts in references if parts])


def _recalled(work: Work) -> Iterator[_Offer]:
    for title in (work.original, *work.original.rivals) if work.original else ():
        if title.certainty == "recalled":
            witnesses = [Witness(kind="memory")]
            yield _Offer(
                TitleChoice(title=title.text, language=title.language, witnesses=witnesses)
            )


def _known(creator: Creator, precedents: PrecedentLookup) -> Iterator[_Offer]:
    for known in precedents.works_by(creator):
        precedent = known.precedent
        choice = TitleChoice(
            title=wording_of(precedent),
            language=precedent.original_language,
            witnesses=[Witness(kind=precedent.source)],
            url=precedent.url,
        )
        yield _Offer(choice, list(known.translations), known.year)


def _merge(first: _Offer, other: _Offer) -> None:
    """The first source's wording stands; the others add what it does not know."""
    choice = first.choice
    choice.witnesses += [w for w in other.choice.witnesses if w not in choice.witnesses]
    choice.language = choice.language or other.choice.language
    choice.url = choice.url or other.choice.url
    first.translations = list(dict.fromkeys(first.translations + other.translations))
    first.year = first.year or other.year


def _rank(offer: _Offer, work: Work, year: int | None) -> tuple[float, ...]:
    choice = offer.choice
    languages = (choice.language, work.original_language)
    is_other_language = all(languages) and not same_language(*map(str, languages))
    is_later = bool(year and offer.year and offer.year > year)
    printed = work.search_title or work.title
    likeness = max(_likeness(printed, title) for title in (choice.title, *offer.translations))
    # A memory counts as much as a title whose every word is alike, if some record has that work.
    is_recalled = any(witness.kind == "memory" for witness in choice.witnesses)
    memory = is_recalled * (1.0 if len(choice.witnesses) > 1 else 0.5)
    # With nothing else to go by: a work that more sources know, then the latest before the book.
    return (
        is_other_language or is_later,
        -(likeness + memory),
        -len(choice.witnesses),
        -(offer.year or 0),
    )


def _likeness(printed: str, other: str) -> float:
    """From 0 to 1: how much of the printed title has cognates, names or numbers in the other."""
    from rapidfuzz.distance import Indel

    def alike(word: str, candidate: str) -> float:
        if word.isdigit() or min(len(word), len(candidate)) < 4:
            return word == candidate
        # Endings are what languages differ in most.
        stem = max(4, min(len(word), len(candidate)) - 1)
        score = Indel.normalized_similarity(word[:stem], candidate[:stem])
        return score if score > _LEAST_LIKENESS and word[0] == candidate[0] else 0.0

    words, candidates = _sounds(printed), _sounds(other)
    best = [max((alike(word, each) for each in candidates), default=0.0) for word in words]
    return sum(best) / len(best) if best else 0.0


def _sounds(title: str) -> list[str]:
    """The words that carry meaning, spelt so that cognates look alike."""
    words = (word for word in fold(title).split() if len(word) > 2 or word.isdigit())
    spelt = (skeleton(word).translate(_RESPELLED) for word in words)
    return [re.sub(r"([a-z])\1", r"\1", word) for word in spelt]


def links_for(work: Work) -> list[Link]:
    """Searches for this author and title. Nothing is sent until the cataloguer follows one."""
    title, creator, _ = printed_as(work)
    author = (
        ""
        if creator is None
        else surname(creator.name)
        if creator.kind == "person"
        else creator.name
    )
    both = " ".join(search_words(f"{author} {title}"))
    return [
        Link(label=tr("Souborný katalog", "Union catalogue"), url=aleph_search_link("skc", both)),
        Link(
            label=tr("Národní autority", "National authorities"),
            url=aleph_search_link("aut", author or title),
        ),
        Link(
            label=tr("Wikipedie", "Czech Wikipedia"),
            url="https://cs.wikipedia.org/w/index.php?" + urlencode({"search": both}),
        ),
        Link(
            label="Databáze knih",
            url="https://www.databazeknih.cz/search?" + urlencode({"q": title}),
        ),
    ]
