import pytest

from titulka.core.errors import SettingsError
from titulka.settings import load_settings


def test_flags_outrank_the_environment_which_outranks_the_file(home, monkeypatch):
    (home / "config.toml").write_text('model = "file"\nretries = 1\nrepairs = 1\n')
    monkeypatch.setenv("TITULKA_RETRIES", "4")
    monkeypatch.setenv("TITULKA_REPAIRS", "4")
    settings = load_settings(repairs=0, model=None)
    assert (settings.model, settings.retries, settings.repairs) == ("file", 4, 0)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_the_file_reads_as_windows_saves_it(home, encoding):
    (home / "config.toml").write_bytes('# příliš\r\nsigla = "ŽĎÁ001"\r\n'.encode(encoding))
    assert load_settings().sigla == "ŽĎÁ001"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("modle = 'x'", "modle"),
        ("retries = 'many'", "retries"),
        ("lang = cs", "line 1"),
        ("version = 9", "newer"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(home, text, cause):
    (home / "config.toml").write_text(text)
    with pytest.raises(SettingsError, match=rf"config\.toml.*{cause}"):
        load_settings()


def test_a_czech_locale_gives_czech(monkeypatch):
    monkeypatch.setenv("LC_ALL", "cs_CZ.UTF-8")
    assert load_settings().lang == "cs"
