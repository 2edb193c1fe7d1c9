"""Uses the portable zip under Wine as a cataloguer would. `.ci/windows` prepares Wine for it."""

import base64
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import httpx2

T = TypeVar("T")

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
DRIVE = Path(os.environ["WINEPREFIX"]) / "drive_c"
OPENED = DRIVE / "opened.txt"
HEADING = "Old man and the sea"
#: More than one process reads at once, so that the workers have to start.
MANY = 6000


def wait_for(what: str, found: Callable[[], T | None], seconds: int = 300) -> T:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        if result := found():
            return result
        time.sleep(0.5)
    sys.exit(f"FAILED: waited {seconds} s for {what}")


def expect(what: str, holds: object, details: object = "") -> None:
    if not holds:
        sys.exit(f"FAILED: {what}\n{details}")
    print(f"ok: {what}", flush=True)


def run(folder: Path, *arguments: str) -> str:
    done = subprocess.run(
        ["wine", "cmd", "/c", *arguments],
        cwd=folder,
        input=b"",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=600,
        check=False,
    )
    return done.stdout.decode(errors="replace")


def record_opened_addresses() -> None:
    """Wine's default browser becomes a script that writes down the address."""
    script = DRIVE / "browser"
    script.write_text(f'#!/bin/sh\necho "$1" >>"{OPENED}"\n')
    script.chmod(0o755)
    key = r"HKCU\Software\Wine\WineBrowser"
    run(DRIVE, "reg", "add", key, "/v", "Browsers", "/d", str(script), "/f")


def double_click(folder: Path) -> str:
    """Gives the address that the browser was sent to."""
    OPENED.write_text("")
    quiet = subprocess.DEVNULL
    command = ["wine", "cmd", "/c", "Spustit Titulku.cmd"]
    subprocess.run(command, cwd=folder, stdin=quiet, stdout=quiet, stderr=quiet, check=True)
    return wait_for("the browser to open", lambda: OPENED.read_text().strip())


def try_command_line(folder: Path) -> None:
    shutil.copytree(EXAMPLES, folder / "examples")
    titulka = r"app\titulka.cmd"
    pages = ["--pages", r"examples\pages"]
    said = run(folder, titulka, "batch", r"examples\acquisitions.txt", *pages, "--out", "out")
    records = folder / "out" / "records.txt"
    expect("a batch on the command line", records.exists() and HEADING in records.read_text(), said)


def try_setup(client: httpx2.Client) -> None:
    client.post("/ui/setup/settings", json={"values": {"sigla": "ABA001"}}).raise_for_status()
    export = "\n".join(
        f"001 trial{number}\n100 1# $a Novák, Jan\n245 10 $a Kniha {number}\n"
        for number in range(MANY)
    )
    query = {"index": "precedents", "name": "katalog.txt"}
    client.post("/ui/setup/import", params=query, content=export).raise_for_status()

    def results() -> object:
        job = client.get("/ui/setup").json()["jobs"]["precedents"]
        return None if job["running"] else job["results"]

    said = str(wait_for("the import", results))
    expect("a catalogue is imported", str(MANY) in said, said)


def try_work(client: httpx2.Client) -> None:
    scan = base64.b64encode((EXAMPLES / "scan.png").read_bytes()).decode()
    book = {
        "record": (EXAMPLES / "draft.txt").read_text(),
        "pages": [{"data": scan, "name": "scan.png"}],
    }
    answer = client.post("/api/suggest", json=book).text
    expect("a scan is read", HEADING in answer, answer)

    batch = client.post("/ui/batches/example").json()["id"]
    wait_for("the batch", lambda: "progress" not in client.get(f"/ui/batches/{batch}").json())
    state = client.get(f"/ui/batches/{batch}").json()
    expect("a batch in the browser", state.get("summary") and not state["failure"], state)
    expect("the guide is served", "<img" in client.get("/prirucka").text)


def quit_and_wait(client: httpx2.Client) -> None:
    client.post("/ui/setup/quit").raise_for_status()
    subprocess.run(["wineserver", "--wait"], timeout=120, check=True)
    print("ok: the page quits it, and no process is left", flush=True)


def main(archive: str) -> None:
    first, newer = DRIVE / "Knihovna Žďár" / "Titulka", DRIVE / "Knihovna Žďár" / "Titulka (2)"
    for earlier in (first.parent, *DRIVE.glob("users/*/AppData/Local/titulka")):
        shutil.rmtree(earlier, ignore_errors=True)
    shutil.unpack_archive(archive, first)
    record_opened_addresses()

    address = double_click(first)
    expect("a double click opens the set-up", address.endswith("/#/setup"), address)
    address = address.removesuffix("#/setup")
    with httpx2.Client(base_url=address, timeout=600, trust_env=False) as client:
        try_setup(client)
        expect("a second click finds the running one", double_click(first) == address)
        try_work(client)
        quit_and_wait(client)

        shutil.rmtree(first)
        shutil.unpack_archive(archive, newer)
        expect("another copy starts at the same address", double_click(newer) == address)
        state = client.get("/ui/setup").json()
        kept = state["values"]["sigla"] == "ABA001" and state["indexes"]["precedents"]["summary"]
        expect("and has the settings and the index", kept, state)
        quit_and_wait(client)
    try_command_line(newer)


if __name__ == "__main__":
    for name in [name for name in os.environ if name.startswith(("TITULKA_", "OPENAI_"))]:
        del os.environ[name]
    # Nothing here downloads; these make sure of it.
    for name in ("AUTHORITY", "CATALOGUE", "OAI", "WIKIDATA"):
        os.environ[f"TITULKA_{name}_URL"] = "http://127.0.0.1:9"
    os.environ["TITULKA_Z3950_URL"] = "127.0.0.1:9"
    main(sys.argv[1])
