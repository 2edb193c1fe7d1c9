// A record with its proposals among the fields, each to accept, edit or reject.

import { button, fill, form, h, note, outsideLink } from "./dom.js";
import { attempt, messageOf, toast } from "./feedback.js";
import { tr } from "./language.js";
import { candidate, field, finding, subfields, verdictName } from "./marc.js";
import { ruleLink } from "./rule.js";
import { post } from "./server.js";

const ALL_FIELDS_KEY = "titulka.allFields";
// A full record would push its proposals off a laptop's screen, so it opens with these alone.
const ABOUT_TITLES = /^(001|041|1..|24.|26[04]|500|505|546|7..)/;
const SHORT_RECORD = 14;

const isAside = (row) => !row.item && !ABOUT_TITLES.test(row.line) && !row.findings.length;

export const openRows = (sheet) => sheet.rows.filter((row) => row.state === "open");

/** Saves the record at this address as an eval case. */
export const saveCase = (path) =>
  attempt(async () => toast(tr("Případ uložen: ", "Case saved: ") + (await post(`${path}/case`)).path));

export class Sheet {
  #rows = [];
  #selected = null;
  #host;
  element = h("div.sheet");

  /**
   * `host.decide(rows, verdict)` stores a verdict, or withdraws it for null; `host.edit(row, text)`
   * throws what is wrong; `host.choose(row, candidate)`; `host.answers(row)` gives further buttons;
   * `host.underneath()` links below the record; `host.pages` shows the evidence.
   * `host.closesQuestions`: a bare question takes a decision too.
   */
  constructor(host) {
    this.#host = host;
  }

  /** `fresh`: another record, so the first open item is selected. */
  show(sheet, fresh = false) {
    const hadFocus = this.element.contains(document.activeElement);
    this.#rows = sheet.rows.filter((row) => row.item);
    const folds = sheet.rows.length > SHORT_RECORD;
    const plain = (row) =>
      h(folds && isAside(row) ? "div.plain.aside" : "div.plain", field(row.line), row.findings.map(finding));
    fill(
      this.element,
      sheet.notices.map((text) => note(text)),
      sheet.rows.map((row) => (row.item ? this.#item(row) : plain(row))),
      sheet.findings.length && h("div.loose", sheet.findings.map(finding)),
      h(
        "div.under-sheet",
        folds && this.#foldSwitch(sheet.rows.filter(isAside).length),
        this.#host.underneath?.(),
      ),
    );
    this.#host.pages.show(sheet);
    const kept = !fresh && this.#rows.find((row) => row.item.key === this.#selected?.item.key);
    const headings = this.#rows.filter((row) => row.item.proposal?.tag !== "041");
    this.#select(kept || openRows(sheet)[0] || headings[0] || this.#rows[0], {
      focus: hadFocus,
      reveal: fresh,
    });
  }

  focus() {
    this.#select(this.#selected, { focus: true, reveal: true });
  }

