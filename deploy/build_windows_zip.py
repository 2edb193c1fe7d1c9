"""Builds the portable Windows zip from an embeddable Python and wheels, on any system."""

import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Sequence
from pathlib import Path

import click

from titulka.guide import guide_page

CHECKOUT = Path(__file__).resolve().parents[1]
#: Explorer cannot unpack a path over 259 characters, and the user's folder takes part of that.
LONGEST_PATH = 170
# The first holds a path of the building machine; the second is large, and only reads video.
_LEFT_OUT = ("titulka-*.dist-info/direct_url.json", "cv2/opencv_videoio_ffmpeg*.dll")

# Batch files are ASCII, since the console's code page is not known.
_START = r"""@echo off
if exist "%~dp0app\pythonw.exe" goto start
echo Archiv ZIP je nutne nejprve rozbalit: kliknete na nej pravym tlacitkem mysi,
echo zvolte Extrahovat vse a Titulku spustte z rozbalene slozky.
echo.
echo Unpack the whole zip first, then start Titulka from the unpacked folder.
pause
exit /b 2
:start
start "" "%~dp0app\pythonw.exe" -m titulka.cli.launcher %*
"""
_COMMAND_LINE = r"""@"%~dp0python.exe" -m titulka %*
"""


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("python_zip", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), default="dist")
@click.argument("uv_options", nargs=-1, type=click.UNPROCESSED)
def main(python_zip: Path, out: Path, uv_options: tuple[str, ...]) -> None:
    """PYTHON_ZIP is python.org's "Windows embeddable package (64-bit)".

    UV_OPTIONS go to `uv pip install`: for example --constraints FILE, or --no-index with
    --find-links DIR.
    """
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    name = f"Titulka-{project['version']}"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "folder"
        python_version = unpack_python(python_zip, folder / "app")
        install_packages(folder / "app", python_version, Path(scratch), uv_options)
        add_own_files(folder)
        target = out / f"{name}.zip"
        pack(folder, target)
    click.echo(target)


def unpack_python(python_zip: Path, app: Path) -> str:
    """Gives its version, such as 3.13."""
    if zipfile.is_zipfile(python_zip):
        shutil.unpack_archive(python_zip, app, "zip")
    search_path = next(app.glob("python3*._pth"), None)
    if search_path is None or not _is_64_bit(app / "python.exe"):
        raise click.ClickException(f"{python_zip} is not a 64-bit embeddable Python for Windows.")
    minor = int(search_path.stem.removeprefix("python3"))
    # This file makes Python ignore PYTHONPATH and the registry. It replaces the default one.
    search_path.write_text(f"python3{minor}.zip\n.\nlib\n", encoding="ascii", newline="\r\n")
    return f"3.{minor}"


def _is_64_bit(program: Path) -> bool:
    return program.is_file() and b"PE\0\0\x64\x86" in program.read_bytes()[:1024]


def install_packages(app: Path, python: str, scratch: Path, options: Sequence[str]) -> None:
    _uv("build", "--wheel", "--out-dir", str(scratch), str(CHECKOUT))
    (wheel,) = scratch.glob("*.whl")
    packages = app / "lib"
    # Unlike pip, uv also reads the dependencies' conditions as Windows would.
    target = ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", python]
    wanted = [f"titulka[ocr] @ {wheel.as_uri()}", "msvc-runtime"]
    _uv("pip", "install", *target, "--target", str(packages), "--link-mode=copy", *wanted, *options)
    # OCR needs the C++ runtime, which Windows lacks and only an administrator could install.
    for library in packages.glob("*.dll"):
        library.replace(app / library.name)
    for scripts in ("bin", "Scripts"):
        shutil.rmtree(packages / scripts, ignore_errors=True)
    for pattern in _LEFT_OUT:
        for path in packages.glob(pattern):
            path.unlink()


def _uv(*arguments: str) -> None:
    command = [sys.executable, "-m", "uv", "--quiet", *arguments]
    if subprocess.run(command, check=False).returncode:
        raise click.ClickException(f"uv {arguments[0]} failed.")


def add_own_files(folder: Path) -> None:
    installed = sorted(
        path.stem.replace("-", "==") for path in (folder / "app" / "lib").glob("*.dist-info")
    )
    texts = {
        "Spustit Titulku.cmd": _START,
        "Prirucka.html": guide_page("app/lib/titulka/data/docs/prirucka/"),
        "LICENSE.txt": (CHECKOUT / "LICENSE").read_text(encoding="utf-8"),
        "app/titulka.cmd": _COMMAND_LINE,
        "app/packages.txt": "\n".join(installed) + "\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\r\n")


def pack(folder: Path, target: Path) -> None:
    """With no folder at the top, since Explorer makes one of the zip's name."""
    names = sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())
    if len(longest := max(names, key=len)) > LONGEST_PATH:
        raise click.ClickException(f"This path is too long for Windows to unpack: {longest}")
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name in names:
            archive.write(folder / name, name)


if __name__ == "__main__":
    main()
