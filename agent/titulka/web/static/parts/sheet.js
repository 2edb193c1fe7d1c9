// A record with its proposals among the fields, each to accept, edit or reject.

import { answerBox, choiceList, openEditor, searchLinks } from "./answering.js";
import { copyFields } from "./copying.js";
import { button, fill, h, note, outsideLink } from "./dom.js";
import { tr } from "./language.js";
import { candidate, field, finding, subfields } from "./marc.js";
import { ruleLink } from "./rule.js";

const ALL_FIELDS_KEY = "titulka.allFields";
// A full record would push its proposals off a laptop's screen, so it opens with these alone.
const ABOUT_TITLES = /^(001|041|1..|24.|26[04]|500|505|546|7..)/;
const SHORT_RECORD = 14;
const LOW_WINDOW = 700;
const EDITABLE = /^(041|1[013]\d|24[056]|50[05]|7[0134]\d|765|787)/;
const SIGNS = { kept: "", added: "+", proposed: "+", dropped: "+", removed: "−", going: "−" };

const isAside = (row) => !row.item && !ABOUT_TITLES.test(row.line) && !row.findings.length;

export const openRows = (sheet) => sheet.rows.filter((row) => row.state === "open");

const isYesOrNo = ({ item }) => item.proposal && !item.asks_for && !item.choices.length;

export class Sheet {
  #rows = [];
  #selected = null;
  #host;
  element = h("div.sheet");

  /**
   * `host.act(action)` throws what is wrong and `host.tryAct(action)` shows it; `host.alike(row)`
   * decides on all like it; `host.underneath()` links below the record; `host.pages` shows the evidence.
   */
  constructor(host) {
    this.#host = host;
  }

