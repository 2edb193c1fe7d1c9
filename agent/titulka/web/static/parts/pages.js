// The book's pages, as pictures or text, with the evidence for the proposals marked on them.

import { button, empty, fill, h, paneHead, spacer } from "./dom.js";
import { tr } from "./language.js";
import { selectedWords, textLayer } from "./selected-words.js";

// A scan is enlarged until the lines of the evidence are this high, as far as they still fit the pane.
const LINE_PIXELS = 22;
// Lines this high are legible, so it is enlarged no further if that would cut other lines off.
const LEGIBLE_PIXELS = 16;
const MOST_ZOOM = 5;
// The pane's padding in record.css.
const MARGIN_PIXELS = 14;

export class Pages {
  #pages = [];
  #marks = [];
  #current = [];
  #asText = false;
  #whole = false;
  /** Whether these pages have been scrolled to their first text. */
  #scrolled = false;
  #offer = h("div.offer", { hidden: true });
  #imageUrl;
  #tools;
  #hint;
  #switch = h("span.tools");
  #body = h("div.pane-body.pages", { tabindex: 0, role: "group", "aria-label": tr("Stránky", "Pages") });

  /** `tools(page, position)` gives the buttons beside a page's name; `useWords()` takes `words`. */
  constructor({ imageUrl, head, hint, tools, useWords }) {
    this.#imageUrl = imageUrl;
    this.#tools = tools;
    this.#hint = hint;
    this.element = h(
      "section.pane.pages-pane",
      paneHead(tr("Stránky", "Pages"), spacer(), this.#switch, head),
      this.#body,
      this.#offer,
    );
    // Pressing the button must not take the selection away before the click.
    this.#offer.addEventListener("mousedown", (event) => event.preventDefault());
    document.addEventListener("selectionchange", () => {
      const label = tr("To je název originálu", "This is the original title");
      this.#offer.hidden = !this.words;
      fill(
        this.#offer,
        h("b.grow.clipped", this.words),
        button([label, h("kbd", { "aria-hidden": "true" }, "O")], useWords, ".small.primary"),
      );
    });
    new ResizeObserver(() => this.#reveal()).observe(this.#body, { box: "border-box" });
  }

  /** What is selected on the pages. */
  get words() {
    return selectedWords(this.#body);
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
    // Drawing the marks anew would take away the words that she has selected for this item.
    if (!this.words) this.#mark();
  }

  #draw() {
    this.#scrolled = false;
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
          toggle(tr("Celá stránka", "Whole page"), this.#whole, () => (this.#whole = !this.#whole)),
      ],
    );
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
              textLayer(page.lines),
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
    this.#body.querySelectorAll("figure").forEach((figure, position) => this.#zoom(figure, position));
    const marks = [...this.#body.querySelectorAll("mark.current")];
    const boxes = marks
      .filter((mark) => mark.closest("figure") === marks[0].closest("figure"))
      .map((mark) => mark.getBoundingClientRect());
    if (!boxes.length) return;
    const pane = this.#body.getBoundingClientRect();
    const top = Math.min(...boxes.map((box) => box.top));
    const bottom = Math.max(...boxes.map((box) => box.bottom));
    if (top < pane.top || bottom + 16 > pane.bottom)
      this.#body.scrollTop += top - pane.top - Math.max(8, (pane.height - (bottom - top)) / 2);
  }

  /** Fits the evidence on a scan, or else all its text, to the pane's width. */
  #zoom(figure, position) {
    const image = figure.querySelector("img");
    const width = this.#body.clientWidth - 2 * MARGIN_PIXELS;
    if (!image?.naturalWidth || width <= 0) return;
    const { lines } = this.#pages[position];
    const all = extent(lines);
    const marks = this.#current.filter((mark) => mark.page === position && lines[mark.line].box);
    const quoted = marks.length ? extent(marks.map((mark) => lines[mark.line])) : all;
    const pixels = (quoted.lineHeight * width * image.naturalHeight) / image.naturalWidth;
    const shown = pixels / all.width >= LEGIBLE_PIXELS ? all : quoted;
    const zoom = this.#whole ? 1 : Math.min(LINE_PIXELS / pixels, 1 / shown.width, MOST_ZOOM);
    figure.style.width = `${width * Math.max(1, zoom)}px`;
    figure.firstChild.style.width = `${width}px`;
    const isFirstLook = !position && !this.#current.length && !this.#scrolled;
    if (marks.length || isFirstLook)
      this.#body.scrollLeft = shown.middle * image.clientWidth - width / 2;
    if (isFirstLook) this.#body.scrollTop = all.top * image.clientHeight;
    this.#scrolled = true;
  }
}

/** Where these lines stand together, as fractions of the page. */
function extent(lines) {
  const boxes = lines.map((line) => line.box).filter(Boolean);
  const left = Math.min(...boxes.map((box) => box[0]));
  const right = Math.max(...boxes.map((box) => box[2]));
  return {
    top: Math.min(...boxes.map((box) => box[1])),
    middle: (left + right) / 2,
    width: right - left,
    lineHeight: Math.min(...boxes.map((box) => box[3] - box[1])),
  };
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
    sure ? "div.line" : "div.line.unsure",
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
