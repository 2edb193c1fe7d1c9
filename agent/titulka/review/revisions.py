"""The corrections that a cataloguer can make to a Reading. None alters the one that it is given."""

from typing import Literal

from titulka.core.errors import InputError
from titulka.core.languages import adverb, code_for, current_code, english_name, same_language
from titulka.core.messages import tr
from titulka.core.names import same_name
from titulka.core.reading import Evidence, FoundTitle, Reading, Treatment, Work
from titulka.core.schema import Schema
from titulka.core.text import capitalised, fold, plain
from titulka.core.uniform import title_key
from titulka.patterns import BookReader, is_apparatus, language_named, read
from titulka.verify import verify

RevisionKind = Literal["treatment", "original", "intermediate", "language", "authority", "contents"]
LanguageRole = Literal["text", "original", "intermediate"]


class Revision(Schema):
    """One correction, as data, so that it can be stored and made again on a new reading.

    One that the cataloguer asks for is confirmed; one that the model makes goes to review.
    """

    kind: RevisionKind
    #: What was said; for `original` and `intermediate`, the title.
    quote: str
    by_model: bool = False
    #: Positions in `Reading.works`; None for all the contained ones.
    works: list[int] | None = None
    #: The folded titles of the works that it was made for; None when it holds for any reading.
    titles: list[str] | None = None
    treatment: Treatment | None = None
    #: A MARC code.
    language: str | None = None
    role: LanguageRole = "original"
    sure: bool = True
    authority_id: str | None = None
    #: `Title` or `Title / statement of responsibility`, in the book's order.
    entries: list[str] = []

    @property
    def evidence(self) -> Evidence:
        return Evidence(source="model" if self.by_model else "cataloguer", quote=self.quote)

    @property
    def doubt(self) -> str | None:
        if not self.by_model:
            return None
        return tr(
            f"Toto navrhuje model, ne katalogizátor: {self.quote}. Platí to?",
            f"This is the model's word, not the cataloguer's: {self.quote}. Is it so?",
        )

    def fits(self, reading: Reading) -> bool:
        """Whether its positions still name the works that it was made for."""
        return self.titles in (None, work_titles(reading))

    def applied_to(self, reading: Reading, book: BookReader) -> Reading:
        match self.kind:
            case "treatment":
                return _with_treatment(reading, book, self)
            case "intermediate":
                return _with_intermediate(reading, book, self)
            case "language":
                return _with_language(reading, self)
            case "authority":
                return _with_authority(reading, book, self)
            case "contents":
                return _with_contents(reading, book, self)
        if self.language:
            said = self.model_copy(update={"quote": language_words(self.language, "original")})
            reading = _with_language(reading, said)
        return _with_original(reading, book, self)


def work_titles(reading: Reading) -> list[str]:
    return [fold(work.title) for work in reading.works]


def work_position(reading: Reading, work: int | None) -> int:
    """`work`, if the reading has it; for None, the whole resource or the only work."""
    works = reading.works
    wholes = [i for i, each in enumerate(works) if each.treatment == "whole"]
    if work is None and (wholes or len(works) == 1):
        return wholes[0] if wholes else 0
    if work is not None and 0 <= work < len(works):
        return work
    if not works:
        raise InputError(tr("V záznamu se nenašlo žádné dílo.", "I found no work in the record."))
    listed = "; ".join(f"{number}. {each.title}" for number, each in enumerate(works, 1))
    raise InputError(tr(f"Kterého díla se to týká? {listed}", f"Which work is meant? {listed}"))


def language_code(name: str) -> str:
    """The MARC code for a code, or for a language's Czech or English name in any case."""
    word = name.strip(" .").lower()
    code = current_code(word) if adverb(word) else code_for(word) or language_named(word)
    if code is None:
        raise InputError(
            tr(
                f"Jazyk „{name}“ neznám. Zadejte jeho kód MARC, např. eng.",
                f'I do not know the language "{name}". Give its MARC code, such as eng.',
            )
        )
    return code


