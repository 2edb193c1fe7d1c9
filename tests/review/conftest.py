import pytest

from titulka.core.fields import record_from_lines
from titulka.core.page import Page
from titulka.pipeline import Session
from titulka.review import RecordReview
from titulka.settings import load_settings


@pytest.fixture
def session():
    return Session.open(load_settings())


@pytest.fixture
def take(session):
    def make(draft, *pages):
        pages = [Page.from_text(page) if isinstance(page, str) else page for page in pages]
        return RecordReview(session, record_from_lines(draft.splitlines()), pages)

    return make
