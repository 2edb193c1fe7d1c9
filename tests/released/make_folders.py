"""Makes 0.1.0.zip: a data folder and batch folders as that release saved them.

Run it from a checkout of this repository, with the release's code on the path:

    git worktree add ../release ffafd23
    PYTHONPATH=../release/agent python tests/released/make_folders.py
"""

import io
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from openpyxl import load_workbook

HEAD = "008 260115s2026    xr            000 f cze d\n040 ## $a ABA001 $b cze $e rda\n041 1# $a cze $h fre\n100 1# $a Morel, Albert $4 aut"
STATED = "500 ## $a Název originálu: La Peste"
DRAFTS = {
    "merged": f"245 10 $a Mor\n{STATED}",
    "accepted": f"245 10 $a Mor\n{STATED}\n765 0# $t Peste",
    "edited": "245 10 $a Pád",
    "damaging": f"245 10 $a Mor\n{STATED}\n765 0# $t Peste",
    "open": f"245 10 $a Mor\n{STATED}\n765 0# $t Peste",
    "faulty": "240 10 $a La chute. $l Česky\n245 13 $a Pád",
}
AUTHORITY = "LDR 00000nz  a2200000n  4500\n001 aun2000000001\n100 1# $a Morel, Albert. $t Exil. $l Česky\n400 1# $a Morel, Albert. $t Vyhnanství\n"
PRECEDENT = f"001 old1\n{HEAD}\n240 10 $a Envers. $l Česky\n245 10 $a Rub\n"
ALEPH = "000777121 LDR   L -----nam-a22------i-4500\n000777121 001   L x1\n000777121 0411  L $$acze$$hfre\n000777121 1001  L $$aMorel, Albert$$4aut\n000777121 24510 L $$aMor\n000777121 500   L $$aNázev originálu: La Peste\n"


def titulka(*arguments):
    subprocess.run([sys.executable, "-m", "titulka", *arguments], check=True)


def mark(label, decision, field=None):
    book = load_workbook("batch/review.xlsx")
    for row in book.active.iter_rows(min_row=2):
        if row[0].value == label and row[2].value != "nahradit":
            row[5].value, row[6].value = decision, field
    book.save("batch/review.xlsx")


def make():
    Path("home").mkdir()
    settings = 'version = 1\nlang = "cs"\nsigla = "ABA001"\n\n[rules]\nid-missing = "off"\n'
    drafts = "\n\n".join(f"001 {label}\n{HEAD}\n{rest}" for label, rest in DRAFTS.items())
    inputs = {"home/config.toml": settings, "drafts.txt": drafts, "aleph.txt": ALEPH}
    for name, text in (inputs | {"aut.txt": AUTHORITY, "cat.txt": PRECEDENT}).items():
        Path(name).write_text(text, "utf-8")
    Path("pages").mkdir()
    Path("pages/open.txt").write_text("Albert Morel\nMOR", "utf-8")
    titulka("authority", "import", "aut.txt")
    titulka("catalogue", "import", "cat.txt")
    titulka("batch", "aleph.txt", "--out", "aleph-batch")
    titulka("batch", "drafts.txt", "--out", "batch", "--pages", "pages")
    mark("accepted", "přijmout")
    mark("edited", "upravit", "240 10 $a Chute. $l Česky")

    from titulka.batch import Batch, Decision
    from titulka.settings import load_settings
    from titulka.web.batches import Batches

    with Batch.open("batch", load_settings()) as batch:
        added, removal = batch.record(4).items
        batch.decide(4, {added.key: Decision(verdict="reject"), removal.key: Decision(verdict="accept")})  # fmt: skip
    titulka("batch", "apply", "batch")
    mark("open", "zamítnout")  # filled in, and not yet applied

    uploads = Batches(load_settings(), [], offline=True)
    batch_id = uploads.create("uploaded.txt", io.BytesIO(drafts.encode()), [])
    time.sleep(1)
    while "progress" in uploads.describe(batch_id):
        time.sleep(0.1)


if __name__ == "__main__":
    target = Path(__file__).resolve().with_name("0.1.0.zip")
    os.environ["PYTHONPATH"] = str(Path(os.environ["PYTHONPATH"]).resolve())
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["TITULKA_HOME"] = str(Path("home").resolve())
        make()
        with zipfile.ZipFile(target, "w", zipfile.ZIP_LZMA) as archive:
            for path in sorted(filter(Path.is_file, Path().rglob("*"))):
                archive.write(path)
        os.chdir(target.parent)
