// Drafting a periodical's title authority record from a form.

import { authorityDraft } from "../parts/authority.js";
import { button, empty, fill, form, h, labelled, note, paneHead, select, spacer } from "../parts/dom.js";
import { ask, attempt, messageOf } from "../parts/feedback.js";
import { tr } from "../parts/language.js";
import { post, status } from "../parts/server.js";
import { live } from "./readiness.js";

const KEY = "titulka.periodical";

// Each kind of control gives its element, and reads and writes its fact.
function text(attributes = {}) {
  const element = h("input", attributes);
  return {
    element,
    read: () => element.value.trim() || undefined,
    write: (value) => (element.value = value ?? ""),
  };
}

const year = () => text({ type: "number", min: 1500, max: 2999 });

function list() {
  const element = h("textarea.growing", { rows: 1 });
  const read = () => element.value.split("\n").filter((line) => line.trim());
  return { element, read, write: (values) => (element.value = (values ?? []).join("\n")) };
}

function choice(options) {
  const element = select(options);
  const write = (value) => {
    // A record or a model may name a frequency that the list lacks.
    if (value && ![...element.options].some((each) => each.value === value))
      element.append(h("option", { value }, value));
    element.value = value ?? "";
  };
  return { element, read: () => element.value || undefined, write };
}

/** Rows of controls; `controls()` gives `[key, label, control]` for one row, the main one last. */
function table(addLabel, controls) {
  const body = h("div.stack");
  const rows = new Map();
  function add(given = {}) {
    const cells = controls();
    const remove = button("×", () => rows.delete(row) && row.remove(), ".quiet", {
      "aria-label": tr("Odebrat řádek", "Remove the row"),
    });
    const row = h(
      "div.entry",
      cells.map(([, , control]) => control.element),
      remove,
    );
    for (const [key, label, control] of cells) {
      control.element.setAttribute("aria-label", label);
      control.element.setAttribute("placeholder", label);
      if (given[key]) control.write(given[key]);
    }
    rows.set(row, () => {
      const values = Object.fromEntries(cells.map(([key, , control]) => [key, control.read()]));
      const untouched = cells.every(([key]) => values[key] === given[key]);
      return cells.at(-1)[2].read() && (untouched ? given : values);
    });
    body.append(row);
    return row;
  }
  const write = (values) => {
    rows.clear();
    fill(body);
    for (const value of values ?? []) add(value);
  };
  const element = h(
    "div.whole-row.stack",
    body,
    button(addLabel, () => add().firstChild.focus(), ".link"),
  );
  return { element, read: () => [...rows.values()].map((read) => read()).filter(Boolean), write };
}

const agents = () =>
  table(tr("+ Přidat osobu nebo korporaci (500, 510)", "+ Add a person or a body (500, 510)"), () => [
    [
      "kind",
      tr("Druh", "Kind"),
      choice({ person: tr("osoba", "person"), corporate: tr("korporace", "body") }),
    ],
    [
      "role",
      "Role",
      choice({
        "editor-in-chief": tr("šéfredaktor", "editor-in-chief"),
        editor: tr("redaktor", "editor"),
        publisher: tr("nakladatel", "publisher"),
        issuer: tr("vydavatel", "issuer"),
        founder: tr("zakladatel", "founder"),
      }),
    ],
    ["name", tr("Jméno nebo číslo autority", "Name or authority id"), text()],
  ]);

const links = () =>
  table(tr("+ Přidat webovou stránku (670, 856)", "+ Add a web page (670, 856)"), () => [
    ["site", tr("Název webu", "The site's name"), text()],
    ["label", tr("Text odkazu", "Link text"), text()],
    ["url", tr("Adresa", "Address"), text({ type: "url" })],
  ]);

const groups = () => [
  [
    tr("Záhlaví", "Heading"),
    true,
    [
      ["title", tr("Název", "Title"), "130", text({ required: true })],
      [
        "form",
        tr("Forma", "Form"),
        "",
        choice({
          "": "",
          časopis: tr("časopis", "magazine (časopis)"),
          noviny: tr("noviny", "newspaper (noviny)"),
        }),
      ],
      ["qualifiers", tr("Další doplňky", "Further qualifiers"), tr("rok, místo", "year, place"), list()],
      ["variants", tr("Variantní názvy", "Variant titles"), "430", list()],
    ],
  ],
  [
    tr("Popis", "Description"),
    true,
    [
      ["started", tr("Rok vzniku", "Year begun"), "046", year()],
      ["ended", tr("Rok zániku", "Year ceased"), "046", year()],
      ["places", tr("Země", "Country"), "370", list()],
      ["topics", tr("Témata", "Subjects"), "372", list()],
      [
        "frequency",
        tr("Periodicita", "Frequency"),
        "380",
        choice({
          "": "",
          "deníky (periodika)": tr("deník", "daily"),
          týdeníky: tr("týdeník", "weekly"),
          čtrnáctideníky: tr("čtrnáctideník", "fortnightly"),
          měsíčníky: tr("měsíčník", "monthly"),
          čtvrtletníky: tr("čtvrtletník", "quarterly"),
        }),
      ],
      ["genres", tr("Žánry", "Genres"), "380", list()],
    ],
  ],
  [
    tr("Vazby a zdroje", "Relations and sources"),
    true,
    [
      ["related", tr("Předchůdci a nástupci", "Predecessors and successors"), "530", list()],
      ["sources", tr("Zdroje", "Sources"), "670", list()],
      ["agents", null, "", agents()],
      ["links", null, "", links()],
    ],
  ],
  [
    tr("Části, přílohy a další údaje", "Parts, supplements and other facts"),
    false,
    [
      ["part_number", tr("Číslo části", "Number of the part"), "130 $n", text()],
      ["part_name", tr("Název části", "Name of the part"), "130 $p", text()],
      ["supplement_of", tr("Je přílohou periodika", "A supplement to"), "", text()],
      [
        "language",
        tr("Jazyk názvu", "Language of the title"),
        tr("kód, např. ger", "a code, as ger"),
        text(),
      ],
      ["started_by", tr("Vznik dokončen roku", "Founding complete in"), "046 $l", year()],
      ["affiliations", tr("Spojené instituce", "Connected institutions"), "373", list()],
      ["characteristics", tr("Další rozlišující znaky", "Other characteristics"), "381", list()],
    ],
  ],
  [
    tr("Poznámky", "Notes"),
    false,
    [
      ["summary", tr("Popis pro veřejnost", "Description for the public"), "678", text()],
      ["internal_notes", tr("Interní poznámky", "Internal notes"), "667", list()],
      ["usage_notes", tr("Užití záhlaví", "Use of the heading"), "680", list()],
      ["confusable", tr("Nezaměňovat s", "Not to be confused with"), "680", list()],
      ["changes", tr("Změny záznamu", "Changes to the record"), "688", list()],
    ],
  ],
];

