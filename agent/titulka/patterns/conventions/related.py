"""Works that a book continues, adapts or reproduces without containing them."""

import re
from collections.abc import Iterator

from titulka.core.names import same_name
from titulka.core.passages import Passage
from titulka.core.reading import Evidence, FoundTitle, Name, RelatedWork, Work
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.core.uniform import UniformTitle, bare
from titulka.patterns.book import Book
from titulka.patterns.conventions.official import set_convention
from titulka.patterns.messages import say
from titulka.patterns.words.languages import guess_language
from titulka.patterns.words.lettercase import sentence_case
from titulka.patterns.words.wordings import CAPITAL, OPENER, loose, wording

_HINTS = r"pokrac|navazuje|sequel|fortsetz|adaptace|podle|motivy|based on"
_GENRE = r":? (?:(?:\w+eho|\w+ne|the) )?(?:romanu?|knihy|knihu|novely?|hry|povidky|bestselleru|novel)(?!\w)"
_NAME = rf"(?P<name>(?:{CAPITAL}[\w.]* ){{1,2}}?(?:(?:d[eua]|von|van) )?{CAPITAL}[\w-]+)"
_TITLE = rf"[„\"“]?(?P<title>{CAPITAL}[^“”\"]*?)[“”\"]?"
# Only these two show by themselves where the name ends and the title begins.
_MARKED_FORMS = (
    rf"{_NAME}(?:['’]s|:) {_TITLE}",
    rf"{_TITLE},? (?:od|by|von|autora|autorky|/) {_NAME}",
)
_FORMS = (*_MARKED_FORMS, rf"{_NAME} {_TITLE}", rf"{_TITLE} {_NAME}")
_SHELFMARK = (
    r"(?:(?i:sign(?:\.|atur\w+)|shelfmark|manuscri\w+|rukopis\w*|handschrift|ms\.):?\s)"
    r"((?:[A-Z][A-Za-z]{0,5}\.?\s?){1,4}[ .]?\d[\w./]*)"
)


def find_related(book: Book) -> list[RelatedWork]:
    return [*_continued(book), *_reproduced(book)]


def _continued(book: Book) -> Iterator[RelatedWork]:
    passages = [passage for passage in book.passages if loose(_HINTS).search(passage.shadow)]
    for relationship in code_table("wordings")["relationships"] if passages else ():
        works = [work for passage in passages for work in _mentions(relationship, passage, book)]
        if works:
            # A mention in the original's language gives the title that the heading needs.
            best = max(works, key=lambda w: (w.original is not None, bool(w.creators[0].heading)))
            yield RelatedWork(relationship=relationship, work=best)


def _mentions(relationship: str, passage: Passage, book: Book) -> Iterator[Work]:
    for match in wording("relationships", relationship).finditer(passage.shadow):
        genre = loose(_GENRE).match(passage.shadow, match.end())
        start = genre.end() if genre else match.end()
        phrase = re.match(rf":?\s+((?:[^\n;,\[\]]|,(?=\s{OPENER})){{3,150}})", passage.text[start:])
        if phrase:
            evidence = passage.evidence(match.start(), start + phrase.end())
            is_own = genre is not None and relationship == "Navazuje na"  # by the same author
            if work := _work_named(bare(phrase[1]), evidence, book, own=is_own):
                yield work


def _work_named(phrase: str, evidence: Evidence, book: Book, *, own: bool) -> Work | None:
    matches = [match for form in _FORMS if (match := re.fullmatch(form, phrase))]
    known = [(match["title"], name) for match in matches if (name := _known(match, book))]
    if known and (own or known[0][1] != book.main_entry):  # the main entry names the adapter
        title, author = known[0]
    elif matches and (matches[0].re.pattern in _MARKED_FORMS or matches[0]["name"].endswith("ové")):
        title, author = matches[0]["title"], Name(text=re.sub("ové$", "ová", matches[0]["name"]))
    elif own and book.main_entry and not phrase[0].islower() and not matches:
        title, author = phrase.strip('„“"'), book.main_entry
    else:
        return None
    work = Work(title=title, creators=[author], treatment="independent", evidence=[evidence])
    work.statement = "related"
    if guess_language(title) == "eng" and "eng" not in book.languages:
        text = sentence_case(title, "eng", book.context).text
        work.original = FoundTitle(text=text, language="eng", case_guessed=text != title)
        work.original.statement, work.original.evidence = "related", [evidence]
    if not book.records_of(title, [author]):
        work.doubt = say("related")
    return work


def _known(match: re.Match[str], book: Book) -> Name | None:
    """The person in the draft or the index whom a name, perhaps in the genitive, stands for."""
    printed = fold(match["name"]).split()[-1]
    for name in book.possible_authors(match["title"]):
        surname = fold(name.text.split(",")[0])
        stems = (surname, surname[:-1], re.sub("e(.)$", r"\1", surname))
        is_declined = any(re.fullmatch(rf"{stem}(?:ove|a|e|y|e?ho)", printed) for stem in stems)
        if is_declined or same_name(match["name"], name.text):
            return name
    return None


def _reproduced(book: Book) -> Iterator[RelatedWork]:
    """The manuscript that a facsimile shows, under its repository and shelfmark."""
    is_facsimile = any("simil" in passage.shadow for passage in book.passages)
    if not is_facsimile or not wording("conventions", "manuscript").search(book.folded):
        return
    for passage in book.passages:
        mark = re.search(_SHELFMARK, passage.text)
        repository = _repository(passage) if mark else None
        if mark and repository:
            holder = Name(text=repository, kind="corporate")
            work = Work(title=book.statement.title, creators=[holder], treatment="independent")
            work.evidence = [passage.evidence(*mark.span())]
            uniform = UniformTitle("Rukopis", parts=(("n", bare(" ".join(mark[1].split()))),))
            set_convention(work, "manuscript", uniform, say("manuscript"))
            yield RelatedWork(relationship="", work=work)
            return


def _repository(passage: Passage) -> str | None:
    for match in wording("conventions", "repository").finditer(passage.shadow):
        before = re.search(rf"(?:{CAPITAL}\w+ )?$", passage.text[: match.start()])
        start = before.start() if before else match.start()
        name = re.split(r"[\n,;(]|\.\s| pod | sign", passage.text[start:])[0].strip(" .")
        if name[:1].isupper():
            return re.sub(r"(?<=[Kk]nihovn)[yě]\b", "a", name)
    return None
