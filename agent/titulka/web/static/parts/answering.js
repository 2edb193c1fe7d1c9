// @ts-check
// The ways to answer a review point other than yes or no: numbered choices, a box, a field editor.

import { button, fill, form, h, note, outsideLink } from "./dom.js";
import { messageOf } from "./feedback.js";
import { tr } from "./language.js";
import { subfields } from "./marc.js";

const LOOKS_LIKE_FIELD = /^\s*=?\d{3}[^$‡]{0,8}[$‡]/;

/**
 * @param {any} row
 * @param {(number: number) => unknown} pick
 */
export function choiceList({ item, choice_witnesses }, pick) {
  const isTaken = (/** @type {any} */ { text }) =>
    item.lines.length > 0 && text === (item.decision?.field ?? item.proposal?.field);
  const rows = item.choices.map((/** @type {any} */ choice, /** @type {number} */ position) =>
    h(
      "li",
      button(
        [
          h("kbd", String(choice.number)),
          h(choice.kind === "title" ? "span" : "span.marc", subfields(choice.text)),
          h("small", choice_witnesses[position]),
        ],
        () => pick(choice.number),
        ".choice",
        { "aria-current": isTaken(choice) && "true" },
      ),
      choice.url && outsideLink(choice.url, tr("otevřít ↗", "open ↗")),
    ),
  );
  return rows.length && h("ol.choices", rows);
}

/** @param {{label: string, url: string}[]} links */
export const searchLinks = (links) =>
  links.length &&
  h(
    "p.links",
    h("span.soft", tr("Hledat:", "Search:")),
    links.map(({ label, url }) => outsideLink(url, `${label} ↗`)),
  );

/**
 * A form that shows why `save` failed. Enter saves, and Shift+Enter begins a line.
 * @param {string} kind
 * @param {() => Promise<unknown>} save
 * @param {() => void} leave
 * @param {unknown[]} controls
 */
function savingForm(kind, save, leave, controls) {
  const problem = h("div", { role: "alert" });
  const send = async () => {
    if (element.hasAttribute("aria-busy")) return;
    element.setAttribute("aria-busy", "true");
    await save().catch((error) => fill(problem, note(messageOf(error), "error")));
    element.removeAttribute("aria-busy");
  };
  const element = form(kind, send, controls, problem);
  element.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
    if (event.key === "Escape") leave();
    const isPlain = !(event.shiftKey || event.ctrlKey || event.metaKey || event.isComposing);
    if (event.key === "Enter" && isPlain && event.target instanceof HTMLTextAreaElement) {
      event.preventDefault();
      element.requestSubmit();
    }
  });
  return element;
}

/** @param {string} value */
const fieldInput = (value) =>
  h("textarea.marc.growing", {
    value,
    rows: 2,
    required: true,
    spellcheck: "false",
    placeholder: tr("240 10 $a Název originálu. $l Česky", "240 10 $a Original title. $l Česky"),
    "aria-label": tr("Pole MARC", "MARC field"),
  });

/**
 * Opens an editor of fields after `place`; `close` is called when it is cancelled.
 * @param {Element} place
 * @param {string} value
 * @param {(text: string) => Promise<unknown>} save
 * @param {() => void} close
 */
export function openEditor(place, value, save, close) {
  const input = fieldInput(value);
  const cancel = () => {
    editor.remove();
    close();
  };
  const editor = savingForm(".editor", () => save(input.value), cancel, [
    input,
    h(
      "div.buttons",
      h("small", tr("Enter uloží a zkontroluje, Esc zruší.", "Enter saves and checks, Esc cancels.")),
      button(tr("Zrušit", "Cancel"), cancel, ".small"),
      h("button.small.primary", tr("Uložit", "Save")),
    ),
  ]);
  place.after(editor);
  input.focus();
  input.setSelectionRange(value.length, value.length);
  editor.scrollIntoView({ block: "nearest" });
}

/**
 * The box under a question that yes or no does not answer. A field may be typed into any of them.
 * @param {any} row
 * @param {(action: object) => Promise<unknown>} act
 * @param {() => void} leave
 */
export function answerBox({ item, position }, act, leave) {
  const line = (/** @type {string} */ label, more = {}) =>
    h("input", { required: true, placeholder: label, "aria-label": label, ...more });
  const language = line(tr("jazyk, není-li v 041", "language, unless in 041"), { required: false });
  const input =
    item.asks_for === "field"
      ? fieldInput(item.proposal?.field ?? "")
      : item.asks_for === "original"
        ? line(tr("Název originálu", "Original title"))
        : line(tr("Díla oddělená středníkem: Název; Název / Autor", "Works: Title; Title / Author"));
  const save = () => {
    const text = input.value;
    if (item.asks_for === "field" || LOOKS_LIKE_FIELD.test(text))
      return act({ kind: "edit", positions: [position], text });
    if (item.asks_for === "contents") return act({ kind: "contents", text: text.replaceAll(";", "\n") });
    return act({ kind: "original", positions: [item.work], text, language: language.value });
  };
  return savingForm(".answer", save, leave, [
    input,
    item.asks_for === "original" && language,
    h("button.small.primary", tr("Zapsat", "Write")),
  ]);
}
