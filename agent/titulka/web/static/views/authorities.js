// Searching the authority index.

import { authoritySearch } from "../parts/authority.js";
import { copyFields, notationSelect } from "../parts/copying.js";
import { button, empty, h } from "../parts/dom.js";
import { tr } from "../parts/language.js";

export class Authorities {
  #search = authoritySearch(
    ({ field, fields }) =>
      h(
        "span.tools",
        (fields.length ? fields : [field]).map((line) =>
          button(tr("Kopírovat ", "Copy ") + line.slice(0, 3), () => copyFields([line]), ".small", { title: line }),
        ),
      ),
    empty(
      tr("Hledejte autora, dílo nebo obojí", "Search for an author, a work or both"),
      h(
        "p",
        tr(
          "Na diakritice ani pořadí slov nezáleží. Například:",
          "Accents and word order do not matter. For example:",
        ),
      ),
      h(
        "div.buttons",
        ["capek", "shakespeare hamlet", "bible"].map((text) =>
          button(text, () => this.#search.find(text), ".prompt"),
        ),
      ),
    ),
  );
  element = h(
    "div.scrolls",
    h(
      "div.page.stack",
      h(
        "div.intro",
        h("h1", tr("Autority", "Authorities")),
        h(
          "p.soft",
          tr(
            "Jména, díla a jejich překlady v místním indexu národních autorit.",
            "Names, works and their translations in the local index of national authorities.",
          ),
        ),
      ),
      this.#search.element,
    ),
  );
  keys = { "/": () => this.enter() };

  constructor() {
    this.#search.input.form.append(notationSelect());
  }

  enter() {
    this.#search.input.focus();
  }
}
