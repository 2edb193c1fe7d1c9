import pytest

from tests.batch.drafts import MERGED_240, VERSO, asking, fields_in, suggestions_in, write
from titulka.batch.matching import holders_in, list_page_files, match_pages
from titulka.formats import dumps, read_chunks

BOOKS = [
    asking("1"),
    asking("nkc-7", "020 ## $a 80-207-1234-8 (váz.)"),
    asking("nkc-7-2", "020 ## $a 978-80-7432-001-9 $q (brožováno)", "020 ## $z 978-80-000-0000-8"),
    asking("lib*12/3", "020 ## $a 0-8044-2957-X"),
]


def matched(names, books=BOOKS):
    return match_pages(names, holders_in(next(read_chunks(dumps(books, "marcxml")))))


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("1.txt", 1),
        ("NKC-7.txt", 2),
        ("nkc-7-verso.jpg", 2),
        ("nkc-7_2 (1).alto.xml", 2),
        ("nkc-7-2.txt", 3),
        ("nkc-7/1.jpg", 2),
        ("March/nkc-7-2/scans/title.jpg", 3),
        ("March/1.jpg", 1),
        ("8020712348.txt", 2),
        ("978-80-207-1234-9-verso.png", 2),
        ("ISBN 80-7432-001-4_2.png", 3),
        ("9788074320019/a.pdf", 3),
        ("080442957x.txt", 4),
        ("9780804429573.txt", 4),
        ("lib_12_3.txt", 4),
        ("10.txt", None),
        ("nkc-70.txt", None),
        ("9788000000008.txt", None),
    ],
)
def test_names(name, number):
    matches = matched([name])
    assert matches.files == ({number: [name]} if number else {})
    assert [problem.kind for problem in matches.problems] == ([] if number else ["unmatched"])


def test_a_page_is_shared_by_copies_of_one_book_but_not_by_different_books():
    assert matched(["a.txt"], [asking("a"), asking("a")]).files == {1: ["a.txt"], 2: ["a.txt"]}
    matches = matched(["a.txt"], [asking("a"), asking("a", title="Pád")])
    assert not matches.files and matches.problems[0].kind == "ambiguous"


def test_files_are_in_reading_order_without_the_systems_own(tmp_path):
    for name in ("a-10.jpg", "a-2.jpg", "a.jpg", "Thumbs.db", ".DS_Store"):
        (tmp_path / name).touch()
    assert list_page_files(tmp_path) == ["a.jpg", "a-2.jpg", "a-10.jpg"]


def test_pages_are_used_and_their_problems_reported(run, tmp_path, out):
    source = write(tmp_path / "in.xml", [asking("a"), asking("b"), asking("b")])
    (tmp_path / "pages" / "a").mkdir(parents=True)
    (tmp_path / "pages" / "a" / "verso.txt").write_text(VERSO, "cp1250")
    (tmp_path / "pages" / "a" / "title.pdf").write_bytes(b"%PDF-1.4 and no more")
    (tmp_path / "pages" / "stray.txt").write_text(VERSO, "utf-8")
    result = run("batch", source, "--out", out, "--pages", tmp_path / "pages")
    assert result.exit_code == 0
    assert MERGED_240 in fields_in(out / "records.xml")["a"]
    assert "title.pdf" in suggestions_in(out)[0]["notices"][0]
    for said in ("a: title.pdf", "stray.txt: the name fits no", "records 2, 3 have the same 001"):
        assert said in result.stderr
