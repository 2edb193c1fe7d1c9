// One batch's review queue: its records in a list, and the chosen one beside its pages.

import { askContents, askOriginal } from "../parts/asking.js";
import { button, empty, fill, h, note, refill, spacer } from "../parts/dom.js";
import { attempt, toast } from "../parts/feedback.js";
import { countRecords, figure, tr } from "../parts/language.js";
import { Pages } from "../parts/pages.js";
import { Failure, get, post } from "../parts/server.js";
import { Sheet, openRows, saveCase } from "../parts/sheet.js";
import { askExport, showProblems } from "./batch-dialogs.js";
import { POLL_MS, progressBar } from "./batches.js";

const statusNames = () => ({
  review: tr("K posouzení", "To review"),
  decided: tr("Posouzeno", "Reviewed"),
  merged: tr("Doplněno", "Merged"),
  unchanged: tr("Beze změny", "Unchanged"),
  failed: tr("Nezpracováno", "Failed"),
});

export class Queue {
  #id;
  #batch;
  #timer;
  #status = "review";
  /** A record stays listed once it is decided, so that one can step back to it. */
  #listed = [];
  #more = false;
  #record = null;
  #bar = h("header.batch-bar");
  #alerts = h("div.alerts");
  #list = h("nav.pane.record-list", { "aria-label": tr("Záznamy dávky", "The batch's records") });
  #head = h("header.pane-head");
  #nothing = h("div.nothing");
  #pages = new Pages({
    imageUrl: (name) => `${this.#recordPath}/images/${name}`,
    hint: tr("K tomuto záznamu dávka žádnou stránku nemá.", "The batch holds no page for this record."),
  });
  #sheet = new Sheet({
    pages: this.#pages,
    closesQuestions: true,
    decide: (rows, verdict) => attempt(() => this.#decide(rows, verdict && { verdict })),
    edit: (row, field) => this.#decide([row], { verdict: "edit", field }),
    choose: (row, { id }) =>
      attempt(async () => (await this.#compose(row, { work: row.item.proposal.work, authority: id }))()),
    answers: (row) =>
      row.state === "open" &&
      row.item.proposal?.action !== "remove" && [
        this.#record.works.length &&
          button(
            [
              tr("Zadat název originálu…", "Give the original title…"),
              h("kbd", { "aria-hidden": "true" }, "O"),
            ],
            () => this.#askOriginal(row),
            ".small.original",
          ),
        !row.item.proposal &&
          button(
            tr("Vyjmenovat díla…", "Name the works…"),
            () => askContents([], (contents) => this.#compose(row, { contents })),
            ".small",
          ),
      ],
  });
  #desk = h(
    "div.desk",
    this.#pages.element,
    h(
      "section.pane.record-pane",
      { "aria-label": tr("Záznam", "Record") },
      this.#head,
      h("div.pane-body", this.#sheet.element),
      keyHints(),
    ),
  );
  element = h(
    "div.queue",
    this.#bar,
    this.#alerts,
    h("div.queue-body", this.#list, this.#desk, this.#nothing),
  );

  keys = {
    ...Object.fromEntries(
      Object.entries(this.#sheet.keys).map(([key, action]) => [key, () => this.#record && action()]),
    ),
    n: () => attempt(() => this.#step(1)),
    p: () => attempt(() => this.#step(-1)),
    d: () => this.#batch?.summary?.complete && this.#export(),
  };

  async enter(id) {
    if (id !== this.#id) {
      [this.#id, this.#batch, this.#record] = [id, null, null];
      [this.#status, this.#listed, this.#more] = ["review", [], false];
      fill(this.#bar, backLink());
      this.#drawRecord();
    }
    await attempt(() => this.#poll(), this.element);
  }

  get #path() {
    return `ui/batches/${encodeURIComponent(this.#id)}`;
  }

  get #recordPath() {
    return `${this.#path}/records/${this.#record.number}`;
  }

  async #poll() {
    clearTimeout(this.#timer);
    const id = this.#id;
    const batch = await get(this.#path);
    if (id !== this.#id) return;
    this.#batch = batch;
    this.#drawBar();
    if (batch.summary && !this.#more) await this.#loadMore();
    if (!this.#record) await this.#open(this.#listed.find((each) => each.status === this.#status));
    if (batch.progress)
      this.#timer = setTimeout(() => this.element.hidden || attempt(() => this.#poll()), POLL_MS);
  }

  async #loadMore() {
    const listed = this.#listed;
    const after = listed.at(-1)?.number ?? 0;
    const { records, more } = await get(`${this.#path}/records`, { status: this.#status, after });
    if (listed !== this.#listed || after !== (listed.at(-1)?.number ?? 0)) return;
    listed.push(...records);
    this.#more = more;
    if (records.length) this.#drawList();
  }

  async #turnTo(status) {
    [this.#status, this.#listed] = [status, []];
    this.#drawBar();
    await this.#loadMore();
    await this.#open(this.#listed[0]);
  }

  async #open(listed) {
    this.#record = listed ? await get(`${this.#path}/records/${listed.number}`) : null;
    this.#drawRecord(true);
    if (this.#record && !document.querySelector("dialog")) this.#sheet.focus();
  }

  get #position() {
    return this.#listed.findIndex((each) => each.number === this.#record?.number);
  }

  async #step(step) {
    if (this.#more && this.#position + step >= this.#listed.length) await this.#loadMore();
    const next = this.#record ? this.#listed[this.#position + step] : this.#listed.at(step > 0 ? 0 : -1);
    if (next) await this.#open(next);
  }

  async #decide(rows, decision) {
    const wasOpen = openRows(this.#record.sheet).length > 0;
    const record = await post(
      `${this.#recordPath}/decisions`,
      Object.fromEntries(rows.map((row) => [row.item.key, decision])),
    );
    if (record.objection) throw new Failure(record.objection);
    this.#batch = await get(this.#path);
    for (const each of this.#listed) if (each.number === record.number) each.status = record.status;
    this.#drawBar();
    if (record.number !== this.#record?.number) return this.#drawList();
    this.#record = record;
    this.#drawRecord();
    this.#sheet.advance();
    const remarks = record.sheet.rows.some((row) => row.state === "edit" && row.findings.length);
    if (!wasOpen || record.status === "review" || remarks) return;
    toast(tr(`Posouzeno: ${record.title || record.label}`, `Reviewed: ${record.title || record.label}`));
    const waiting = (from) => this.#listed.slice(from).find((each) => each.status === "review");
    if (this.#more && !waiting(this.#position)) await this.#loadMore();
    if (this.#status === "review") await this.#open(waiting(this.#position) ?? waiting(0));
  }

  /** Gives a function that puts the composed fields into the editor. */
  async #compose(row, answer) {
    const lines = await post(`${this.#recordPath}/fields`, { key: row.item.key, ...answer });
    return () => this.#sheet.edit(row, lines.join("\n"));
  }

  #askOriginal(row) {
    const works = [...this.#record.works.entries()];
    const own = works[row.item.proposal?.work];
    askOriginal(own ? [own] : works, "", (work, original, language) =>
      this.#compose(row, { work, original, language }),
    );
  }

  #drawBar() {
    const { name, folder, summary, progress, failure, notices, uploaded } = this.#batch;
    const problems = Object.values(summary?.problems ?? {}).reduce((sum, count) => sum + count, 0);
    const control = (label, route) =>
      button(
        label,
        () => attempt(async () => post(`${this.#path}/${route}`).then(() => this.#poll())),
        ".small",
        { "data-focus": route },
      );
    const tabs = Object.entries(statusNames())
      .filter(([status]) => summary && (status !== "failed" || summary.statuses.failed))
      .map(([status, label]) =>
        button(
          [label, " ", h("b", figure(summary.statuses[status]))],
          () => attempt(() => this.#turnTo(status)),
          "",
          {
            "aria-pressed": String(status === this.#status),
            "data-focus": status,
          },
        ),
      );
    const unfinished = !progress && (!summary?.complete || summary.unread > 0);
    refill(
      this.#bar,
      backLink(),
      h("h1.clipped", { title: folder }, name),
      tabs.length &&
        h(
          "span.segments",
          { role: "group", "aria-label": tr("Stav záznamů", "Status of the records") },
          tabs,
        ),
      problems &&
        button(
          tr(`Potíže: ${figure(problems)}`, `Problems: ${figure(problems)}`),
          () => attempt(() => showProblems(this.#path, this.#batch)),
          ".small.caution",
          { "data-focus": "problems" },
        ),
      spacer(),
      progress && [progressBar(progress), control(tr("Zastavit", "Stop"), "stop")],
      unfinished && uploaded && control(tr("Pokračovat ve zpracování", "Resume"), "resume"),
      button(tr("Exportovat…", "Export…"), () => this.#export(), ".primary", {
        disabled: !summary?.complete,
        "data-focus": "export",
      }),
    );
    fill(
      this.#alerts,
      failure && note(failure, "error"),
      unfinished &&
        !summary?.complete &&
        !failure &&
        note(
          tr(
            "Dávka není dokončena, takže ji zatím nelze exportovat.",
            "The batch is unfinished, so it cannot be exported yet.",
          ),
          "warning",
        ),
      !progress && summary?.stopped && note(summary.stopped, "warning"),
      progress && notices.map((text) => note(text)),
    );
  }

  #drawList() {
    const rows = this.#listed.map((each) =>
      button(
        [h("span.clipped", each.title || each.label), h("small.clipped", each.label)],
        () => attempt(() => this.#open(each)),
        `.${each.status}`,
        {
          "aria-current": each.number === this.#record?.number && "true",
          tabindex: each.number === (this.#record ?? this.#listed[0]).number ? 0 : -1,
        },
      ),
    );
    fill(
      this.#list,
      rows,
      this.#more && button(tr("Načíst další", "Load more"), () => attempt(() => this.#loadMore()), ".link"),
    );
    this.#list.hidden = !rows.length;
  }

  #drawRecord(fresh = false) {
    const record = this.#record;
    this.#desk.hidden = !record;
    this.#nothing.hidden = Boolean(record);
    this.#drawList();
    this.#list.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
    if (!record) return fill(this.#nothing, this.#batch && this.#whyNothing());
    const small = (label, action, disabled) =>
      button(label, action, ".small", { disabled, "data-focus": label });
    refill(
      this.#head,
      h("h2.clipped", record.title || record.label),
      h("small", record.label),
      spacer(),
      openRows(record.sheet).filter((row) => row.item.proposal).length > 1 &&
        small(tr("Přijmout vše", "Accept all"), () => this.#sheet.acceptAll()),
      record.status !== "review" &&
        small(tr("Uložit jako testovací případ", "Save as an eval case"), () => saveCase(this.#recordPath)),
      small(tr("‹ Předchozí", "‹ Previous"), this.keys.p, this.#position <= 0),
      small(tr("Další ›", "Next ›"), this.keys.n, !this.#more && this.#position === this.#listed.length - 1),
    );
    this.#desk.classList.toggle("no-pages", !record.sheet.pages.length);
    this.#sheet.show(record.sheet, fresh);
  }

  #whyNothing() {
    const { progress, summary } = this.#batch;
    if (progress)
      return empty(
        tr("Dávka se zpracovává", "The batch is being processed"),
        h(
          "p",
          tr("Záznamy k posouzení se tu objeví průběžně.", "Records to review appear here as they come."),
        ),
      );
    if (this.#status !== "review" || !summary?.complete)
      return empty(tr("Žádné takové záznamy", "No such records"));
    return empty(
      tr("Vše je posouzeno", "Everything is reviewed"),
      h(
        "p",
        tr(
          `Dávka (${countRecords(summary.records)}) je připravena k exportu.`,
          `The batch (${countRecords(summary.records)}) is ready to export.`,
        ),
      ),
      button(tr("Exportovat dávku…", "Export the batch…"), () => this.#export(), ".primary"),
    );
  }

  #export() {
    askExport(this.#path, this.#batch);
  }
}

const backLink = () => h("a", { href: "#/batches" }, tr("‹ Dávky", "‹ Batches"));

function keyHints() {
  const hints = [
    ["J K", tr("návrhy", "proposals")],
    ["A", tr("přijmout", "accept")],
    ["E", tr("upravit", "edit")],
    ["R", tr("zamítnout", "reject")],
    ["N P", tr("záznamy", "records")],
    ["D", "export"],
  ];
  return h(
    "footer.pane-foot.hints",
    hints.map(([keys, text]) =>
      h(
        "span",
        keys.split(" ").map((key) => h("kbd", key)),
        " ",
        text,
      ),
    ),
  );
}
