import pytest

from tests.batch.drafts import asking, book, confirmed, proposing, write


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def drafts(tmp_path):
    records = [
        book("plain", title="Léto"),
        confirmed("sure"),
        asking("asks"),
        proposing("redundant"),
    ]
    return write(tmp_path / "drafts.xml", records)


@pytest.fixture
def done(run, drafts, out):
    """The folder of a finished batch."""
    assert run("batch", drafts, "--out", out).exit_code == 0
    return out