  /** `fresh`: another record, so the first open item is selected. */
  show(sheet, fresh = false) {
    const hadFocus = this.element.contains(document.activeElement);
    this.#rows = sheet.rows.filter((row) => row.item);
    const folds = sheet.rows.length > SHORT_RECORD || innerHeight < LOW_WINDOW;
    fill(
      this.element,
      sheet.notices.map((text) => note(text)),
      sheet.rows.map((row) => (row.item ? this.#item(row) : this.#plain(row, folds))),
      sheet.findings.length && h("div.loose", this.#findings(sheet.findings)),
      h(
        "div.under-sheet",
        folds && this.#foldSwitch(sheet.rows.filter(isAside).length),
        button(
          tr("Přidat pole…", "Add a field…"),
          (event) => this.#write(event.currentTarget.parentNode, "", null),
          ".link",
        ),
        this.#host.underneath(),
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

  get selectedWork() {
    return this.#rows.find((row) => row === this.#selected)?.item.work;
  }

  /** A question without ready choices can only be typed to, so its box takes the focus. */
  focus() {
    this.#select(this.#selected, { focus: true, reveal: true });
    const { item } = this.#selected ?? {};
    if (item && !item.proposal && !item.choices.length) this.focusAnswer();
  }

  /** Gives false if the selected item has no box, or one that does not ask for `kind`. */
  focusAnswer(kind) {
    const box = this.#selected?.element.querySelector(".answer :is(input, textarea)");
    if (!box || (kind && kind !== this.#selected.item.asks_for)) return false;
    box.focus();
    return true;
  }

  /** Selects the next item that awaits a decision, if any does. */
  advance() {
    const from = this.#rows.indexOf(this.#selected);
    this.#selected =
      [...this.#rows.slice(from), ...this.#rows].find((row) => row.state === "open") ?? this.#selected;
    this.focus();
  }

  /** Each is called in its turn, so it acts on what is selected by then. */
  keys = {
    j: () => this.#move(1),
    k: () => this.#move(-1),
    a: () => this.focusAnswer() || this.#decide(this.#selected, "accept"),
    r: () => this.#decide(this.#selected, "reject"),
    u: () => this.#decide(this.#selected, "reopen"),
    e: () => this.focusAnswer() || this.#edit(this.#selected),
    f: () => this.#selected?.item.lines.length && copyFields(this.#selected.item.lines),
    s: () => this.#selected?.state === "open" && this.#host.alike?.(this.#selected),
    A: () => this.acceptAll(),
    ...Object.fromEntries([..."123456789"].map((key) => [key, () => this.#pick(this.#selected, Number(key))])),
  };

  /** Only what yes or no answers. */
  acceptAll() {
    const rows = this.#rows.filter((row) => row.state === "open" && isYesOrNo(row));
    return rows.length && this.#host.tryAct({ kind: "accept", positions: rows.map((row) => row.position) });
  }

  #edit(row) {
    if (!row) return;
    this.element.querySelector(".editor")?.remove();
    this.#select(row);
    openEditor(
      row.element.querySelector(".item-head"),
      row.item.decision?.field ?? row.item.proposal?.field ?? "",
      (text) => this.#host.act({ kind: "edit", positions: [row.position], text }),
      () => row.element.focus(),
    );
  }

  /** A field of her own, or in the place of one that no proposal is about. */
  #write(place, value, replaces) {
    this.element.querySelector(".editor")?.remove();
    const save = (text) => this.#host.act({ kind: "write", text, replaces });
    openEditor(place, value, save, () => this.#selected?.element.focus());
  }

  #plain({ line, findings }, folds) {
    const tool = (label, action) => button(label, action, ".link", { "aria-label": `${label} ${line.slice(0, 3)}` });
    const element = h(
      folds && isAside({ line, findings }) ? "div.plain.aside" : "div.plain",
      field(line),
      /^(?!00)\d{3} \S\S \$/.test(line) &&
        h(
          "span.row-tools",
          (EDITABLE.test(line) || findings.length) && tool(tr("Upravit", "Edit"), () => this.#write(element, line, line)),
          tool(tr("Kopírovat", "Copy"), () => copyFields([line])),
        ),
      this.#findings(findings),
    );
    return element;
  }

  /** `old`: the draft's field that a proposal would replace. */
  #findings(findings, old) {
    return findings.map((each) => {
      const isOld = each.field && each.field === old;
      const tag = isOld ? tr(`v dosavadním ${each.tag}`, `in the present ${each.tag}`) : each.tag;
      const element = finding({ ...each, tag });
      const fix = () => this.#host.tryAct({ kind: "fix", finding: each });
      if (each.fixable) element.append(" ", button(tr("Opravit", "Fix"), fix, ".small.fix"));
      return element;
    });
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

  #decide(row, kind) {
    if (!row) return;
    const isMoot =
      kind === "accept"
        ? !row.item.proposal || row.state === "withdrawn"
        : kind === "reopen" && !row.item.decision;
    if (!isMoot) return this.#host.tryAct({ kind, positions: [row.position] });
  }

  #pick(row, number) {
    if (row?.item.choices[number - 1]) return this.#host.tryAct({ kind: "pick", positions: [row.position], number });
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
    const { proposal, question, note: why, choices, links, asks_for } = row.item;
    const isOpen = row.state === "open";
    const act = (action) => this.#host.act(action);
    row.element = h(
      `div.item.${row.state}`,
      { tabindex: 0, role: "group", "aria-label": `${proposal?.field ?? question} (${row.state_name})` },
      h(
        "div.item-head",
        h(
          "div.lines",
          !proposal && h("p.question", question),
          row.changes.map(([kind, line]) => h(`div.change.${kind}`, h("span.sign", SIGNS[kind]), field(line))),
        ),
        h(`span.badge.${row.state}`, row.state_name),
      ),
      proposal && isOpen && question && h("p.question", question),
      why && h("p.why", why),
      choiceList(row, (number) => this.#pick(row, number)),
      isOpen && !choices.length && proposal?.candidates.map((each) => candidate(each)),
      isOpen && asks_for && answerBox(row, act, () => row.element.focus()),
      isOpen && searchLinks(links),
      this.#findings(row.findings, proposal?.replaces),
      row.state === "edit" &&
        !row.findings.length &&
        h("p.finding.clean", tr("Kontrola v poli nic nenašla.", "The checker finds nothing in the field.")),
      h("div.buttons.start", this.#buttons(row)),
      proposal && h("div.grounds", grounds(proposal, row.witnesses)),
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
    const { proposal, decision, lines, asks_for, choices, is_own } = row.item;
    const isOpen = row.state === "open";
    const keyed = (label, key, action, kind = "") =>
      button([label, h("kbd", { "aria-hidden": "true" }, key)], action, `.small${kind}`, {
        "aria-keyshortcuts": key,
      });
    const verdict = (label, key, value, kind) =>
      row.state !== value && keyed(label, key, () => this.#decide(row, value), kind);
    const canAccept = isOpen ? isYesOrNo(row) : proposal && row.state === "reject";
    const no = isOpen && asks_for ? tr("Nechat beze změny", "Leave unchanged") : tr("Zamítnout", "Reject");
    return [
      canAccept && verdict(tr("Přijmout", "Accept"), "A", "accept", isOpen ? ".primary" : ""),
      !(isOpen && asks_for) && keyed(tr("Upravit", "Edit"), "E", () => this.#edit(row)),
      !is_own &&
        row.state !== "withdrawn" &&
        verdict(isOpen && choices.length && !asks_for ? tr("Žádná z možností", "None of these") : no, "R", "reject"),
      decision && verdict(tr("Zrušit rozhodnutí", "Withdraw"), "U", "reopen"),
      lines.length && keyed(tr("Kopírovat", "Copy"), "F", () => copyFields(lines)),
      isOpen &&
        this.#host.alike &&
        keyed(tr("Všechny stejné…", "All like it…"), "S", () => this.#host.alike(row)),
      isOpen && asks_for && h("small.escape", tr("Ke klávesovým zkratkám: Esc", "For the shortcuts, press Esc")),
    ];
  }
}

function grounds({ reason, evidence, rules }, witnesses) {
  const where = (each) =>
    ({
      page: tr(`${each.page}, ř. ${each.line}`, `${each.page}, line ${each.line}`),
      draft: tr(`pole ${each.tag}`, `field ${each.tag}`),
      authority: outsideLink(each.url, tr("autorita ↗", "authority ↗")),
      precedent: outsideLink(each.url, tr(`záznam ${each.id}`, `record ${each.id}`)),
      wikidata: outsideLink(each.url, "Wikidata ↗"),
      model: "model",
      cataloguer: tr("katalogizátor", "cataloguer"),
    })[each.source];
  return [
    h("p", reason),
    h(
      "dl",
      witnesses && [h("dt", tr("opora", "rests on")), h("dd", witnesses)],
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
