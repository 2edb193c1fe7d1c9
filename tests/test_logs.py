"""`--verbose` logs the steps, and never a secret."""

import logging

import click
import pytest
from click.testing import CliRunner

from titulka.cli.options import start
from titulka.cli.verbose import offer_verbose
from titulka.logs import without_secrets

KEY = "sk-very-secret-key"


@click.group()
def program():
    pass


@program.command()
def work():
    start()
    logging.getLogger("httpx2").debug("a whole request")
    try:
        raise ValueError(f"Incorrect API key provided: {KEY}")
    except ValueError:
        logging.getLogger("titulka.provider").debug("The server said no", exc_info=True)


offer_verbose(program)


@pytest.mark.parametrize("line", ["--verbose work", "work --verbose", "--verbose work --verbose"])
def test_steps_are_logged_once_and_without_the_key(line, monkeypatch):
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    result = CliRunner().invoke(program, line.split())
    assert result.stdout == ""
    assert result.stderr.count("The server said no") == 1
    assert "API key provided: ***" in result.stderr
    assert KEY not in result.stderr and "a whole request" not in result.stderr
    assert CliRunner().invoke(program, ["work"]).stderr == ""


def test_secrets_in_addresses_are_blanked():
    text = "GET http://eva:heslo@127.0.0.1/v1?api-key=abc&q=mor"
    assert without_secrets(text) == "GET http://***@127.0.0.1/v1?api-key=***&q=mor"
