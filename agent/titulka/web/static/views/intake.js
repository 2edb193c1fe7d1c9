// The empty workbench: somewhere to put the pages and the draft, and an example to try.

import { button, filePicker, form, h, labelled, remembered, spacer } from "../parts/dom.js";
import { tr } from "../parts/language.js";
import { status } from "../parts/server.js";
import { readiness } from "./readiness.js";

export const pageHint = () =>
  tr(
    "Přetáhněte sem sken nebo soubor, případně vložte obrázek či text klávesami Ctrl+V.",
    "Drop a scan or a file here, or paste a picture or text with Ctrl+V.",
  );

export function intake({ submit, example }) {
  const page = remembered(
    h("textarea", { rows: 4, placeholder: tr("Z anglického originálu … přeložila …", "Original title: …") }),
    "page",
  );
  const draft = remembered(
    h("textarea.marc", {
      spellcheck: "false",
      placeholder:
        "041 1# $a cze $h fre\n100 1# $a Camus, Albert, $d 1913-1960 $4 aut\n245 10 $a Mor / $c Albert Camus",
    }),
    "draft",
  );
  async function send(files = []) {
    if (await submit({ files, draft: draft.value, page: page.value }))
      for (const each of [page, draft]) each.keep("");
  }
  const kinds = status.ocr
    ? tr("sken, fotografie, PDF, EPUB, ALTO nebo text", "a scan, photo, PDF, EPUB, ALTO or text")
    : tr("PDF s textem, EPUB, ALTO nebo text", "a PDF with text, EPUB, ALTO or text");
  const element = h(
    "div.intake.scrolls",
    h(
      "div.intro",
      h("h1", tr("Nový záznam", "New record")),
      h(
        "p.soft",
        tr(
          "Z rozpracovaného záznamu a stránek knihy Titulka navrhne pole 130/240, 765, 505, 7XX a 740. Stačí i samotný záznam, nebo titulní stránka.",
          "From a draft record and the book's pages, Titulka proposes 130/240, 765, 505, 7XX and 740. The draft alone will do, or a title page.",
        ),
      ),
    ),
    form(
      ".card.intake-form",
      () => send(),
      h(
        "div.stack",
        h("h2", tr("Stránky knihy", "The book's pages")),
        h(
          "div.dropzone",
          h(
            "p",
            tr(
              "Přetáhněte sem titulní stránku, její rub, obsah či tiráž",
              "Drop the title page, its verso, contents or colophon here",
            ),
          ),
          h("small", kinds, tr("; obrázek vloží i Ctrl+V", "; Ctrl+V pastes a picture")),
          filePicker(tr("Vybrat soubory…", "Choose files…"), send),
        ),
        labelled(tr("Nebo text stránek", "Or the pages' text"), page),
      ),
      h(
        "div.stack",
        h("h2", tr("Rozpracovaný záznam", "The draft record")),
        labelled(
          tr("Záznam MARC", "MARC record"),
          draft,
          tr(
            "řádkový, Aleph, MARCXML, MRK, nebo jen ISBN",
            "lines, Aleph, MARCXML, MRK, or just the ISBN",
          ),
        ),
      ),
      h(
        "div.buttons",
        h("span.soft", tr("Vyzkoušejte ukázku:", "Try an example:")),
        button(tr("Překlad", "A translation"), () => example(false)),
        button(tr("Tři romány v jedné knize", "Three novels in one book"), () => example(true)),
        spacer(),
        h(
          "button.primary",
          tr("Navrhnout pole", "Propose fields"),
          h("kbd", { "aria-hidden": "true" }, "Ctrl+Enter"),
        ),
      ),
    ),
    readiness(),
  );
  return { element, send, focus: () => draft.focus() };
}
