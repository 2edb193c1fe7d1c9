// One batch's review queue: its records in a list, and the chosen one beside its pages.

import { acceptDrops, button, empty, fill, h, note, refill, spacer } from "../parts/dom.js";
import { attempt, toast, turns } from "../parts/feedback.js";
import { countRecords, figure, tr } from "../parts/language.js";
import { get, post } from "../parts/server.js";
import { askAlike } from "./alike.js";
import { askExport, showProblems } from "./batch-dialogs.js";
import { POLL_MS, countFaulty, progressBar } from "./batches.js";
import { Chat } from "./chat.js";
import { RecordDesk, changedLines, formData, moreMenu } from "./record-desk.js";

const CHAT_KEY = "titulka.queueChat";
const ROOM_FOR_CHAT = 1700;
// After any other step she will want to see what it has made of the record.
const FINISHING = ["accept", "reject", "edit", "pick", "original", "fix", "write"];

const statusNames = () => ({
  review: tr("K posouzení", "To review"),
  errors: tr("S chybou", "With errors"),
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
  #nothing = h("div.nothing");
  /** What undo takes back, the latest last. */
  #steps = [];
  #inTurn = turns();
  #chat = new Chat(this, CHAT_KEY, ROOM_FOR_CHAT);
  #desk = new RecordDesk({
    path: () => this.path(),
    send: (route, body) => this.#send(route, body),
    addInput: (input) => this.#addPages(input),
    alike: ({ item }) =>
      attempt(() => askAlike(this.path(), item, (result) => attempt(() => this.#decidedAlike(result))), this.element),
  });
  #assistant = h("div.assistant", this.#chat.element, this.#chat.tab);
  element = h(
    "div.queue",
    this.#bar,
    this.#alerts,
    h("div.queue-body", this.#list, this.#desk.element, this.#nothing, this.#assistant),
  );

  keys = {
    ...this.#desk.keys,
    n: () => attempt(() => this.#step(1)),
    p: () => attempt(() => this.#step(-1)),
    z: () => attempt(() => this.inTurn(() => this.#undo())),
    c: () => this.#record && this.#chat.toggle(true),
    d: () => this.#batch?.summary?.complete && this.#export(),
  };

  constructor() {
    acceptDrops(this.element, (files) => this.#record && this.#addPages({ files }));
  }

  async enter(id) {
    if (id !== this.#id) {
      [this.#id, this.#batch, this.#record] = [id, null, null];
      [this.#status, this.#listed, this.#more] = ["review", [], false];
      this.#steps = [];
      fill(this.#bar, backLink());
      this.#drawRecord();
    }
    await attempt(() => this.#poll(), this.element);
  }

  get #path() {
    return `ui/batches/${encodeURIComponent(this.#id)}`;
  }

  path() {
    return `${this.#path}/records/${this.#record.number}`;
  }

  focus() {
    if (this.#record) this.#desk.focus();
  }

  /** Runs `task` once the earlier ones have ended, and shows a record anew that changed elsewhere. */
  inTurn(task) {
    return this.#inTurn(async () => {
      try {
        return await task();
      } catch (error) {
        if (error.code === "conflict") await this.#open(this.#record);
        throw error;
      }
    });
  }

  /** Takes the record as a step has left it. */
  async show(record) {
    if (record.step) this.#steps.push(record.step);
    const { status, errors } = record;
    for (const each of this.#listed) if (each.number === record.number) Object.assign(each, { status, errors });
    if (record.number !== this.#record?.number) this.#drawList();
    else if (record.version !== this.#record.version) {
      this.#record = record;
      this.#drawRecord();
    }
    this.#batch = await get(this.#path);
    this.#drawBar();
  }

  async #poll() {
    clearTimeout(this.#timer);
    const id = this.#id;
    const batch = await get(this.#path);
    if (id !== this.#id) return;
    this.#batch = batch;
    this.#drawBar();
    if (batch.summary && !this.#more) await this.#loadMore();
    if (!this.#record) await this.#open(this.#waiting(0));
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
    this.#list.classList.remove("unfolded");
    this.#drawRecord(true);
    this.#chat.restore(this.#record?.turns ?? []);
    if (!document.querySelector("dialog[open]")) this.focus();
  }

  get #position() {
    return this.#listed.findIndex((each) => each.number === this.#record?.number);
  }

  async #step(step) {
    if (this.#more && this.#position + step >= this.#listed.length) await this.#loadMore();
    const next = this.#record ? this.#listed[this.#position + step] : this.#listed.at(step > 0 ? 0 : -1);
    if (next) await this.#open(next);
  }

  /** Whether a listed record is still one of those that the chosen tab is for. */
  #belongs({ status, errors }) {
    return this.#status === "errors" ? errors > 0 : status === this.#status;
  }

  #waiting(from) {
    return this.#listed.slice(from).find((each) => this.#belongs(each));
  }

  #send(route, body) {
    const [before, path] = [this.#record, this.path()];
    return this.inTurn(async () => {
      const record = await post(`${path}/${route}`, body);
      await this.show(record);
      const remarks = record.sheet.rows.some((row) => row.state === "edit" && row.findings.length);
      const isDone = record.status !== "review" && !record.errors && !remarks;
      const wasWaiting = ["review", "errors"].includes(this.#status) && this.#belongs(before);
      if (!isDone || !wasWaiting || !FINISHING.includes(body.kind) || record.number !== this.#record?.number) return;
      const earlier = changedLines(before.sheet, "added");
      const added = changedLines(record.sheet, "added").filter((line) => !earlier.includes(line));
      this.#tell([`${tr("Posouzeno", "Reviewed")}: ${record.title || record.label}`, ...added].join(" · "));
      await this.#openNext();
    });
  }

  async #openNext() {
    const from = Math.max(0, this.#position);
    if (this.#more && !this.#waiting(from)) await this.#loadMore();
    await this.#open(this.#waiting(from) ?? this.#waiting(0));
  }

  #tell(text, level) {
    toast(text, level, button([tr("Zpět", "Undo"), h("kbd", { "aria-hidden": "true" }, "Z")], this.keys.z, ".quiet"));
  }

  #addPages(input) {
    const reading = tr("Čtu stránky a hledám autority…", "Reading the pages and looking up authorities…");
    return attempt(() => this.#send("input", formData(input)), this.#desk.element, reading);
  }

  /** After a step that may have changed any number of records; the list reaches at least to `number`. */
  async #reload(number) {
    this.#batch = await get(this.#path);
    this.#listed = [];
    this.#drawBar();
    do await this.#loadMore();
    while (this.#more && this.#listed.at(-1)?.number < number);
  }

  async #decidedAlike({ count, step, refused }) {
    if (step) this.#steps.push(step);
    const { number } = this.#record;
    await this.#reload(number);
    await this.#open(this.#listed.find((each) => each.number >= number) ?? this.#listed[0]);
    const left = refused.length && tr(`Nerozhodnuto (${refused.length}): `, `Left open (${refused.length}): `) + refused[0];
    const done = `${tr("Rozhodnuto", "Decided")}: ${countRecords(count)}.`;
    this.#tell([done, left].filter(Boolean).join(" "), left ? "warning" : "info");
  }

  async #undo() {
    if (!this.#steps.length) return;
    const { undone, changed } = await post(`${this.#path}/undo`, { step: this.#steps.pop() });
    await this.#reload(undone[0]);
    await this.#open(undone.length ? { number: undone[0] } : this.#record);
    const left =
      changed.length &&
      tr(`Mezitím změněné záznamy (${changed.length}) zůstaly.`, `Those changed since (${changed.length}) stay.`);
    const done = `${tr("Vráceno", "Undone")}: ${countRecords(undone.length)}.`;
    toast([done, left].filter(Boolean).join(" "), left ? "warning" : "info");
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
    // A record with an error is counted under the errors, and not among those that are done.
    const count = (status) =>
      status === "errors"
        ? countFaulty(summary)
        : summary.statuses[status] - (["review", "failed"].includes(status) ? 0 : (summary.with_errors[status] ?? 0));
    const tabs = Object.entries(statusNames())
      .filter(([status]) => summary && (count(status) || ["review", this.#status].includes(status)))
      .map(([status, label]) =>
        button(
          [label, " ", h("b", figure(count(status)))],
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
      h("h1.clipped.wide-only", { title: folder }, name),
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
        each.errors && each.status !== "review" ? ".faulty" : `.${each.status}`,
        {
          "aria-current": each.number === this.#record?.number && "true",
          tabindex: each.number === (this.#record ?? this.#listed[0]).number || this.#position < 0 ? 0 : -1,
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
    this.#assistant.hidden = !record;
    this.#nothing.hidden = Boolean(record);
    this.#drawList();
    this.#list.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
    if (!record) this.#desk.show(null);
    if (!record) return fill(this.#nothing, this.#batch && this.#whyNothing());
    const small = (label, action, disabled) =>
      button(label, action, ".small", { disabled, "data-focus": label });
    refill(
      this.#desk.head,
      button(tr("Seznam", "List"), () => this.#list.classList.toggle("unfolded"), ".small.narrow-only"),
      h("h2.clipped", { title: record.label }, record.title || record.label),
      h("small.wide-only", record.label),
      spacer(),
      small(tr("Zpět", "Undo"), this.keys.z, !this.#steps.length),
      moreMenu("queue-menu", this.#desk.menuEntries()),
      small(tr("‹ Předchozí", "‹ Previous"), this.keys.p, this.#position <= 0),
      small(tr("Další ›", "Next ›"), this.keys.n, !this.#more && this.#position === this.#listed.length - 1),
    );
    this.#desk.show(record, fresh);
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
    const faulty = summary?.complete && countFaulty(summary);
    if (!["review", "errors"].includes(this.#status) || !summary?.complete || summary.statuses.review)
      return empty(tr("Žádné takové záznamy", "No such records"));
    if (faulty)
      return empty(
        tr("Zbývají záznamy s chybou", "Records with errors remain"),
        h("p", tr(`Kontrola hlásí chybu: ${countRecords(faulty)}.`, `The checker finds an error in ${countRecords(faulty)}.`)),
        button(tr("Projít je", "Go through them"), () => attempt(() => this.#turnTo("errors")), ".primary"),
      );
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

const backLink = () => h("a.wide-only", { href: "#/batches" }, tr("‹ Dávky", "‹ Batches"));
