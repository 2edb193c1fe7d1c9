// A record's list of works: how each is entered, its original title and its authority.

import { askContents, askOriginal } from "../parts/asking.js";
import { authoritySearch } from "../parts/authority.js";
import { button, fill, h, note, refill } from "../parts/dom.js";
import { dialog, messageOf } from "../parts/feedback.js";
import { tr } from "../parts/language.js";

const treatments = () => [
  ["note", "505 $a", tr("Jen v poznámce o obsahu", "In the contents note only")],
  ["searchable", "505 $t", tr("Vyhledatelný název v poznámce", "A searchable title in the note")],
  [
    "independent",
    "7XX",
    tr("Samostatné dílo s vedlejším záhlavím", "An independent work with an added entry"),
  ],
  ["extra", "740", tr("Poznámka a další název", "The note and a further title")],
];

export class Works {
  #works = [];
  #bench;
  element = h("section.works", { "aria-label": tr("Díla", "Works") });

  /** `bench.act(action)` throws what is wrong; `bench.tryAct(action)` shows it. */
  constructor(bench) {
    this.#bench = bench;
  }

  show(works) {
    this.#works = works;
    const contained = works.filter((work) => work.treatment !== "whole");
    const shared =
      contained.every((work) => work.treatment === contained[0].treatment) && contained[0]?.treatment;
    const every = works.flatMap((work, position) => (work.treatment === "whole" ? [] : [position]));
    const scrolled = this.element.querySelector("ul")?.scrollTop ?? 0;
    refill(
      this.element,
      h(
        "header",
        h("h3", tr("Díla", "Works")),
        button(
          tr("Vyjmenovat obsažená díla…", "Name the contained works…"),
          () => this.askContents(),
          ".link",
        ),
        contained.length &&
          button(
            tr("Je to jedno dílo", "It is one work"),
            () => this.#bench.tryAct({ kind: "treat", treatment: "whole" }),
            ".link",
          ),
        contained.length > 1 &&
          h(
            "span.tools",
            h("small", tr("všechna:", "all:")),
            this.#choice(shared, every, tr("Všechna díla", "All works")),
          ),
      ),
      h(
        "ul",
        works.map((work, position) => this.#row(work, position)),
      ),
    );
    this.element.querySelector("ul").scrollTop = scrolled;
  }

  #row(work, position) {
    return h(
      "li",
      h(
        "span.grow",
        { title: work.reason || null },
        work.title,
        work.original && h("small", " ← ", work.original),
      ),
      button(tr("Originál…", "Original…"), () => this.askOriginal(position), ".link", {
        "data-focus": `original${position}`,
      }),
      button(tr("Autorita…", "Authority…"), () => this.#find(position), ".link", {
        "data-focus": `find${position}`,
      }),
      work.treatment === "whole"
        ? h("span.whole", tr("celý zdroj (130/240)", "whole resource (130/240)"))
        : this.#choice(work.treatment, [position], work.title),
    );
  }

  #choice(current, positions, label) {
    const options = treatments().map(([treatment, name, title]) =>
      button(name, () => this.#bench.tryAct({ kind: "treat", treatment, positions }), "", {
        title,
        "aria-pressed": String(treatment === current),
        "data-focus": `${treatment}${positions}`,
      }),
    );
    return h("span.segments", { role: "group", "aria-label": label }, options);
  }

  askOriginal(position) {
    const { title, original } = this.#works[position];
    askOriginal([[position, title]], original, (work, text, language) =>
      this.#bench.act({ kind: "original", positions: [work], text, language }),
    );
  }

  askContents() {
    const listed = this.#works.filter((work) => work.treatment !== "whole").map((work) => work.title);
    askContents(listed, (text) => this.#bench.act({ kind: "contents", text }));
  }

  #find(position) {
    const work = this.#works[position];
    const problem = h("div", { role: "alert" });
    const choose = ({ id }) =>
      this.#bench.act({ kind: "choose", positions: [position], text: id }).then(
        () => element.close(),
        (error) => fill(problem, note(messageOf(error), "error")),
      );
    const search = authoritySearch(
      (found) =>
        found.kind.endsWith("title") && button(tr("Zvolit", "Choose"), () => choose(found), ".small.primary"),
    );
    const element = dialog(
      tr(`Autorita pro dílo ${work.title}`, `An authority for ${work.title}`),
      [problem, search.element],
      ".wide.tall",
    );
    search.find(work.original ?? work.title);
  }
}
