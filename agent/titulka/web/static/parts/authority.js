// Authority records: searching for them, and a drafted one with its questions.

import { button, empty, fill, form, h, note, outsideLink, spacer } from "./dom.js";
import { attempt, copy, messageOf } from "./feedback.js";
import { countRecords, tr } from "./language.js";
import { candidate, field, fields, finding, formatSelect, subfields } from "./marc.js";
import { download, get, request } from "./server.js";

const LIMIT = 50;
const TYPING_MS = 200;

/** A search box over its results; `action(authority)` gives the button beside each. */
export function authoritySearch(action, start = null) {
  const input = h("input", {
    type: "search",
    maxlength: 500,
    placeholder: tr("Jméno, název nebo číslo autority", "Name, title or authority id"),
    "aria-label": tr("Hledat v autoritách", "Search the authorities"),
  });
  const results = h("div.results", { "aria-live": "polite" }, start);
  let timer;
  // A live source is asked for what she has finished typing, not for every letter.
  async function search(live = true) {
    clearTimeout(timer);
    const q = input.value.trim();
    const shown = q
      ? await get("api/lookup", { q, limit: LIMIT, live }).then(
          (found) => listed(found, action),
          (error) => note(messageOf(error), "error"),
        )
      : start;
    if (q === input.value.trim()) fill(results, shown);
  }
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => search(false), TYPING_MS);
  });
  const element = h(
    "div.stack",
    form(".search", search, input, h("button.primary", tr("Hledat", "Search"))),
    results,
  );
  const find = (text) => {
    input.value = text;
    return search();
  };
  return { element, input, find };
}

function listed({ authorities, sample, search_url }, action) {
  const caution =
    sample &&
    note(
      tr(
        "Hledá se jen v malém vestavěném vzorku; co tu chybí, může v národních autoritách být.",
        "Only the small built-in sample is searched; what is missing here may be in the national file.",
      ),
      "warning",
    );
  if (!authorities.length) {
    const advice = tr("Zkuste méně slov nebo název originálu.", "Try fewer words, or the original title.");
    const link = outsideLink(search_url, tr("Hledat v autoritách NK ČR ↗", "Search NK ČR's authorities ↗"));
    return [caution, empty(tr("Nic se nenašlo", "Nothing found"), h("p", advice), link)];
  }
  const count =
    authorities.length < LIMIT
      ? countRecords(authorities.length)
      : tr(`Prvních ${LIMIT} záznamů`, `The first ${LIMIT} records`);
  return [
    caution,
    h("p.soft", count),
    h(
      "ul.card.rows",
      authorities.map((each) => authorityRow(each, action)),
    ),
  ];
}

function authorityRow(authority, action) {
  const kind = {
    person: tr("osoba", "person"),
    corporate: tr("korporace", "body"),
    meeting: tr("akce", "meeting"),
    place: tr("místo", "place"),
    "name-title": tr("autor/název", "name/title"),
    title: tr("název", "title"),
  }[authority.kind];
  const successor = authority.replaced_by ? ` → ${authority.replaced_by}` : "";
  return h(
    "li",
    h(
      "div.grow",
      field(authority.field),
      authority.references.map((text) => h("p.reference", tr("viz z: ", "see from: "), subfields(text))),
      authority.notes.map((text) => h("p.reference", text)),
    ),
    authority.status === "proposal" && h("span.badge.warning", "NÁVRH"),
    authority.status === "superseded" && h("span.badge.error", tr("zrušeno", "superseded"), successor),
    kind && h("span.badge", kind),
    outsideLink(authority.url, "NK ČR ↗"),
    action(authority),
  );
}

export function authorityDraft(draft, questions = []) {
  const lines = draft.existing ? draft.existing_lines : draft.lines;
  const format = formatSelect();
  const file = () => request("ui/authority-file", { body: { lines }, query: { format: format.value } });
  return h(
    "div.stack.draft",
    draft.existing && [
      note(tr("Záznam už existuje, nový nevznikl.", "The record exists already, so none was drafted.")),
      candidate(draft.existing),
    ],
    fields(lines.length ? lines : [draft.heading]),
    [...draft.questions, ...(draft.existing ? [] : questions)].map((text) => note(text, "warning")),
    draft.namesakes.map((each) => candidate(each)),
    draft.findings.map(finding),
    draft.notices.map((text) => note(text)),
    draft.lines.length &&
      h(
        "div.buttons",
        h("small", tr("Číslo autority přidělí NK ČR.", "NK ČR assigns the authority id.")),
        spacer(),
        format,
        button(tr("Kopírovat", "Copy"), () => attempt(async () => copy(await (await file()).text()))),
        button(tr("Stáhnout", "Download"), () => attempt(async () => download(await file()))),
      ),
  );
}
