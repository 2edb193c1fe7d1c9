// A batch's problems and its export, each in a dialog.

import { fill, h, labelled, note, select } from "../parts/dom.js";
import { ask, attempt, dialog, toast } from "../parts/feedback.js";
import { countRecords, figure, tr } from "../parts/language.js";
import { formatSelect } from "../parts/marc.js";
import { download, get, request } from "../parts/server.js";

export async function showProblems(path, batch) {
  const groups = (await get(`${path}/problems`)).map(({ name, count, messages }) =>
    h(
      "div",
      h("h3", `${name} (${figure(count)})`),
      h(
        "ul",
        messages.map((text) => h("li", text)),
      ),
    ),
  );
  const where = h(
    "p.soft",
    tr("Úplný seznam a nečitelné záznamy jsou ve složce ", "The full list and unreadable records are in "),
    h("code", batch.folder),
  );
  dialog(tr("Potíže v dávce", "Problems in the batch"), h("div.stack", groups, where), ".wide");
}

export function askExport(path, batch) {
  const { review, unreadable } = batch.summary.statuses;
  const format = formatSelect(batch.format);
  const changed = select({ false: tr("Všechny", "All"), true: tr("Jen změněné", "Changed ones only") });
  const query = () => ({ format: format.value, changed: changed.value });
  const warnings = h("div.stack", { role: "status" });
  let notices = Promise.resolve([]);
  const warn = () =>
    attempt(async () => {
      const asked = (notices = get(`${path}/export-notices`, query()));
      const texts = await asked;
      if (asked === notices) fill(warnings, texts.map((text) => note(text, "warning")));
    });
  for (const control of [format, changed]) control.addEventListener("change", warn);
  warn();
  ask(
    tr("Export dávky", "Export the batch"),
    [
      h(
        "p",
        tr(
          "Záznamy obsahují potvrzená, přijatá a upravená pole.",
          "The records hold the confirmed, accepted and edited fields.",
        ),
      ),
      review &&
        note(
          tr(
            `Zbývá posoudit: ${countRecords(review)}. Nerozhodnuté návrhy se nezapíší.`,
            `Still to review: ${countRecords(review)}. Undecided proposals are not merged.`,
          ),
          "warning",
        ),
      unreadable &&
        note(
          tr(
            `Nečitelné záznamy (${unreadable}) v exportu nejsou; zůstávají ve složce dávky.`,
            `Unreadable records (${unreadable}) are not exported; they stay in the batch's folder.`,
          ),
          "warning",
        ),
      warnings,
      h("div.columns", labelled(tr("Formát", "Format"), format), labelled(tr("Záznamy", "Records"), changed)),
    ],
    tr("Stáhnout", "Download"),
    async () => {
      const response = await request(`${path}/export`, { query: query() });
      const [name, texts] = [await download(response), await notices];
      toast([`${tr("Staženo", "Downloaded")}: ${name}.`, ...texts].join(" "), texts.length ? "warning" : "info");
    },
  );
}