export class Periodical {
  #groups = groups();
  #facts = this.#groups.flatMap(([, , facts]) => facts);
  #questions = [];
  #result = h("div.pane-body.padded", { "aria-live": "polite" });
  #form = form(
    ".pane",
    () => this.#draft(),
    h(
      "header.pane-head",
      h("h1", tr("Autorita periodika", "A periodical's authority")),
      spacer(),
      button(
        tr("Ze záznamu seriálu…", "From a serial's record…"),
        () => this.#askText("from-record"),
        ".small",
      ),
      live(
        h("span"),
        () =>
          status.model &&
          button(tr("Z popisu…", "From a description…"), () => this.#askText("from-description"), ".small"),
      ),
      button(tr("Ukázka", "Example"), () => attempt(() => this.#fillFrom("example")), ".small"),
    ),
    h(
      "div.pane-body.padded.stack",
      this.#groups.map(([title, open, facts]) =>
        h(
          "details",
          { open },
          h("summary", title),
          h(
            "div.columns",
            facts.map(([, label, hint, { element }]) => (label ? labelled(label, element, hint) : element)),
          ),
        ),
      ),
    ),
    h(
      "footer.pane-foot",
      h("small", tr("Více hodnot pište každou na řádek.", "Put several values one on a line.")),
      spacer(),
      button(tr("Vyprázdnit", "Clear"), () => this.#write({})),
      h("button.primary", tr("Navrhnout záznam", "Draft the record")),
    ),
  );
  element = h(
    "div.periodical",
    this.#form,
    h("section.pane", paneHead(tr("Návrh autoritního záznamu", "The draft authority record")), this.#result),
  );

  constructor() {
    this.#write(JSON.parse(sessionStorage.getItem(KEY) ?? "{}"));
    this.#form.addEventListener("change", () => this.#keep());
  }

  enter() {}

  #read() {
    return Object.fromEntries(this.#facts.map(([key, , , control]) => [key, control.read()]));
  }

  #keep() {
    sessionStorage.setItem(KEY, JSON.stringify(this.#read()));
  }

  #write(facts, questions = []) {
    for (const [key, , , control] of this.#facts) control.write(facts[key]);
    this.#questions = questions;
    this.#keep();
    fill(
      this.#result,
      empty(
        tr("Zatím žádný návrh", "No draft yet"),
        h(
          "p",
          tr(
            "Stačí název a forma. Titulka nejprve ověří, zda záznam už neexistuje, a osobám i korporacím doplní čísla autorit.",
            "The title and the form are enough. Titulka first looks for an existing record, and adds the ids of persons and bodies.",
          ),
        ),
      ),
    );
  }

  async #draft() {
    this.#keep();
    const shown = await post("ui/periodical", this.#read()).then(
      (draft) => authorityDraft(draft, this.#questions),
      (error) => [note(messageOf(error), "error"), this.#questions.map((each) => note(each, "warning"))],
    );
    const caution =
      !status.authorities.imported &&
      h(
        "small",
        tr(
          "Zda záznam existuje, se ověřilo jen v malém vestavěném vzorku autorit.",
          "Only the small built-in sample of authorities was searched for an existing record.",
        ),
      );
    fill(this.#result, h("div.stack", caution, shown));
  }

  async #fillFrom(route, body) {
    const { facts, questions } = await post(`ui/periodical/${route}`, body);
    this.#write(facts, questions);
    await this.#draft();
  }

  #askText(route) {
    const isRecord = route === "from-record";
    const input = h(isRecord ? "textarea.marc" : "textarea", { rows: 12, required: true });
    const label = isRecord
      ? tr("Bibliografický záznam seriálu", "The serial's bibliographic record")
      : tr("Co o periodiku víte", "What you know of the periodical");
    ask(
      tr("Vyplnit formulář", "Fill in the form"),
      labelled(label, input),
      tr("Vyplnit", "Fill in"),
      () => this.#fillFrom(route, { text: input.value }),
      ".wide",
    );
  }
}
