"""The original, intermediate and conventional titles that a model claims for one work."""

import re
from dataclasses import replace

from titulka.core import bible
from titulka.core.draft import Draft
from titulka.core.fields import coded_languages
from titulka.core.messages import tr
from titulka.core.reading import ConventionalTitle, Evidence, FoundTitle, Work
from titulka.core.scripts import romanised
from titulka.core.text import fold, has_other_script
from titulka.core.uniform import UniformTitle, bare, title_key
from titulka.model.answer import WorkAnswer


def original_title(claim: WorkAnswer, work: Work, draft: Draft) -> FoundTitle | None:
    text, language = claim.original_title, work.original_language
    if not text:
        return None
    title = _found(text, claim.quote, language)
    title.numbering, title.selection = claim.original_number or None, claim.selection
    title.part_of = claim.original_whole or None if draft.statement.part_title else None
    if claim.usual_title and title_key(claim.usual_title) != title_key(text):
        title.usual = claim.usual_title
    # The book's own title, quoted with no word that calls it the original's, shows nothing.
    is_bare = title_key(claim.quote or text) == title_key(work.title) and len(work.languages) < 2
    if claim.original_source == "romanised" or has_other_script(text):
        _take_as_romanised(title, claim.quote or text)
    elif claim.original_source == "image":
        title.certainty = "recalled"
        title.doubt = tr(
            f"Název „{text}“ přečetl model jen z obrázku. Stojí tam?",
            f'The model read "{text}" from the image alone. Does it stand there?',
        )
    elif claim.original_source in ("memory", "lookup") or is_bare:
        title.certainty, title.evidence = "recalled", [Evidence(source="model", quote=text)]
        title.doubt = tr(
            f"Název „{text}“ kniha neuvádí; navrhl ho model. Je to její originál?",
            f'The book does not state "{text}"; the model suggested it. Is it the original?',
        )
    elif title.numbering and not re.fullmatch(r"[\d\W]+|[IVXLC]+", title.numbering):
        title.certainty = "unsure"
        title.doubt = tr(
            f"Originál má číslo části vypsané slovy. Má se zapsat jako „{title.numbering}“?",
            f'The original spells its number out. Should it be entered as "{title.numbering}"?',
        )
    rivals = (rival for rival in claim.rival_originals if title_key(rival) != title_key(text))
    title.rivals = [FoundTitle(text=r, language=language, certainty="recalled") for r in rivals]
    if conflict := _conflict(title, work, draft):
        title.certainty = "unsure" if title.certainty == "stated" else title.certainty
        title.contested, title.doubt = True, title.doubt or conflict
    return title


def _conflict(title: FoundTitle, work: Work, draft: Draft) -> str | None:
    coded = coded_languages(draft.record, "h")
    if coded and work.original_language not in (None, *coded):
        return tr(
            f"Pole 041 uvádí jiný jazyk originálu než kniha. Je originálem „{title.text}“?",
            f'Field 041 gives another source language than the book. Is "{title.text}" the original?',
        )
    if title.rivals:
        return tr(
            "Originálem může být několik názvů. Který platí?",
            "Several titles could be the original's. Which holds?",
        )
    return None


def intermediate_title(claim: WorkAnswer, work: Work) -> FoundTitle | None:
    text = claim.intermediate_title
    if not text:
        return None
    title = _found(text, claim.intermediate_quote, work.intermediate_language)
    if has_other_script(text):
        _take_as_romanised(title, text)
    return title


def _found(text: str, quote: str | None, language: str | None) -> FoundTitle:
    evidence = [Evidence(source="model", quote=quote or text)]
    return FoundTitle(text=bare(text), language=language, evidence=evidence)


def _take_as_romanised(title: FoundTitle, printed: str) -> None:
    if has_other_script(title.text):
        title.text = romanised(title.text, title.language) or title.text
    title.certainty, title.contested = "unsure", True
    title.doubt = tr(
        f"Kniha uvádí název jen v jiném písmu ({printed}). Je přepis „{title.text}“ správný?",
        f'The book gives the title only in another script ({printed}). Is "{title.text}" its right romanisation?',
    )


def conventional_title(claim: WorkAnswer, work: Work) -> ConventionalTitle | None:
    text, kind = claim.conventional_title, claim.kind
    has_person = any(name.kind == "person" for name in work.creators)
    if not text or kind == "ordinary" or (has_person and kind != "classical_greek"):
        return None
    uniform = _uniform(text, kind)
    if kind == "sacred":
        form = "Výběr" if claim.selection else None
        uniform = replace(uniform, version=claim.version or None, form=form)
    # Only a record can settle how a law or a classic is usually cited, and its qualifier.
    is_settled = kind in ("sacred", "annual_report")
    doubt = tr(
        f"Konvenční název „{text}“ navrhl model. Je správný?",
        f'The model suggested the conventional title "{text}". Is it right?',
    )
    return ConventionalTitle(
        uniform=uniform,
        certainty="stated" if is_settled else "unsure",
        doubt=None if is_settled else doubt,
        evidence=work.evidence[:1],
    )


def _uniform(text: str, kind: str) -> UniformTitle:
    title, bracket = text, None
    if match := re.fullmatch(r"(.+?) ?\((.+)\)\.?", text):
        title, bracket = match.groups()
    if kind == "treaty":
        return UniformTitle(bare(title), treaty_date=bracket)
    if kind != "sacred":
        return UniformTitle(bare(title), qualifier=bracket)
    name, _, part = bare(title).partition(". ")
    book = bible.book_name(part.rpartition(". ")[2]) if fold(name) == "bible" and part else None
    parts = bible.part_names(book) if book else filter(None, [part])
    return UniformTitle(name, parts=tuple(("p", each) for each in parts))
