"""`titulka work`: draft authority records for the works that have none."""

import sys

import click
from pymarc import Record

from titulka.authority_drafts import AuthorityDraft, draft_works, without_repeats
from titulka.cli.options import encoding_option, lang_option, notice, offline_option, start
from titulka.core.errors import InputError
from titulka.core.fields import is_authority
from titulka.core.messages import count_records, tr
from titulka.core.page import Page
from titulka.formats import OUTPUT_FORMATS, dumps, export_warnings, read_records
from titulka.pages import read_pages
from titulka.pipeline import Session


@click.command()
@click.argument("file")
@click.option("--page", "page_files", metavar="FILE", multiple=True, help="A page of the book.")
@click.option("--to", type=click.Choice(OUTPUT_FORMATS), default="line", show_default=True)
@click.option("--sigla", metavar="CODE", help="040 $a (default: from the settings).")
@offline_option
@encoding_option
@lang_option
def command(
    file: str,
    page_files: tuple[str, ...],
    to: str,
    sigla: str | None,
    offline: bool,
    encoding: str | None,
) -> None:
    """Draft authority records for the works in FILE that have none.

    They are made from each 130, 240 and analytic entry without $7 that a record has, or that
    `titulka suggest` would confirm for it.
    """
    session = Session.open(start(sigla=sigla), offline=offline)
    pages = [page for path in page_files for page in read_pages(path, encoding=encoding)]
    drafts: list[AuthorityDraft] = []
    set_aside = False
    for entry in read_records(file, encoding=encoding):
        if pages and entry.number > 1:
            raise InputError(
                tr(
                    f"{file}: stránky patří k jedné knize, ale v souboru je více záznamů.",
                    f"{file}: pages belong to one book, but the file has several records.",
                )
            )
        if entry.record is None or is_authority(entry.record):
            set_aside = True
            notice(entry.problem or _not_bibliographic(entry.label))
        else:
            drafts += _drafts_for(entry.record, entry.label, pages, session)
    drafts = without_repeats(drafts)
    records = [record for draft in drafts if (record := draft.record)]
    sys.stdout.buffer.write(dumps(records, to))
    sys.stdout.buffer.flush()
    for warning in export_warnings(records, to):
        notice(warning)
    _report(drafts, len(records))
    for message in session.notices():
        notice(message)
    if set_aside:
        raise click.exceptions.Exit(1)


def _not_bibliographic(label: str) -> str:
    return tr(
        f"Záznam {label} je autoritní, ne bibliografický.",
        f"Record {label} is an authority record, not a bibliographic one.",
    )


def _drafts_for(
    record: Record, label: str, pages: list[Page], session: Session
) -> list[AuthorityDraft]:
    suggestion = session.suggest(record, pages, label=label)
    for message in suggestion.notices:
        notice(f"{label}: {message}")
    return draft_works(
        suggestion.merged(record),
        session.authorities,
        printed_titles=suggestion.printed_titles(),
        checker=session.checker,
        sigla=session.settings.sigla,
    )


def _report(drafts: list[AuthorityDraft], count: int) -> None:
    for draft in drafts:
        if draft.existing:
            notice(tr("Už existuje: ", "Exists already: ") + draft.heading)
        elif draft.questions:
            notice("\n  ? ".join([draft.heading, *draft.questions]))
    made = count_records(count)
    notice(tr(f"Navrženo: {made}.", f"Drafted: {made}."))
    if not drafts:
        notice(
            tr(
                "Žádné potvrzené pole 130, 240 ani analytické záhlaví není bez $7. "
                "Co zbývá rozhodnout, ukáže `titulka suggest`.",
                "No confirmed 130, 240 or analytic entry lacks a $7. "
                "`titulka suggest` shows what is still to be settled.",
            )
        )
