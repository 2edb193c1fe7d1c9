"""An author's works in Wikidata, with their original titles and what their translations are called.

Only the author's id is sent. Titles are compared here.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from titulka.core.languages import adverb, current_code, same_language
from titulka.core.lookup import NATIONAL_ID, KnownWork, Precedent
from titulka.core.messages import tr
from titulka.core.resources import code_table
from titulka.core.scripts import romanised
from titulka.core.text import has_other_script
from titulka.core.uniform import UniformTitle, title_key
from titulka.indexes.keys import shorter_titles
from titulka.indexes.network import connect
from titulka.indexes.precedent_facts import cleaned_title
from titulka.indexes.precedents import printed_keys
from titulka.live.access import Access
from titulka.live.sparql import Row, rows_in, select
from titulka.live.trouble import SourceTrouble
from titulka.patterns import sentence_case
from titulka.settings import Settings

#: Wikimedia's limits: requests a minute without a contact in the User-Agent, and with one.
PER_MINUTE = (10, 200)

_USUAL_TAGS = ("cs", "sk")
_ITEM = re.compile(r"/(Q\d+)$")

# One fact a row, since a work's facts side by side would multiply. P691 is the NK ČR id, P50 the
# author, P1476 the title, P407 the language, P219 and P218 its codes, P577 the date of publication.
# P629 leads from an edition to its work and P747 back. Q3331189 is an edition, Q13442814 an article.
_QUERY = """\
PREFIX wd: <http://www.wikidata.org/entity/>
PREFIX wdt: <http://www.wikidata.org/prop/direct/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
SELECT DISTINCT ?work ?title ?label ?language ?date ?translation WHERE {
  ?author wdt:P691 "%(author)s" .
  ?work wdt:P50 ?author .
  FILTER NOT EXISTS { ?work wdt:P629 [] }
  FILTER NOT EXISTS { ?work wdt:P31 wd:Q3331189 }
  FILTER NOT EXISTS { ?work wdt:P31 wd:Q13442814 }
  { ?work wdt:P1476 ?title }
  UNION { ?work wdt:P407/wdt:P218 ?tag ; rdfs:label ?label FILTER(LANG(?label) = ?tag) }
  UNION { ?work wdt:P407/wdt:P219 ?language }
  UNION { ?work wdt:P577 ?date }
  UNION {
    { ?work rdfs:label ?translation } UNION { ?work skos:altLabel ?translation }
    UNION { ?work wdt:P747 ?edition . ?edition wdt:P1476 ?translation }
    UNION { ?edition wdt:P629 ?work ; wdt:P1476 ?translation }
    FILTER(LANG(?translation) IN (%(tags)s))
  }
}"""


class Title(NamedTuple):
    text: str
    #: A MARC code.
    language: str | None


@dataclass
class Item:
    """What Wikidata says of one work."""

    id: str
    titles: list[Title] = field(default_factory=list)
    #: Its label in its own language.
    labels: list[Title] = field(default_factory=list)
    languages: set[str] = field(default_factory=set)
    years: list[int] = field(default_factory=list)
    translations: list[Title] = field(default_factory=list)

    def originals(self) -> list[Title]:
        """Editors also enter translated titles on a work, so its language decides among them."""
        own = [title for title in self.titles if self.is_in(title.language)]
        others = [title for title in self.titles if title not in self.translations]
        return own or self.labels or others

    def is_in(self, language: str | None) -> bool:
        return any(same_language(own, language or "") for own in self.languages)


class Wikidata:
    def __init__(self, settings: Settings, batch_started: float | None) -> None:
        self._url = settings.wikidata_url
        self.has_contact = bool((settings.contact or "").strip())
        self.access = Access(
            "wikidata",
            self._url,
            # The client outlasts the time-out of `Access`, so that one place reports slowness.
            lambda: connect(settings.live_timeout + 1, settings.contact),
            settings,
            batch_started,
            PER_MINUTE[self.has_contact],
        )

    def originals_of(self, title: str, author_id: str, language: str) -> list[Precedent]:
        """The originals of the author's works that are called `title` in `language`."""
        items = [item for item in self._items(author_id, language) if not item.is_in(language)]
        for key in printed_keys(title):
            found = [
                precedent
                for item in items
                if key in _translation_keys(item, language)
                for precedent in _precedents(item, language)
            ]
            if found:
                return found
        return []

    def works_by(self, author_id: str) -> list[KnownWork]:
        return [
            KnownWork(
                precedent, tuple(t.text for t in item.translations), min(item.years, default=None)
            )
            for item in self._items(author_id, None)
            for precedent in _precedents(item, None)
        ]

    def try_out(self, author_id: str) -> None:
        """Put the usual query to the endpoint itself. Raises `SourceTrouble`."""
        self.access.trial(lambda client: select(client, self._url, _query(author_id, _USUAL_TAGS)))

    def _items(self, author_id: str, language: str | None) -> list[Item]:
        """Nothing, if the endpoint gives no answer."""
        own = [tag for tag, code in code_table("language-tags")["tags"].items() if code == language]
        tags = tuple(dict.fromkeys((*_USUAL_TAGS, *own)))
        question, query = " ".join((author_id, *tags)), _query(author_id, tags)
        try:
            reply = self.access.answer(
                question, lambda client: {question: select(client, self._url, query)}
            )
            return _items_in(rows_in(reply))
        except SourceTrouble:
            return []


