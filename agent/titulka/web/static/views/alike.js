// @ts-check
// One decision for all the points of a batch that ask the same question.

import { button, h, note } from "../parts/dom.js";
import { ask } from "../parts/feedback.js";
import { countRecords, figure, tr } from "../parts/language.js";
import { field } from "../parts/marc.js";
import { get, post } from "../parts/server.js";

/**
 * Shows the records that it would touch, and then decides.
 * @param {string} path The address of the record whose item is the model for the others.
 * @param {any} item
 * @param {(result: {count: number, step: number | null, refused: string[]}) => Promise<void>} done
 */
export async function askAlike(path, item, done) {
  const { count, last, records } = await get(`${path}/alike`, { key: item.key });
  let verdict = item.asks_for ? "reject" : "accept";
  const number = figure(count);
  const rows = records.map((/** @type {{title: string, label: string, fields: string[]}} */ record) =>
    h(
      "li",
      h("span.clipped", record.title || record.label),
      h(
        "div.grow",
        record.fields.map((line) => field(line)),
      ),
    ),
  );
  const dialog = ask(
    tr(`Stejná otázka: ${countRecords(count)}`, `The same question: ${countRecords(count)}`),
    [
      h("p.question", item.question),
      h("ul.card.rows.alike", { tabindex: 0 }, rows),
      count > rows.length && note(tr(`Zobrazeno je prvních ${rows.length}.`, `The first ${rows.length} are shown.`)),
    ],
    item.asks_for
      ? tr(`Nechat vše beze změny (${number})`, `Leave all ${number} unchanged`)
      : tr(`Přijmout vše (${number})`, `Accept all ${number}`),
    async () => {
      const result = await post(`${path}/alike`, { key: item.key, verdict, last });
      return () => done(result);
    },
    ".wide",
  );
  const accept = dialog.querySelector(".primary");
  if (item.asks_for) return;
  accept.addEventListener("click", () => (verdict = "accept"));
  accept.before(
    button(tr(`Zamítnout vše (${number})`, `Reject all ${number}`), () => {
      verdict = "reject";
      accept.form.requestSubmit();
    }),
  );
}
