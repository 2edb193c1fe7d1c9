"""Batches and their review, over HTTP."""

import time
from threading import Event

from tests.chat.books import PLAGUE
from tests.web.books import EXAMPLES, QUIET_WATER, RIVER, answered, book, import_two_rivers, refusal
from titulka.batch import run_batch
from titulka.web import batches


def finished(client, path):
    while "progress" in (batch := answered(client.get(path))):
        time.sleep(0.05)
    return batch


def upload(client, records, pages=()):
    files = [("records", ("new.txt", records.encode())), *(("pages", page) for page in pages)]
    path = "/ui/batches/" + answered(client.post("/ui/batches", files=files))["id"]
    finished(client, path)
    return path


def first_key(client, path):
    rows = answered(client.get(path))["sheet"]["rows"]
    return next(row["item"]["key"] for row in rows if row["state"] == "open")


def test_decisions_survive_a_restart(serving):
    with serving() as client:
        path = upload(client, PLAGUE)
        decision = {"verdict": "edit", "field": "240 10 $a Peste. $l Česky"}
        key = first_key(client, f"{path}/records/1")
        assert refusal(client.post(f"{path}/records/1/case")) == (422, "unusable_input")
        answered(client.post(f"{path}/records/1/decisions", json={key: decision}))
    with serving() as client:
        assert answered(client.get("/ui/batches"))[0]["summary"]["statuses"]["decided"] == 1
        assert decision["field"] in client.get(f"{path}/export?format=line").text
        assert answered(client.post(f"{path}/records/1/case"))["path"].endswith(".toml")


def test_an_answer_is_composed_into_fields(client, run, tmp_path):
    import_two_rivers(run, tmp_path)
    path = upload(client, f"{RIVER}\n\n001 t\n100 1# $a Quill, Ada $4 aut\n245 10 $a Dva romány")

    def composed(number, **answer):
        record = f"{path}/records/{number}"
        return answered(client.post(f"{record}/fields", json={"key": first_key(client, record), **answer}))  # fmt: skip

    assert composed(1, authority="aun2000000003", work=0) == [QUIET_WATER]
    assert [line[:3] for line in composed(2, contents="Les\nPole")] == ["505", "700", "700"]


def test_uploads_stay_in_the_batchs_folder(client, home, tmp_path):
    draft, page, expected = book(1)
    names = ["../../../n1.txt", "..\\..\\con.txt", "..", str(tmp_path / "outside.txt")]
    path = upload(client, draft, [(name, page.encode()) for name in names])
    kept = sorted(each.name for each in home.glob("batches/*/upload/pages/*"))
    assert kept == ["_con.txt", "file", "n1.txt", "outside.txt"]
    assert not (tmp_path / "outside.txt").exists()
    assert expected in client.get(f"{path}/export?format=line").text
    assert answered(client.get(f"{path}/problems"))[0]["count"] == 3


def test_a_file_that_is_not_marc_leaves_nothing(client, home):
    response = client.post("/ui/batches", files={"records": ("notes.txt", b"shopping list")})
    assert response.status_code == 422 and "notes.txt" in response.text
    assert list((home / "batches").iterdir()) == []


def test_only_named_folders_are_opened(start, run, tmp_path):
    for name in ("named", "other"):
        run("batch", EXAMPLES / "acquisitions.txt", "--out", tmp_path / name)
    client = start(batch_folders=[tmp_path / "named"])
    (listed,) = answered(client.get("/ui/batches"))
    assert listed["summary"]["records"] == 6
    assert "command line" in client.post(f"/ui/batches/{listed['id']}/resume").text
    for guess in ("other", "..%2F..%2Fother", "..%5C..%5Cother"):
        assert refusal(client.get(f"/ui/batches/{guess}")) == (404, "not_found")


def test_a_stopped_batch_resumes_and_its_queue_comes_in_pages(client, monkeypatch):
    def stopped_at_once(job, settings, *, stop, **callbacks):
        (stop := Event()).set()
        return run_batch(job, settings, stop=stop, **callbacks)

    with monkeypatch.context() as patch:
        patch.setattr(batches, "run_batch", stopped_at_once)
        path = upload(client, "\n\n".join(book(number)[0] for number in range(260)))
    assert refusal(client.get(f"{path}/export?format=line")) == (422, "unusable_input")
    answered(client.post(f"{path}/resume"))
    assert finished(client, path)["summary"]["statuses"]["review"] == 260
    pages = [answered(client.get(f"{path}/records?status=review&after={n}")) for n in (0, 200)]
    assert [(len(page["records"]), page["more"]) for page in pages] == [(100, True), (60, False)]


def test_an_export_never_drops_a_record_silently(client):
    notes = "\n".join(f"500 ## $a {'slovo ' * 1000}" for _ in range(20))
    path = upload(client, f"{PLAGUE}\n{notes}")
    assert "MARCXML holds the whole batch" in client.get(f"{path}/export?format=iso2709").text
    assert client.get(f"{path}/export?format=marcxml").text.count('tag="500"') == 20


def test_a_newer_upload_is_refused(client, home):
    path = upload(client, PLAGUE)
    next(home.glob("batches/*/upload/upload.json")).write_text('{"version": 2}', encoding="utf-8")
    assert "needs a newer Titulka" in answered(client.get(path))["failure"]
