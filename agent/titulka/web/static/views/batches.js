// The batches: starting one, and the list of those there are.

import { acceptDrops, button, empty, filePicker, fill, form, h, note, refill, spacer } from "../parts/dom.js";
import { attempt, toast } from "../parts/feedback.js";
import { countRecords, figure, lang, tr } from "../parts/language.js";
import { get, post, status } from "../parts/server.js";

export const POLL_MS = 700;

export const countFaulty = (summary) => Object.values(summary.with_errors).reduce((sum, count) => sum + count, 0);

export function progressBar({ stage, done, total, stopping }) {
  const text = stopping
    ? tr("Zastavuji…", "Stopping…")
    : total > 1
      ? `${stage}: ${figure(done)} / ${figure(total)}`
      : `${stage}…`;
  const bar = h("progress", { max: total || 1, "aria-label": stage });
  if (total > 1) bar.value = done;
  return h("span.progress", bar, text);
}

/** Files to choose or drop. The browser's own control would speak its language, not the page's. */
function fileSlot(label, hint, multiple) {
  const said = h("p", { role: "status" });
  function hold(files) {
    slot.files = multiple ? files : files.slice(0, 1);
    const names = slot.files
      .slice(0, 2)
      .map((file) => file.name)
      .join(", ");
    const others = slot.files.length > 2 ? ` (+${slot.files.length - 2})` : "";
    fill(said, files.length ? h("b", names, others) : h("small", hint));
  }
  const slot = { hold, element: h("div.dropzone", filePicker(label, hold, { multiple }), said) };
  acceptDrops(slot.element, hold);
  hold([]);
  return slot;
}

export class Batches {
  #timer;
  #list = h("div");
  #records = fileSlot(tr("Vybrat záznamy…", "Choose the records…"), "MARCXML, ISO 2709, Aleph, MRK", false);
  #pages = fileSlot(
    tr("Vybrat stránky…", "Choose the pages…"),
    tr(
      "Nepovinné. Název souboru začíná polem 001 nebo ISBN.",
      "Optional. A file's name begins with the 001 or the ISBN.",
    ),
    true,
  );
  #form = form(
    ".card.padded.stack",
    () => this.#upload(),
    h("h2", tr("Nová dávka", "New batch")),
    h("div.columns", this.#records.element, this.#pages.element),
    h(
      "div.buttons",
      h(
        "small",
        tr(`Dohromady nejvýše ${status.upload_megabytes} MB.`, `Up to ${status.upload_megabytes} MB in all.`),
      ),
      spacer(),
      button(tr("Ukázková dávka", "Example batch"), () => this.#start("ui/batches/example")),
      h("button.primary", tr("Spustit dávku", "Start the batch")),
    ),
  );
  element = h(
    "div.scrolls",
    h(
      "div.page.stack",
      h(
        "div.intro",
        h("h1", tr("Dávky", "Batches")),
        h(
          "p.soft",
          tr(
            "Co je jisté, Titulka do záznamů doplní; zbytek čeká ve frontě k posouzení. Každé rozhodnutí se hned ukládá.",
            "Titulka merges what is certain, and the rest waits in the review queue. Each decision is saved at once.",
          ),
        ),
      ),
      this.#form,
      this.#list,
    ),
  );

  async enter() {
    const batches = await attempt(() => get("ui/batches"));
    if (!batches) return;
    if (batches.length) refill(this.#list, h("ul.card.rows.batch-list", batches.map(batchRow)));
    else
      fill(
        this.#list,
        empty(
          tr("Zatím žádná dávka", "No batch yet"),
          h(
            "p",
            tr(
              "Nahrajte soubor přírůstků, nebo zkuste ukázkovou dávku.",
              "Upload a file of new acquisitions, or try the example batch.",
            ),
          ),
        ),
      );
    clearTimeout(this.#timer);
    if (batches.some((batch) => batch.progress))
      this.#timer = setTimeout(() => this.element.hidden || this.enter(), POLL_MS);
  }

  #upload() {
    if (!this.#records.files.length)
      return toast(tr("Nejprve vyberte soubor se záznamy.", "First choose the file of records."), "warning");
    const body = new FormData();
    body.append("records", this.#records.files[0]);
    for (const file of this.#pages.files) body.append("pages", file);
    this.#start("ui/batches", body);
  }

  #start(path, body) {
    if (this.#form.hasAttribute("aria-busy")) return;
    const task = async () => {
      const { id } = await post(path, body);
      for (const slot of [this.#records, this.#pages]) slot.hold([]);
      location.hash = `#/queue/${id}`;
    };
    attempt(task, this.#form, tr("Nahrávám…", "Uploading…"));
  }
}

function batchRow({ id, name, begun, summary, progress, failure, folder }) {
  const waiting = summary?.statuses.review;
  const state = () => {
    if (progress) return progressBar(progress);
    if (!summary?.complete) return h("span.badge.error", tr("nedokončeno", "unfinished"));
    const faulty = countFaulty(summary);
    if (faulty && !waiting) return h("span.badge.error", tr(`${figure(faulty)} s chybou`, `${figure(faulty)} with errors`));
    return waiting
      ? h("span.badge.open", tr(`${figure(waiting)} k posouzení`, `${figure(waiting)} to review`))
      : h("span.badge.confirmed", tr("hotovo", "done"));
  };
  const day = begun && new Date(`${begun}T12:00`).toLocaleDateString(lang === "cs" ? "cs" : "en-GB");
  return h(
    "li",
    h(
      "div.grow",
      h("a", { href: `#/queue/${id}`, title: folder, "data-focus": id }, name),
      failure && note(failure, "error"),
    ),
    h("span.soft", [summary && countRecords(summary.records), day].filter(Boolean).join(" · ")),
    h("span.state", state()),
  );
}