def language_words(code: str, role: LanguageRole) -> str:
    name = tr((adverb(code) or code).lower(), english_name(code) or code)
    return {
        "text": tr(f"jazyk textu: {name}", f"language of the text: {name}"),
        "original": tr(f"jazyk originálu: {name}", f"original language: {name}"),
        "intermediate": tr(f"zprostředkující jazyk: {name}", f"intermediate language: {name}"),
    }[role]


def treatment_label(treatment: Treatment) -> str:
    return {
        "whole": tr("dílo tvoří celý zdroj (130/240)", "the whole resource (130/240)"),
        "independent": tr("samostatné dílo (7XX)", "an independent work (7XX)"),
        "searchable": tr("vyhledatelný název (505 $t)", "a searchable title (505 $t)"),
        "note": tr("jen poznámka (505 $a)", "a note only (505 $a)"),
        "extra": tr("poznámka a další název (505 $a, 740)", "a note and a title (505 $a, 740)"),
    }[treatment]


def contained(reading: Reading) -> list[int]:
    """The positions of the works that the resource contains, rather than is."""
    return [i for i, work in enumerate(reading.works) if work.treatment != "whole"]


def _with_treatment(reading: Reading, book: BookReader, revision: Revision) -> Reading:
    """With no works named, it is for every contained one but indexes, afterwords and the like."""
    treatment, positions = revision.treatment or "independent", revision.works
    if treatment == "whole":
        return _as_one_work(reading, book, revision)
    revised = _copy(reading, revision)
    listed = [revised.works[i] for i in contained(revised)]
    real = [work for work in listed if not is_apparatus(work.title)] or listed
    works = real if positions is None else [revised.works[i] for i in positions]
    if not works or any(work.treatment == "whole" for work in works):
        raise InputError(
            tr(
                "Nevím o žádných obsažených dílech. Vložte obsah, nebo je vyjmenujte: "
                "„obsahuje díla První; Druhé“.",
                "I know of no contained works. Paste the contents page, or name them: "
                '"it contains First; Second".',
            )
        )
    if treatment == "independent":
        _take_translation(works, real, revised, book)
    for work in works:
        if revision.by_model:
            work.doubt = work.doubt or revision.doubt
        elif _is_legible(work, book) and _is_complete(revised, book):
            work.doubt = None
        work.treatment, work.reason = treatment, _decided(revision)
        work.evidence.append(revision.evidence)
    wholes = [work for work in revised.works if work.treatment == "whole"]
    if all(work.treatment == "independent" for work in real):
        # Their headings take the place of the collection's, unless it has an original of its own.
        kept = [work for work in wholes if work.original or work.conventional or work.chosen_id]
        revised.works = [*kept, *listed]
    elif not wholes and not any(work.treatment == "independent" for work in listed):
        revised.works = [*_wholes_read(book), *listed]
    return revised


def _with_original(reading: Reading, book: BookReader, revision: Revision) -> Reading:
    revised = _copy(reading, revision)
    (work,) = _named(revised, revision)
    title, sure = revision.quote, revision.sure
    # Of all articles only "The" is one in whatever language the book turns out to be from.
    language = "eng" if title.lower().startswith("the ") else work.original_language
    text, guessed = book.cased(plain(title), language)
    old = work.original
    same = old if old and title_key(old.text) == title_key(text) else None
    if not (revision.by_model and same and same.certainty in ("stated", "supplied")):
        work.original = FoundTitle(
            text=text,
            language=language,
            certainty="recalled" if revision.by_model else "supplied" if sure else "unsure",
            doubt=None
            if sure
            else tr(f"Zní název přesně „{text}“?", f'Is the title exactly "{text}"?'),
            case_guessed=guessed,
            part_of=same.part_of if same else None,
            evidence=[revision.evidence, *(same.evidence if same else [])],
        )
    work.translated = True
    if not revision.by_model:
        work.chosen_id = None
    _make_independent(work, revision)
    return revised


