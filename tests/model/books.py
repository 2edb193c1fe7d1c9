"""Drafts and pages for the model's tests, model-written, and a Session on the scripted server."""

from titulka.core.fields import record_from_lines
from titulka.core.page import Page
from titulka.indexes import sample_authorities
from titulka.model import ModelReader
from titulka.pipeline import Session

CAMUS = "100 1# $a Camus, Albert, $d 1913-1960 $4 aut"
CAPEK = "100 1# $a Čapek, Karel, $d 1890-1938 $7 jk01021023 $4 aut"
LARSSON = "100 1# $a Larsson, Stieg, $d 1954-2004 $7 xx0086887 $4 aut"


def draft(*lines, language="cze"):
    fixed = f"008 260115s2026    xr            000 f {language} d"
    return record_from_lines(["001 local-77", fixed, "040 ## $a ABA001 $b cze $e rda", *lines])


def translation(title="Mor", source="fre", author=CAMUS, *lines):
    return draft(f"041 1# $a cze $h {source}", author, f"245 10 $a {title}", *lines)


def pages(*texts):
    return [Page.from_text(text, f"page-{number}") for number, text in enumerate(texts, 1)]


def session_for(settings, authorities=None, precedents=None, **options):
    authorities = authorities or sample_authorities()
    reader = ModelReader(settings, authorities, precedents, **options)
    return Session(settings, authorities, precedents, reader)


def without_model(settings, record, given=()):
    return Session(settings, sample_authorities()).suggest(record, given)


def fields(suggestion, status):
    return [proposal.field for proposal in suggestion.proposals if proposal.status == status]
