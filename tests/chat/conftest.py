"""A session on the sample authorities, and a conversation whose replies are lists."""

import pytest

from titulka.chat import Conversation
from titulka.indexes import sample_authorities
from titulka.pipeline import Session
from titulka.settings import load_settings


@pytest.fixture
def session():
    return Session(load_settings(), sample_authorities())


@pytest.fixture
def chat(session):
    return Conversation(session)