  /** Selects the next item that awaits a decision, if any does. */
  advance() {
    const from = this.#rows.indexOf(this.#selected);
    const next = [...this.#rows.slice(from), ...this.#rows].find((row) => row.state === "open");
    this.#select(next ?? this.#selected, { focus: true, reveal: true });
  }

  /** Each is called in its turn, so it acts on what is selected by then. */
  keys = {
    j: () => this.#move(1),
    k: () => this.#move(-1),
    a: () => this.#decide(this.#selected, "accept"),
    r: () => this.#decide(this.#selected, "reject"),
    u: () => this.#decide(this.#selected, null),
    e: () => this.edit(this.#selected),
    o: () => this.#selected?.element.querySelector("button.original")?.click(),
    A: () => this.acceptAll(),
  };

  acceptAll() {
    const rows = this.#rows.filter((row) => row.state === "open" && row.item.proposal);
    return rows.length && this.#host.decide(rows, "accept");
  }

  edit(row, text) {
    if (!row || !this.#takesDecision(row)) return;
    const value = text ?? row.item.decision?.field ?? row.item.proposal?.field ?? "";
    const input = h("textarea.marc", {
      value,
      rows: Math.max(2, value.split("\n").length + Math.floor(value.length / 70)),
      spellcheck: "false",
      placeholder: tr("240 10 $a Název originálu. $l Česky", "240 10 $a Original title. $l Česky"),
      "aria-label": tr("Pole MARC", "MARC field"),
    });
    const problem = h("div", { role: "alert" });
    const cancel = () => {
      editor.remove();
      row.element.focus();
    };
    const save = () =>
      this.#host.edit(row, input.value).catch((error) => fill(problem, note(messageOf(error), "error")));
    const editor = form(
      ".editor",
      save,
      input,
      problem,
      h(
        "div.buttons",
        h("small", tr("Enter uloží a zkontroluje, Esc zruší.", "Enter saves and checks, Esc cancels.")),
        button(tr("Zrušit", "Cancel"), cancel, ".small"),
        h("button.small.primary", tr("Uložit", "Save")),
      ),
    );
    input.addEventListener("keydown", (event) => {
      if (event.key === "Escape") cancel();
      if (event.key === "Enter" && !event.shiftKey && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        save();
      }
    });
    this.element.querySelector(".editor")?.remove();
    this.#select(row);
    row.element.querySelector(".item-head").after(editor);
    input.focus();
    input.setSelectionRange(value.length, value.length);
  }

  #foldSwitch(count) {
    const set = (shown) => {
      this.element.classList.toggle("folded", !shown);
      localStorage.setItem(ALL_FIELDS_KEY, shown ? "shown" : "");
      fill(
        link,
        shown
          ? tr("Skrýt pole nesouvisející s názvy", "Hide the fields unrelated to titles")
          : tr(`Zobrazit ostatní pole (${count})`, `Show the other fields (${count})`),
      );
    };
    const link = button("", () => set(this.element.classList.contains("folded")), ".link");
    set(Boolean(localStorage.getItem(ALL_FIELDS_KEY)));
    return count && link;
  }

  #takesDecision(row) {
    return Boolean(row.item.proposal || this.#host.closesQuestions);
  }

  #decide(row, verdict) {
    if (!row || !this.#takesDecision(row)) return;
    const isMoot = verdict === "accept" ? !row.item.proposal : !verdict && !row.item.decision;
    if (!isMoot) return this.#host.decide([row], verdict);
  }

  #move(step) {
    const row = this.#rows[this.#rows.indexOf(this.#selected) + step];
    this.#select(row ?? this.#selected, { focus: true, reveal: true });
  }

  #select(row, { focus, reveal } = {}) {
    this.#selected = row;
    for (const each of this.#rows) each.element.classList.toggle("selected", each === row);
    if (!row) return;
    this.#host.pages.point(row.marks);
    if (focus) row.element.focus({ preventScroll: true });
    if (reveal) row.element.scrollIntoView({ block: "nearest" });
  }

  #item(row) {
    const { proposal, question } = row.item;
    const choose = (each) =>
      each.source === "authority" &&
      button(tr("Zvolit", "Choose"), () => this.#host.choose(row, each), ".small");
    const isOpen = row.state === "open";
    const state = !proposal && row.state === "reject" ? tr("uzavřeno", "closed") : verdictName(row.state);
    row.element = h(
      `div.item.${row.state}`,
      { tabindex: 0, role: "group", "aria-label": `${proposal?.field ?? question} (${state})` },
      h("div.item-head", h("div.lines", changedLines(row)), h(`span.badge.${row.state}`, state)),
      proposal && isOpen && question && h("p.question", question),
      isOpen && proposal?.candidates.map((each) => candidate(each, choose(each))),
      row.findings.map((each) =>
        finding(
          each.field && each.field === proposal?.replaces
            ? { ...each, tag: tr(`v dosavadním ${each.tag}`, `in the present ${each.tag}`) }
            : each,
        ),
      ),
      row.state === "edit" &&
        !row.findings.length &&
        h("p.finding.clean", tr("Kontrola v poli nic nenašla.", "The checker finds nothing in the field.")),
      proposal && h("div.grounds", grounds(proposal)),
      h("div.buttons.start", this.#takesDecision(row) && this.#buttons(row), this.#host.answers(row)),
    );
    // Selecting on a mouse's focus would move the button from under the pointer before the click.
    row.element.addEventListener(
      "focusin",
      (event) => event.target.matches(":focus-visible") && this.#selected !== row && this.#select(row),
    );
    row.element.addEventListener("click", () => this.#selected !== row && this.#select(row));
    row.element.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step && event.target === row.element) {
        event.preventDefault();
        this.#move(step);
      }
    });
    return row.element;
  }

  #buttons(row) {
    const { proposal, decision } = row.item;
    const keyed = (label, key, action, kind = "") =>
      button([label, h("kbd", { "aria-hidden": "true" }, key)], action, `.small${kind}`, {
        "aria-keyshortcuts": key,
      });
    const verdict = (label, key, value, kind) =>
      row.state !== value && keyed(label, key, () => this.#decide(row, value), kind);
    return [
      proposal &&
        row.state !== "confirmed" &&
        verdict(tr("Přijmout", "Accept"), "A", "accept", row.state === "open" ? ".primary" : ""),
      keyed(proposal ? tr("Upravit", "Edit") : tr("Zapsat pole", "Write a field"), "E", () => this.edit(row)),
      verdict(
        proposal ? tr("Zamítnout", "Reject") : tr("Nechat beze změny", "Leave unchanged"),
        "R",
        "reject",
      ),
      decision && verdict(tr("Zrušit rozhodnutí", "Withdraw"), "U", null),
    ];
  }
}

function changedLines({ item: { proposal, question, decision }, state }) {
  const line = (sign, text, kind) => h(`div.change.${kind}`, h("span.sign", sign), field(text));
  const gone = proposal?.action === "remove" ? proposal.field : proposal?.replaces;
  const written =
    decision?.field?.split("\n") ?? (proposal && proposal.action !== "remove" ? [proposal.field] : []);
  return [
    !proposal && h("p.question", question),
    gone && (state === "reject" ? line("", gone, "kept") : line("−", gone, "gone")),
    written.map((text) => line("+", text, state === "reject" ? "gone" : "new")),
  ];
}

function grounds({ reason, evidence, rules }) {
  const where = (each) =>
    ({
      page: tr(`${each.page}, ř. ${each.line}`, `${each.page}, line ${each.line}`),
      draft: tr(`pole ${each.tag}`, `field ${each.tag}`),
      authority: outsideLink(each.url, tr("autorita ↗", "authority ↗")),
      precedent: tr(`záznam ${each.id}`, `record ${each.id}`),
      model: "model",
      cataloguer: tr("katalogizátor", "cataloguer"),
    })[each.source];
  return [
    h("p", reason),
    h(
      "dl",
      evidence.map((each) => [
        h("dt", where(each)),
        h("dd", each.source === "page" ? h("mark", each.quote) : subfields(each.quote)),
      ]),
      rules.length && [
        h("dt", tr("pravidla", "rules")),
        h(
          "dd",
          rules.map((code, n) => [n && " · ", ruleLink(code)]),
        ),
      ],
    ),
  ];
}
