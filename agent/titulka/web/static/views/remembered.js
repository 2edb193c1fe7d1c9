// @ts-check
// The titles that cataloguers have settled, which Titulka reuses; each can be withdrawn.

import { button, empty, fill, h } from "../parts/dom.js";
import { attempt, toast } from "../parts/feedback.js";
import { figure, lang, tr } from "../parts/language.js";
import { field } from "../parts/marc.js";
import { get, post } from "../parts/server.js";

const MOST_SHOWN = 200;

/**
 * @typedef {object} Title
 * @property {number} number
 * @property {string} printed
 * @property {{name: string} | null} creator
 * @property {string} field
 * @property {string} record
 * @property {string} decided
 */

const fold = (/** @type {string} */ text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export class Remembered {
  /** @type {Title[]} */
  #titles = [];
  #list = h("div.results");
  #search = h("input", {
    type: "search",
    placeholder: tr("Název, autor nebo číslo záznamu", "Title, author or record"),
    "aria-label": tr("Hledat v rozhodnutích", "Search the decisions"),
    oninput: () => this.#draw(),
  });
  element = h(
    "div.scrolls",
    h(
      "div.page.stack",
      h(
        "div.intro",
        h("h1", tr("Rozhodnutí", "Decisions")),
        h(
          "p.soft",
          tr(
            "Název, který jste přijali, upravili nebo zadali, Titulka použije i u dalšího vydání. Odvoláním se hotové záznamy nezmění.",
            "A title that you accepted, edited or supplied is used for the next edition too. Withdrawing one changes no finished record.",
          ),
        ),
      ),
      h("div.search", this.#search),
      this.#list,
    ),
  );

  async enter() {
    this.#titles = (await attempt(() => get("ui/remembered", {}), this.element)) ?? [];
    this.#draw();
  }

  #draw() {
    const terms = fold(this.#search.value).split(/\s+/);
    const found = this.#titles.filter(({ printed, creator, field: line, record }) => {
      const text = fold([printed, creator?.name, line, record].join(" "));
      return terms.every((term) => text.includes(term));
    });
    const rows = found.slice(0, MOST_SHOWN).map((title) => this.#row(title));
    const rest = figure(found.length - rows.length);
    fill(
      this.#list,
      rows.length ? h("ul.card.rows", rows) : empty(tr("Žádné rozhodnutí", "No decisions")),
      found.length > rows.length &&
        h("p.soft", tr(`Starší (${rest}) najdete hledáním.`, `Search to find the ${rest} older ones.`)),
    );
  }

  /** @param {Title} title */
  #row({ number, printed, creator, field: line, record, decided }) {
    const day = new Date(decided).toLocaleDateString(lang === "cs" ? "cs" : "en-GB");
    const withdraw = async () => {
      await post(`ui/remembered/${number}/withdraw`);
      await this.enter();
      toast(tr(`Odvoláno: ${printed}`, `Withdrawn: ${printed}`));
    };
    return h(
      "li",
      h("div.grow", h("b", printed), creator && ` / ${creator.name}`, field(line)),
      h("small", tr(`č. ${number} · záznam ${record} · ${day}`, `no. ${number} · record ${record} · ${day}`)),
      button(tr("Odvolat", "Withdraw"), () => attempt(withdraw, this.element), ".small"),
    );
  }
}