def _with_intermediate(reading: Reading, book: BookReader, revision: Revision) -> Reading:
    revised = _copy(reading, revision)
    (work,) = _named(revised, revision)
    text, guessed = book.cased(plain(revision.quote), work.intermediate_language)
    work.intermediate = FoundTitle(
        text=text,
        language=work.intermediate_language,
        certainty="recalled" if revision.by_model else "supplied",
        case_guessed=guessed,
        evidence=[revision.evidence],
    )
    work.translated = True
    return revised


def _with_language(reading: Reading, revision: Revision) -> Reading:
    revised, code, role = _copy(reading, revision), revision.language or "", revision.role
    for work in _named(revised, revision):
        if role == "text":
            work.languages = [code]
        elif role == "intermediate":
            work.intermediate_language, work.translated = code, True
        else:
            if work.original and work.original.language in (None, work.original_language):
                work.original.language = code
            work.original_language = code
        if work.original_language and role != "intermediate":
            own = work.original_language
            work.translated = not work.languages or not all(
                same_language(own, other) for other in work.languages
            )
            work.original = work.original if work.translated else None
        if revision.by_model:
            work.doubt = work.doubt or revision.doubt
        elif work.treatment == "whole" and len(reading.works[0].languages) > 1:
            # The reader's question was whether there are several versions, and of which original.
            work.doubt = None if role != "intermediate" else work.doubt
        work.evidence.append(revision.evidence)
    return revised


def _with_authority(reading: Reading, book: BookReader, revision: Revision) -> Reading:
    revised = _copy(reading, revision)
    (work,) = _named(revised, revision)
    work.chosen_id = revision.authority_id
    if revision.by_model:
        work.doubt = work.doubt or revision.doubt
    elif len(work.languages) < 2 and (work.treatment == "whole" or _is_complete(revised, book)):
        work.doubt = None
    work.evidence.append(revision.evidence)
    _make_independent(work, revision)
    return revised


def _with_contents(reading: Reading, book: BookReader, revision: Revision) -> Reading:
    revised, treatment = _copy(reading, revision), revision.treatment
    works = [_named_work(entry, book, revision) for entry in revision.entries]
    book.describe_translation(works)
    known = {title_key(revised.works[i].title): revised.works[i] for i in contained(revised)}
    for work in works:
        if old := known.get(title_key(work.title)):
            work.original, work.chosen_id = old.original or work.original, old.chosen_id
            work.conventional, work.kind = old.conventional, old.kind
            work.translated |= old.translated
            work.original_language = old.original_language or work.original_language
            if not work.responsibility and _is_legible(old, book):
                work.responsibility, work.creators = old.responsibility, old.creators
                work.contributors = old.contributors
    chosen, reason = (treatment, _decided(revision)) if treatment else book.likely_treatment(works)
    for work in works:
        work.treatment, work.reason = chosen, reason
    wholes = [work for work in revised.works if work.treatment == "whole"]
    revised.works = [*(wholes if chosen != "independent" else []), *works]
    revised.collective_title = title_key(book.statement.title) != title_key(works[0].title)
    revised.joint_byline = revised.collective_title and any(
        book.main_entry and name.role == "aut" and same_name(name.text, book.main_entry.text)
        for name in book.credits_in(book.statement.responsibility)
    )
    revised.partial_contents, revised.questions = False, []
    return revised


def _named(reading: Reading, revision: Revision) -> list[Work]:
    return [reading.works[position] for position in revision.works or ()]


def _copy(reading: Reading, revision: Revision) -> Reading:
    revised = reading.model_copy(deep=True)
    revised.reader = "model" if revision.by_model else "cataloguer"
    return revised


def _decided(revision: Revision) -> str:
    if revision.by_model:
        return tr("Tak to navrhuje model.", "The model proposes it.")
    return tr("Tak rozhodl katalogizátor.", "The cataloguer decided so.")


