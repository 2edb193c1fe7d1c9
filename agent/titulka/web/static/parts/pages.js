// The book's pages, as pictures or text, with the evidence for the proposals marked on them.

import { button, empty, fill, h, paneHead, spacer } from "./dom.js";
import { tr } from "./language.js";

export class Pages {
  #pages = [];
  #marks = [];
  #current = [];
  #asText = false;
  #enlarged = false;
  #imageUrl;
  #tools;
  #hint;
  #switch = h("span.tools");
  #body = h("div.pane-body.pages", { tabindex: 0, role: "group", "aria-label": tr("Stránky", "Pages") });

  /** `tools(page, position)` gives the buttons beside a page's name. */
  constructor({ imageUrl, head, hint, tools = () => null }) {
    this.#imageUrl = imageUrl;
    this.#tools = tools;
    this.#hint = hint;
    this.element = h(
      "section.pane.pages-pane",
      paneHead(tr("Stránky", "Pages"), spacer(), this.#switch, head),
      this.#body,
    );
  }

  show(sheet) {
    const changed = JSON.stringify(sheet.pages) !== JSON.stringify(this.#pages);
    this.#pages = sheet.pages;
    this.#marks = sheet.rows.flatMap((row) => row.marks);
    this.#current = [];
    if (changed || !sheet.pages.length) this.#draw();
    else this.#mark();
  }

  /** Brings the selected proposal's evidence into view. */
  point(marks) {
    this.#current = marks;
    this.#mark();
  }

  #draw() {
    const toggle = (label, pressed, change) =>
      button(
        label,
        (event) => {
          change();
          const position = [...this.#switch.children].indexOf(event.currentTarget);
          this.#draw();
          this.#switch.children[position].focus();
        },
        ".small",
        { "aria-pressed": String(pressed) },
      );
    fill(
      this.#switch,
      this.#pages.some((page) => page.image) && [
        toggle("Text", this.#asText, () => (this.#asText = !this.#asText)),
        !this.#asText &&
          toggle(tr("Zvětšit", "Zoom"), this.#enlarged, () => (this.#enlarged = !this.#enlarged)),
      ],
    );
    this.#body.classList.toggle("enlarged", this.#enlarged && !this.#asText);
    const figures = this.#pages.map((page, position) => {
      const picture = page.image && !this.#asText && page.lines.some((line) => line.box);
      const alt = tr(`Sken stránky ${page.name}`, `Scan of the page ${page.name}`);
      return h(
        "figure",
        h("figcaption", h("span", page.name), this.#tools(page, position)),
        picture
          ? h(
              "div.paper.scan",
              h("img", { src: this.#imageUrl(page.image), alt, onload: () => this.#reveal() }),
              h("div.marks"),
            )
          : h("div.paper.typed.marks"),
      );
    });
    fill(this.#body, figures.length ? figures : empty(tr("Žádná stránka", "No page"), h("p", this.#hint)));
    this.#mark();
  }

  #mark() {
    this.#body.querySelectorAll(".marks").forEach((element, position) => {
      const draw = element.classList.contains("typed") ? textLine : lineBox;
      const on = (marks, line) => marks.filter((mark) => mark.page === position && mark.line === line);
      fill(
        element,
        this.#pages[position].lines.map((line, n) => draw(line, on(this.#marks, n), on(this.#current, n))),
      );
    });
    this.#reveal();
  }

  #reveal() {
    const mark = this.#body.querySelector("mark.current")?.getBoundingClientRect();
    const pane = this.#body.getBoundingClientRect();
    if (mark && (mark.top < pane.top || mark.bottom + 40 > pane.bottom)) {
      this.#body.scrollTop += mark.top - pane.top - pane.height / 3;
    }
  }
}

function textLine({ text, sure }, marks, current) {
  const covers = (list, at) => list.some(({ start, end }) => start <= at && at < end);
  const runs = [];
  [...text].forEach((character, at) => {
    const kind = covers(current, at) ? "mark.current" : covers(marks, at) ? "mark" : "span";
    if (runs.at(-1)?.kind === kind) runs.at(-1).text += character;
    else runs.push({ kind, text: character });
  });
  const title = !sure && tr("OCR si tímto řádkem není jisté.", "OCR was not sure of this line.");
  return h(
    sure ? "div" : "div.unsure",
    { title },
    runs.map((run) => h(run.kind, run.text)),
  );
}

function lineBox({ box, text }, marks, current) {
  if (!box || !marks.length) return null;
  const [left, top, right, bottom] = box.map((fraction) => fraction * 100);
  const element = h(current.length ? "mark.current" : "mark", { title: text });
  element.style.inset = `${top}% ${100 - right}% ${100 - bottom}% ${left}%`;
  return element;
}
