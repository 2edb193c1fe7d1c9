"""Fixtures for every test: user state in a temporary folder, the command line, the real data."""

import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from titulka.cli import cli
from titulka.core.messages import set_default_lang

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty data folder, English messages, and no model, key or proxy from outside."""
    for name in list(os.environ):
        if name.startswith(("TITULKA_", "OPENAI_", "AZURE_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    folder = tmp_path / "titulka-home"
    folder.mkdir()
    monkeypatch.setenv("TITULKA_HOME", str(folder))
    monkeypatch.setenv("TITULKA_DEBUG", "1")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    set_default_lang("en")
    return folder


@pytest.fixture
def run():
    """Run `titulka` with these arguments; gives click's result."""

    def invoke(*arguments, input=None):
        return CliRunner().invoke(cli, list(map(str, arguments)), input, catch_exceptions=False)

    return invoke


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real records in ../shared/data are not here")
    return folder
