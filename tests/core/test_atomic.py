from contextlib import nullcontext
from pathlib import Path

import pytest

from titulka.core import atomic


@pytest.mark.parametrize(("refusals", "left"), [(2, b"new"), (3, b"old")])
def test_a_file_that_is_open_for_a_moment_is_waited_for(tmp_path, monkeypatch, refusals, left):
    (path := tmp_path / "config.toml").write_bytes(b"old")
    attempts, replace = [], Path.replace

    def refusing(source, target):
        attempts.append(target)
        if len(attempts) <= refusals:
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))
    monkeypatch.setattr(Path, "replace", refusing)
    with (
        nullcontext() if left == b"new" else pytest.raises(PermissionError),
        atomic.replacing(path) as file,
    ):
        file.write(b"new")
    assert path.read_bytes() == left and list(tmp_path.glob("*.part")) == []