def _make_independent(work: Work, revision: Revision) -> None:
    """Only a heading can carry an original title or an id."""
    if work.treatment not in ("whole", "independent"):
        work.treatment, work.reason = "independent", _decided(revision)
        work.doubt = work.doubt or revision.doubt


def _wholes_read(book: BookReader) -> list[Work]:
    reading = read(book.record, book.pages, book.authorities)
    verify(reading, book.record, book.pages)
    works = reading.works
    return [work for work in works if work.treatment == "whole"]


def _as_one_work(reading: Reading, book: BookReader, revision: Revision) -> Reading:
    revised = _copy(reading, revision)
    revised.works = [w for w in revised.works if w.treatment == "whole"] or _wholes_read(book)
    if not revised.works:
        whole = Work(
            title=book.statement.title,
            creators=[book.main_entry] if book.main_entry else [],
            languages=book.languages[:1],
            evidence=list(book.title_evidence),
        )
        book.describe_translation([whole])
        revised.works = [whole]
    revised.works[0].evidence.append(revision.evidence)
    revised.works[0].doubt = revised.works[0].doubt or revision.doubt
    revised.collective_title, revised.contributors = True, []
    if not revision.by_model and book.statement.title:
        revised.questions = []
    return revised


def _take_translation(
    works: list[Work], real: list[Work], reading: Reading, book: BookReader
) -> None:
    """The reader asks whether a work is translated only where a heading may depend on it."""
    described = [work.model_copy(deep=True) for work in real]
    book.describe_translation(described)
    whole = next((work for work in reading.works if work.treatment == "whole"), None)
    for work in works:
        if work.translated or not (whole or work.treatment == "note"):
            continue
        source = next((new for old, new in zip(real, described, strict=True) if old is work), None)
        if source := source or whole:
            work.original = None if source is whole else source.original
            work.translated = source.translated or bool(whole and whole.translated)
            work.original_language = source.original_language
            work.intermediate_language = source.intermediate_language


def _is_legible(work: Work, book: BookReader) -> bool:
    """Whether the title and its author are sure, so that a doubt can only be about treatment."""
    found = next(iter(work.evidence), None)
    if found is None or found.source == "model":
        return False
    if work.tied_to == "author" and work.creators:
        name = work.creators[0]
        if not name.heading and "," not in name.text:
            return False
    lines = (line for page in book.pages if page.name == found.page for line in page.lines)
    return all(line.sure for number, line in enumerate(lines, 1) if number == found.line)


def _is_complete(reading: Reading, book: BookReader) -> bool:
    """False when the title announces another number of works than a reader found."""
    listed = (reading.works[i] for i in contained(reading))
    works = [work for work in listed if not is_apparatus(work.title)]
    named = all(work.evidence and work.evidence[0].source == "cataloguer" for work in works)
    settled = named or reading.partial_contents or not reading.collective_title
    return settled or book.announced_count in (None, len(works))


def _named_work(entry: str, book: BookReader, revision: Revision) -> Work:
    title, _, responsibility = (piece.strip() for piece in plain(entry).partition(" / "))
    names = book.credits_in(responsibility) if responsibility else []
    creators = [name for name in names if name.role == "aut"]
    if not creators and book.main_entry:
        shared = book.credits_in(book.statement.responsibility)
        others = [n for n in shared if n.role == "aut" and n.text != book.main_entry.text]
        creators = [book.main_entry, *others]
    evidence = [revision.evidence.model_copy(update={"quote": entry})]
    for name in names:
        name.evidence = evidence
    return Work(
        title=capitalised(book.cased(title, next(iter(book.languages), None))[0]),
        responsibility=responsibility or None,
        creators=creators,
        contributors=[name for name in names if name.role in ("trl", "edt")],
        languages=book.languages[:1],
        doubt=revision.doubt,
        evidence=list(evidence),
    )
