"""The Czech guide as one web page, for the app and for the portable folder."""

from itertools import pairwise
from pathlib import Path
from urllib.parse import quote

from markdown_it import MarkdownIt

from titulka.core.resources import resource_dir

_PAGE = """<!doctype html>
<html lang="cs">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Příručka Titulky</title>
<link rel="icon" href="{files}ikona.svg">
<link rel="stylesheet" href="{files}prirucka.css">
</head>
<body>
<nav aria-label="Obsah"><ol>{contents}</ol></nav>
<main>{text}</main>
</body>
</html>
"""


def guide_folder() -> Path:
    return resource_dir("docs") / "prirucka"


def guide_page(files: str) -> str:
    """`files` is the address of the guide's folder as the page sees it, ending in a slash."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((guide_folder() / "README.md").read_text(encoding="utf-8"))
    contents = []
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            # As on GitHub, so that one link serves in both places.
            anchor = inline.content.lower().replace(",", "").replace(" ", "-")
            opening.attrSet("id", anchor)
            if opening.tag == "h2":
                title = markdown.renderInline(inline.content)
                contents.append(f'<li><a href="#{quote(anchor)}">{title}</a></li>')
        for child in inline.children or ():
            if child.type == "image":
                child.attrSet("src", f"{files}{child.attrGet('src')}")
    text = markdown.renderer.render(tokens, markdown.options, {})
    return _PAGE.format(files=files, contents="".join(contents), text=text)
