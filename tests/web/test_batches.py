"""Batches and their review, over HTTP."""

from threading import Event

from tests.chat.books import PESTE, PLAGUE, PLAGUE_PAGE, TRILOGY
from tests.review.books import redundant
from tests.web.books import (
    EXAMPLES,
    answered,
    book,
    finished,
    refusal,
    upload,
)
from titulka.batch import run_batch
from titulka.web import batches, queue_routes


def attempt(client, record, kind, **more):
    action = {"kind": kind, "version": answered(client.get(record))["version"], **more}
    return client.post(f"{record}/actions", json=action)


def act(client, record, kind, **more):
    return answered(attempt(client, record, kind, **more))


def exported(client, path):
    return client.get(f"{path}/export?format=line").text


def test_decisions_survive_a_restart(serving):
    with serving() as client:
        path = upload(client, f"{PLAGUE}\n\n{TRILOGY}")
        assert refusal(client.post(f"{path}/records/1/case")) == (422, "unusable_input")
        act(client, f"{path}/records/1", "edit", positions=[0], text=PESTE)
        act(client, f"{path}/records/2", "contents", text="Hordubal\nPovětroň")
    with serving() as client:
        assert answered(client.get("/ui/batches"))[0]["summary"]["statuses"]["decided"] == 2
        assert PESTE in exported(client, path) and "$t Povětroň" in exported(client, path)
        assert answered(client.post(f"{path}/records/1/case"))["path"].endswith(".toml")


def test_a_step_on_an_outdated_view_is_refused(client):
    path = upload(client, redundant())
    stale = answered(client.get(record := f"{path}/records/1"))["version"]
    act(client, record, "edit", positions=[0], text="240 10 $a Peste noire. $l Česky")
    assert refusal(attempt(client, record, "reject", positions=[0], version=stale)) == (
        409,
        "conflict",
    )
    assert "Peste noire" in exported(client, path)


def test_a_step_that_another_overtakes_is_refused(client, monkeypatch):
    path = upload(client, redundant())
    record, perform = f"{path}/records/1", queue_routes.perform

    def overtaken(action, review):
        if action.kind == "reject":
            act(client, record, "edit", positions=[0], text="240 10 $a Peste noire. $l Česky")
        perform(action, review)

    monkeypatch.setattr(queue_routes, "perform", overtaken)
    assert refusal(attempt(client, record, "reject", positions=[0])) == (409, "conflict")
    assert "Peste noire" in exported(client, path)


def test_undo_leaves_a_record_that_has_changed_since(client, home):
    path = upload(client, "\n\n".join(redundant(label) for label in "abc"))
    key = answered(client.get(f"{path}/records/1"))["sheet"]["rows"][-1]["item"]["key"]
    asked = {"key": key, "verdict": "accept", "last": 2}
    decided = answered(client.post(f"{path}/records/1/alike", json=asked))
    assert decided["count"] == 2 and exported(client, path).count("765 ") == 1
    act(client, f"{path}/records/2", "accept", positions=[0])
    undone = answered(client.post(f"{path}/undo", json={"step": decided["step"]}))
    assert undone == {"undone": [1], "changed": [2]} and exported(client, path).count("765 ") == 2
    assert refusal(client.post(f"{path}/undo", json={"step": decided["step"]}))[0] == 422


def test_a_page_added_in_the_queue_is_read_and_kept(client):
    path = upload(client, PLAGUE)
    answered(client.post(f"{path}/records/1/input", data={"page": PLAGUE_PAGE}))
    assert PESTE in exported(client, path)
    assert len(answered(client.get(f"{path}/records/1"))["sheet"]["pages"]) == 1
    assert (
        "Use the workbench" in client.post(f"{path}/records/1/input", data={"page": TRILOGY}).text
    )


def test_an_aleph_export_warns_of_made_up_system_numbers(client):
    path = upload(client, PLAGUE)
    assert answered(client.get(f"{path}/export-notices?format=line")) == []
    assert "overwrite" in answered(client.get(f"{path}/export-notices?format=aleph"))[0]
    assert "overwrite" in client.get(f"{path}/records/1/export?format=aleph").headers["Titulka-Notice"]  # fmt: skip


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
