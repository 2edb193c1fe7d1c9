// The rulebook: a searchable list, and the chosen rule.

import { empty, fill, h, select } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { counted, lang, tr } from "../parts/language.js";
import { severityName } from "../parts/marc.js";
import { ruleBody, rules, severityBadge } from "../parts/rule.js";
import { get } from "../parts/server.js";

const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

const sortKey = ({ tags, name }) => `${tags[0] ?? ""} ${name}`;

export class Rules {
  #rules = [];
  #code;
  #query = h("input", {
    type: "search",
    maxlength: 500,
    placeholder: tr("Slovo, číslo pole nebo otázka", "A word, a tag or a question"),
    "aria-label": tr("Hledat v pravidlech", "Search the rules"),
    oninput: () => attempt(() => this.#filter()),
  });
  #level = select(
    {
      all: tr("všechna", "all"),
      ...Object.fromEntries(
        ["error", "warning", "info", "guidance"].map((each) => [each, severityName(each)]),
      ),
    },
    { "aria-label": tr("Závažnost", "Severity"), onchange: () => attempt(() => this.#filter()) },
  );
  #list = h("nav.pane-body.rule-list", { "aria-label": tr("Pravidla", "Rules") });
  #count = h("footer.pane-foot.soft", { role: "status" });
  #detail = h("article.scrolls", { tabindex: 0 });
  element = h(
    "div.rulebook",
    h("section.pane", h("header.pane-head.search", this.#query, this.#level), this.#list, this.#count),
    this.#detail,
  );
  keys = { "/": () => this.#query.focus(), j: () => this.#step(1), k: () => this.#step(-1) };

  constructor() {
    this.element.firstChild.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step || event.target === this.#level) return;
      event.preventDefault();
      this.#step(step);
    });
  }

  async enter(code) {
    if (!this.#rules.length) {
      this.#rules = [...rules.values()].sort(
        (a, b) => Boolean(a.severity) - Boolean(b.severity) || sortKey(a).localeCompare(sortKey(b), lang),
      );
      await this.#filter();
    }
    if (code) this.#show(code);
  }

  async #filter() {
    const q = this.#query.value.trim();
    const ranked = q.length > 2 ? await get("ui/rule-search", { q }) : [];
    if (q !== this.#query.value.trim()) return;
    const words = fold(q).split(/\s+/);
    const holds = (rule) =>
      words.every((word) => fold([rule.code, rule.name, rule.text, ...rule.tags].join(" ")).includes(word));
    const best = ranked.map((code) => rules.get(code));
    const found = [...new Set([...best, ...this.#rules.filter(holds)])].filter((rule) =>
      ["all", rule.severity ?? "guidance"].includes(this.#level.value),
    );
    fill(
      this.#list,
      found.map((rule) =>
        h(
          "a",
          { href: `#/rules/${rule.code}`, "data-code": rule.code },
          h("span.grow", rule.name),
          h("small", rule.tags.slice(0, 2).join(", ")),
          severityBadge(rule),
        ),
      ),
    );
    fill(this.#count, counted(found.length, ["pravidlo", "pravidla", "pravidel"], ["rule", "rules"]));
    this.#show(found[0]?.code);
  }

  #step(step) {
    const links = [...this.#list.children];
    const next = links[links.findIndex((link) => link.dataset.code === this.#code) + step];
    if (!next) return;
    this.#show(next.dataset.code);
    history.replaceState(null, "", next.hash);
    if (this.#list.contains(document.activeElement)) next.focus();
  }

  #show(code) {
    this.#code = code;
    for (const link of this.#list.children) {
      const chosen = link.dataset.code === code;
      link.setAttribute("aria-current", String(chosen));
      link.tabIndex = chosen ? 0 : -1;
      if (chosen) link.scrollIntoView({ block: "nearest" });
    }
    const rule = rules.get(code);
    const silent = tr(
      "Zkuste jiná slova. Je také možné, že o tom metodiky NK ČR mlčí.",
      "Try other words. NK ČR's guidelines may also be silent on it.",
    );
    fill(
      this.#detail,
      rule
        ? h(
            "div.page",
            h(
              "div.card.padded.stack",
              h("h1", rule.name),
              ruleBody(rule),
              rule.tags.length && h("p.soft", tr("Pole: ", "Fields: "), rule.tags.join(", ")),
            ),
          )
        : empty(tr("Žádné takové pravidlo", "No such rule"), h("p", silent)),
    );
  }
}
