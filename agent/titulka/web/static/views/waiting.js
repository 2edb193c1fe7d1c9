// @ts-check
// What the workbench holds beside its record: pages without a draft, and unfinished workbenches.

import { button, h } from "../parts/dom.js";
import { lang, tr } from "../parts/language.js";

/**
 * Pages go to a record that they do not name only when she says so.
 * @param {{waiting: {name: string, lines: {text: string}[]}[], sheet?: {title: string}}} view
 * @param {(kind: string) => unknown} act
 */
export function waitingPages({ waiting, sheet }, act) {
  if (!waiting.length) return null;
  const question = sheet
    ? tr(`Patří tato stránka ke knize „${sheet.title}“?`, `Does this page belong to "${sheet.title}"?`)
    : tr("K této stránce vložte záznam nebo titulní stránku.", "Give this page's draft, or the title page.");
  return h(
    "section.waiting-pages",
    h(
      "div.buttons.start",
      h("b.grow", question),
      sheet && button(tr("Patří k ní", "It belongs"), () => act("attach_waiting"), ".small.primary"),
      button(tr("Zahodit", "Discard"), () => act("drop_waiting"), ".small"),
    ),
    waiting.map((page) =>
      h("p", h("small", `${page.name}: `), page.lines.flatMap((line) => line.text.trim() || []).join(" / ")),
    ),
  );
}

/**
 * @param {{id: string, titles: string[], changed: number}[]} benches
 * @param {(id: string) => unknown} resume
 */
export function unfinishedBenches(benches, resume) {
  const when = (/** @type {number} */ seconds) =>
    new Date(seconds * 1000).toLocaleString(lang === "cs" ? "cs" : "en-GB", {
      dateStyle: "short",
      timeStyle: "short",
    });
  return (
    benches.length &&
    h(
      "section.unfinished.buttons.start",
      h("span.soft", tr("Pokračovat v rozpracovaném záznamu:", "Go on with an unfinished record:")),
      benches.map(({ id, titles, changed }) =>
        button(titles.join("; "), () => resume(id), ".prompt.clipped", { title: when(changed) }),
      ),
    )
  );
}
