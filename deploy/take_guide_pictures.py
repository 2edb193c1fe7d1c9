"""Takes the Czech guide's pictures and docs/workbench.png from the running app, on the example books."""

import io
import shutil
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, expect, sync_playwright

from titulka.core.resources import resource_dir
from titulka.guide import guide_folder
from titulka.settings import Settings
from titulka.web import create_app, listen
from titulka.web.serving import http_server

EXAMPLES = resource_dir("examples")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@contextmanager
def running_app() -> Iterator[str]:
    """Gives the address of a Titulka that has never been set up, and connects to nothing."""
    with tempfile.TemporaryDirectory() as home, listen("127.0.0.1", 0) as listener:
        app = create_app(Settings(home=Path(home), lang="cs"), offline=True, quit=lambda: None)
        server = http_server(app)
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        finally:
            server.should_exit = True
            thread.join()


def shoot(name: str, subject: Page | Locator, folder: Path | None = None) -> None:
    picture = Image.open(io.BytesIO(subject.screenshot(animations="disabled"))).convert("RGB")
    # A palette makes the file about a third of the size.
    palette = picture.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    palette.save((folder or guide_folder()) / f"{name}.png", optimize=True)


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name).first.click()


def set_up(page: Page) -> None:
    page.get_by_role("link", name="Nastavení", exact=True).click()
    page.get_by_label("Sigla").fill("ABA001")
    page.get_by_label("Knihovní systém").select_option("koha")
    shoot("nastaveni", page)
    press(page, "Uložit a začít pracovat")


def one_book(page: Page) -> None:
    page.get_by_label("Záznam MARC").fill((EXAMPLES / "draft.txt").read_text(encoding="utf-8"))
    shoot("novy-zaznam", page)
    with page.expect_file_chooser() as chooser:
        press(page, "Vybrat soubory…")
    chooser.value.set_files(EXAMPLES / "scan.png")
    expect(page.locator(".item.selected")).to_contain_text("Old man and the sea")
    expect(page.locator(".scan img")).to_have_js_property("complete", True)
    page.wait_for_timeout(1000)  # for the scan to scroll to the evidence
    shoot("navrhy", page)


def one_batch(page: Page) -> None:
    page.get_by_role("link", name="Dávky", exact=True).click()
    page.get_by_label("Vybrat záznamy…").set_input_files(EXAMPLES / "acquisitions.txt")
    page.get_by_label("Vybrat stránky…").set_input_files(sorted(EXAMPLES.glob("pages/*")))
    shoot("nova-davka", page.locator("form.card:visible"))
    press(page, "Spustit dávku")
    expect(page.get_by_role("button", name="Export")).to_be_enabled()
    expect(page.get_by_role("button", name="Zastavit")).to_be_hidden()
    expect(page.locator(".item.selected:visible")).to_be_visible()
    shoot("davka", page)
    press(page, "Export")
    expect(page.get_by_role("dialog")).to_contain_text("Zbývá posoudit")
    shoot("export", page.get_by_role("dialog"))


def workbench_in_english(page: Page) -> None:
    page.set_viewport_size({"width": 1366, "height": 720})
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Pracovní stůl").click()
    press(page, "English")
    expect(page.locator(".item.selected")).to_contain_text("confirmed")
    page.get_by_label("Message").fill("When is a 765 needed?")
    page.keyboard.press("Enter")
    expect(page.locator(".reply:not(.pending) .citation")).to_be_visible()
    page.mouse.move(0, 0)
    shoot("workbench", page, guide_folder().parent)


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        sys.exit("There is no chromium on PATH.")
    expect.set_options(timeout=120_000)
    with running_app() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_QUIET)
        page = browser.new_page(viewport={"width": 1200, "height": 680}, locale="cs-CZ")
        page.goto(url)
        for chapter in (set_up, one_book, one_batch, workbench_in_english):
            chapter(page)


if __name__ == "__main__":
    main()
