// Draws one page of the embedded records. Their text reaches the document only as text nodes.
"use strict";

const PAGE_SIZE = 50;
const SIGNS = {
  " ": ["kept", ""],
  "+": ["added", "+"],
  "-": ["removed", "−"],
  "?": ["proposed", "?"],
  x: ["going", "×"],
};

const byId = (id) => document.getElementById(id);
const words = JSON.parse(document.body.dataset.words);
const statusNames = JSON.parse(document.body.dataset.statuses);
const statusButtons = [...document.querySelectorAll("[data-status]")];
const records = byId("records")
  .textContent.split("\n")
  .filter(Boolean)
  .map((line) => {
    const [number, status, label, title, details] = JSON.parse(line);
    return { number, status, label, title, details };
  });

let status = "";
let matching = records;
let first = 0;

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

const numbers = new Intl.NumberFormat(document.documentElement.lang);
const say = (text, values) => text.replace(/\{(\w+)\}/g, (_, name) => numbers.format(values[name]));
const fold = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const badge = (kind, text) => element("span", `badge ${kind}`, text);
const itemsOf = (record) => record.details?.items ?? [];
const tagsOf = (record) => itemsOf(record).flatMap((item) => item.field?.slice(0, 3) ?? []);

function marc(line) {
  const parts = line.split(/(?<= )(\$[0-9a-z])(?= )/);
  return parts.map((part, place) => (place % 2 ? element("span", "mark", part) : part));
}

function diffLine(line) {
  const [kind, sign] = SIGNS[line[0]];
  const node = element("div", kind, ...marc(line.slice(1)));
  node.dataset.sign = sign;
  return node;
}

function value(entry) {
  const [text, url] = [entry].flat();
  if (!/^https?:\/\//.test(url ?? "")) return element("dd", "", text);
  const link = Object.assign(element("a", "", words.open), { href: url, target: "_blank", rel: "noreferrer" });
  return element("dd", "", text, " ", link);
}

function facts(source, names) {
  const rows = names
    .filter((name) => source[name])
    .flatMap((name) => [element("dt", "", words[name]), ...[source[name]].flat().map(value)]);
  return rows.length ? element("dl", "", ...rows) : null;
}

function drawItem(item) {
  const field = item.field && element("code", "", ...marc(item.field));
  return element(
    "div",
    "item",
    element("p", "", badge(item.state, item.name), element("span", "action", item.action), field),
    item.question && element("p", item.state === "review" ? "question" : "", item.question),
    facts(item, ["note", "edited", "choices", "links", "replaces", "reason", "witnesses", "evidence", "candidates", "findings", "rules"]),
  );
}

function drawRecord(record) {
  const { details } = record;
  const head = element(
    details ? "summary" : "div",
    "head",
    element("span", "title", record.title || record.label),
    element("span", "label", [...new Set(tagsOf(record))].map((tag) => `[${tag}]`).join(" ")),
    element("span", "label", record.label),
    details?.model && badge("model", words.model),
    details?.errors && badge("errors", words.errors),
    (!details?.errors || record.status === "review") && badge(record.status, statusNames[record.status]),
  );
  head.title = `#${record.number}`;
  if (!details) return element("div", "record", head);
  const remarks = facts(details, ["notices", "errors"]);
  const card = element(
    "details",
    "record",
    head,
    details.diff && element("div", "diff", ...details.diff.map(diffLine)),
    ...itemsOf(record).map(drawItem),
    remarks && element("div", "item", remarks),
  );
  card.open = record.status !== "unchanged" || byId("kind").value !== "";
  return card;
}

function draw() {
  const shown = matching.slice(first, first + PAGE_SIZE);
  const range = { first: first + 1, last: first + shown.length, all: matching.length };
  byId("list").replaceChildren(...(shown.length ? shown.map(drawRecord) : [element("p", "empty", words.none)]));
  byId("range").textContent = shown.length ? say(words.range, range) : "";
  byId("previous").disabled = first === 0;
  byId("next").disabled = range.last >= range.all;
}

function searchText(record) {
  const questions = itemsOf(record).map((item) => item.question ?? "");
  record.text ??= fold([record.label, record.title, ...(record.details?.diff ?? []), ...questions].join(" "));
  return record.text;
}

function filter() {
  const terms = fold(byId("search").value).split(/\s+/).filter(Boolean);
  const tag = byId("tag").value;
  const kind = byId("kind").value;
  matching = records.filter(
    (record) =>
      (!status || record.status === status) &&
      (!kind || record.details?.[kind]) &&
      (!tag || tagsOf(record).includes(tag)) &&
      terms.every((term) => searchText(record).includes(term)),
  );
  for (const button of statusButtons) button.setAttribute("aria-pressed", button.dataset.status === status);
  first = 0;
  draw();
}

function turn(pages) {
  first += pages * PAGE_SIZE;
  draw();
  const top = byId("list").offsetTop - document.querySelector(".tools").offsetHeight;
  if (scrollY > top) scrollTo(0, top);
}

for (const tag of [...new Set(records.flatMap(tagsOf))].sort()) byId("tag").add(new Option(tag));
for (const button of statusButtons) {
  button.addEventListener("click", () => {
    status = button.dataset.status;
    filter();
  });
}
let typing;
byId("search").addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(filter, 150);
});
byId("tag").addEventListener("change", filter);
byId("kind").addEventListener("change", filter);
byId("previous").addEventListener("click", () => turn(-1));
byId("next").addEventListener("click", () => turn(1));

const all = Number(document.body.dataset.records);
if (records.length < all) {
  Object.assign(byId("cut"), { hidden: false, textContent: say(words.cut, { shown: records.length, all }) });
}
filter();