def _query(author_id: str, tags: tuple[str, ...]) -> str:
    if not NATIONAL_ID.fullmatch(author_id):
        raise ValueError(f"not a national id: {author_id!r}")
    return _QUERY % {"author": author_id, "tags": ", ".join(f'"{tag}"' for tag in tags)}


def _items_in(rows: list[Row]) -> list[Item]:
    items: dict[str, Item] = {}
    for row in rows:
        if "work" not in row or not (named := _ITEM.search(row["work"].value)):
            continue
        item = items.setdefault(named[1], Item(named[1]))
        texts = {"title": item.titles, "label": item.labels, "translation": item.translations}
        for name, cell in row.items():
            if name in texts:
                code = code_table("language-tags")["tags"].get(cell.tag.partition("-")[0])
                texts[name].append(Title(cell.value, code))
            elif name == "language" and adverb(cell.value):
                item.languages.add(current_code(cell.value))
            elif name == "date" and (year := re.match(r"-?\d{1,4}(?=-|$)", cell.value)):
                item.years.append(int(year[0]))
    return sorted(items.values(), key=lambda item: (len(item.id), item.id))


def _translation_keys(item: Item, language: str) -> set[str]:
    """A label may have a qualifier or a subtitle that the book's title proper lacks."""
    texts = [t.text for t in item.translations if same_language(t.language or "", language)]
    spaced = (re.sub(r"(?<=\S): ", " : ", text) for text in texts)
    return {title_key(form) for text in spaced for form in (text, *shorter_titles(text))}


def _precedents(item: Item, book_language: str | None) -> Iterator[Precedent]:
    for title in sorted(set(item.originals()), key=str):
        is_translation = title.language and same_language(title.language, book_language or "")
        if not is_translation and (precedent := _precedent(title, item)).uniform.title:
            yield precedent


def _precedent(title: Title, item: Item) -> Precedent:
    """The title as a catalogue writes it."""
    text, doubt = title.text, None
    translations = [other.text for other in item.translations]
    # What follows a colon is a subtitle, unless the translations keep it in their titles.
    if not translations or not all(":" in other for other in translations):
        text = text.partition(": ")[0]
    if has_other_script(text):
        text = romanised(text, title.language) or text
        doubt = tr(
            f"Wikidata uvádějí název „{title.text}“. Jak zní v transliteraci?",
            f'Wikidata has the title "{title.text}". What is its transliteration?',
        )
    # Czech capitalises names only, so a translation tells which words are names.
    cased = sentence_case(text, title.language, translation=min(translations, default=""))
    return Precedent(
        item.id,
        UniformTitle(cleaned_title(cased.text, title.language)),
        tag="",
        # The work's language need not be its title's: Quo vadis is a Polish novel.
        original_language=min(item.languages) if len(item.languages) == 1 else title.language,
        source="wikidata",
        url=f"https://www.wikidata.org/wiki/{item.id}",
        doubt=doubt,
        rival=cased.rival and cleaned_title(cased.rival, title.language),
    )
