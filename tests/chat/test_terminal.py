"""`titulka chat` on piped input, and its keys."""

import pytest
from prompt_toolkit.application import create_app_session
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

from tests.chat.books import PESTE, PLAGUE, PLAGUE_PAGE
from tests.scripted_model import ScriptedModel, says
from titulka.cli.chat import _typed
from titulka.formats import read_records


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1250", "utf-16"])
def test_a_blank_line_ends_a_message(run, encoding):
    text = f"{PLAGUE_PAGE}\n\n{PLAGUE}\n\n\ndej mi to pro Aleph".replace("\n", "\r\n")
    result = run("chat", input=text.encode(encoding))
    assert result.exit_code == 0
    assert "001   L b1" in result.stdout and "24010 L $$aPeste.$$lČesky" in result.stdout
    assert "sample" in result.stderr and "sample" not in result.stdout


def test_files_are_attached_and_saved_by_path(run, tmp_path):
    draft, page, saved = tmp_path / "draft.txt", tmp_path / "rub listu.txt", tmp_path / "out.mrc"
    draft.write_text(PLAGUE, encoding="utf-8")
    page.write_text(PLAGUE_PAGE, encoding="utf-8")
    script = (
        f'/attach {tmp_path}/none.png\n"{page}"\n\n/save {saved}\n/save {draft}\n/quit\n/help\n'
    )
    result = run("chat", draft, input=script)
    assert result.exit_code == 0 and PESTE in result.stdout and "/undo" not in result.stdout
    assert "none.png: cannot open" in result.stderr and "cannot save" in result.stderr
    (entry,) = read_records(saved)
    assert entry.format == "iso2709" and "240" in entry.record
    assert draft.read_text(encoding="utf-8") == PLAGUE


def test_a_missing_file_on_the_command_line_is_unusable_input(run, tmp_path):
    result = run("chat", tmp_path / "none.txt", input="")
    assert result.exit_code == 2 and "none.txt" in result.stderr


def test_a_models_prose_is_shown_with_its_mark_and_without_escapes(run, monkeypatch):
    with ScriptedModel(says(f"Try \x1b]0;x\x07{PESTE}")) as server:
        server.configure(monkeypatch)
        result = run("chat", input="what would you do?")
        assert "Unchecked" in result.stdout and "\x1b" not in result.stdout
        run("chat", "--offline", input="what would you do?")
        assert len(server.requests) == 1


def test_paste_history_and_keys(tmp_path):
    with create_pipe_input() as keys, create_app_session(keys, DummyOutput()):
        messages = _typed(tmp_path / "history.txt")
        keys.send_text("\x1b[200~one\r\rtwo\x1b[201~\r")
        assert next(messages) == "one\n\ntwo"
        keys.send_text("unmarked\rpaste\r")
        assert next(messages) == "unmarked\npaste"
        keys.send_text("dropped\x03a\x1b\rb\r")
        assert next(messages) == "a\nb"
        keys.send_text("\x04")
        assert list(messages) == []
    assert "+two" in (tmp_path / "history.txt").read_text(encoding="utf-8")
