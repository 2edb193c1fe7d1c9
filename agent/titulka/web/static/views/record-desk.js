// @ts-check
// One record beside its pages, with all that can be done to it; the workbench and the queue share it.

import { askOriginal } from "../parts/asking.js";
import { copyFields, notationSelect } from "../parts/copying.js";
import { button, filePicker, fill, h, labelled, spacer } from "../parts/dom.js";
import { ask, attempt, copy, toast } from "../parts/feedback.js";
import { counted, tr } from "../parts/language.js";
import { formatSelect } from "../parts/marc.js";
import { Pages } from "../parts/pages.js";
import { download, post, request } from "../parts/server.js";
import { Sheet, openRows } from "../parts/sheet.js";
import { pageHint } from "./intake.js";
import { Works } from "./works.js";

/**
 * @typedef {object} Host
 * @property {() => string} path The record's address.
 * @property {(route: string, body: any) => Promise<unknown>} send Posts a step, and shows its result.
 * @property {(input: object) => unknown} addInput
 * @property {(row: any) => unknown} [alike] Decides on all the points like this one.
 * @property {() => unknown} [editDraft]
 */

const countErrors = (/** @type {number} */ errors) =>
  counted(errors, ["chyba", "chyby", "chyb"], ["error", "errors"]);

/** @type {(sheet: any, kind: string) => string[]} */
export const changedLines = (sheet, kind) =>
  sheet.rows.flatMap((/** @type {{changes: string[][]}} */ row) =>
    row.changes.filter((change) => change[0] === kind).map((change) => change[1]),
  );

/** @param {{files?: File[], draft?: string, page?: string}} input */
export function formData({ files = [], draft = "", page = "" }) {
  const body = new FormData();
  for (const file of files) body.append("files", file);
  body.append("draft", draft);
  body.append("page", page);
  return body;
}

export class RecordDesk {
  /** @type {any} */
  #view = null;
  #host;
  /** Ends when the latest step has, whether or not it failed. */
  #settled = Promise.resolve();
  #pages;
  #sheet;
  #works = new Works(this);
  #body = h("div.pane-body");
  #tally = h("span.tally", { role: "status" });
  head = h("header.pane-head");
  /** Whether the record has been copied or downloaded as it now stands. */
  isHandedOver = false;

  /** @param {Host} host */
  constructor(host) {
    this.#host = host;
    this.#pages = new Pages({
      imageUrl: (/** @type {string} */ image) => `${host.path()}/images/${image}`,
      hint: pageHint(),
      head: filePicker(tr("Přidat…", "Add…"), (/** @type {File[]} */ files) => host.addInput({ files }), {
        kind: ".small",
      }),
      tools: (/** @type {any} */ page, /** @type {number} */ position) => [
        button(tr("Opravit text", "Correct the text"), () => this.#correctPage(page, position), ".link"),
        button(
          tr("Odebrat", "Remove"),
          () => this.tryAct({ kind: "remove_page", positions: [position] }),
          ".link",
        ),
      ],
      useWords: () => this.#giveOriginal(),
    });
    this.#sheet = new Sheet({
      pages: this.#pages,
      act: (/** @type {object} */ action) => this.act(action),
      tryAct: (/** @type {object} */ action) => this.tryAct(action),
      alike: host.alike,
      underneath: () => [
        button(tr("Přidat text stránky…", "Add a page's text…"), () => this.#typePage(), ".link"),
        host.editDraft && button(tr("Upravit záznam…", "Edit the draft…"), host.editDraft, ".link"),
      ],
    });
    this.element = h(
      "div.desk",
      { hidden: true },
      this.#pages.element,
      h(
        "section.pane.record-pane",
        { "aria-label": tr("Záznam", "Record") },
        this.head,
        fill(this.#body, this.#works.element, this.#sheet.element),
        h(
          "footer.pane-foot",
          this.#tally,
          spacer(),
          notationSelect(),
          button(tr("Kopírovat nová pole", "Copy the new fields"), () => this.#copyNew()),
          button(tr("Celý záznam…", "Whole record…"), () => this.#askFormat()),
        ),
      ),
    );
    const keys = {
      ...this.#sheet.keys,
      o: () => this.#giveOriginal(),
      y: () => this.#copyNew(),
      Y: () => attempt(() => this.#export(true), undefined),
    };
    // A key waits for a step made with the mouse or in a box, which may yet move the selection.
    /** @type {Record<string, () => unknown>} */
    this.keys = Object.fromEntries(
      Object.entries(keys).map(([key, action]) => [key, () => this.#settled.then(() => this.#view && action())]),
    );
  }

  /**
   * @param {any} view
   * @param {boolean} fresh It is another record, so its first open point is selected.
   */
  show(view, fresh = false) {
    this.#view = view?.sheet ? view : null;
    this.element.hidden = !this.#view;
    this.isHandedOver = false;
    if (!this.#view) return;
    const { sheet, works } = view;
    this.element.classList.toggle("no-pages", !sheet.pages.length);
    if (fresh) this.#body.scrollTop = 0;
    this.#works.show(works);
    this.#sheet.show(sheet, fresh);
    const waiting = openRows(sheet).length;
    const changes = sheet.rows.filter(
      (/** @type {any} */ { item }) => item?.lines.length || item?.removes.length,
    ).length;
    fill(
      this.#tally,
      changes && h("span.badge.confirmed", counted(changes, ["změna", "změny", "změn"], ["change", "changes"])),
      waiting && h("span.badge.open", tr(`${waiting} k posouzení`, `${waiting} to review`)),
      sheet.errors && h("span.badge.error", countErrors(sheet.errors)),
      !changes && !waiting && !sheet.errors && h("span.soft", tr("Beze změny", "Unchanged")),
    );
  }

  focus() {
    this.#sheet.focus();
  }

  /**
   * Throws what is wrong.
   * @param {any} action
   */
  act(action) {
    const step = this.#take(action);
    this.#settled = step.catch(() => {});
    return step;
  }

  /** @param {any} action */
  async #take(action) {
    // The version is the one that she saw, not the one that a reply under way may bring.
    const seen = this.#view;
    await this.#host.send("actions", { ...action, version: seen.version });
    const isSameRecord = this.#view && this.#view.number === seen.number;
    if (isSameRecord && ["accept", "reject", "edit", "pick", "original"].includes(action.kind))
      this.#sheet.advance();
  }

  /**
   * Shows what is wrong.
   * @param {object} action
   */
  tryAct(action) {
    // The second of a double click would act on fields that the first has replaced.
    if (!this.element.hasAttribute("aria-busy")) return attempt(() => this.act(action), this.element);
  }

  /** The entries of the record's menu that every host has. */
  menuEntries() {
    return [
      button(tr("Přijmout vše k posouzení", "Accept all under review"), () => this.#sheet.acceptAll()),
      button(tr("Uložit jako vzorový příklad", "Save as an eval case"), () =>
        attempt(async () => {
          const { path } = await post(`${this.#host.path()}/case`);
          toast(tr("Příklad pro měření přesnosti je uložen: ", "Case saved: ") + path);
        }, undefined),
      ),
    ];
  }

  download() {
    return attempt(() => this.#export(false), undefined);
  }

  /**
   * @param {string} title
   * @param {string} label
   * @param {string} value
   * @param {(text: string) => Promise<unknown>} submit
   */
  askText(title, label, value, submit, kind = "") {
    const input = h(`textarea${kind}`, { rows: 15, value, required: true, spellcheck: "false" });
    const action = tr("Přečíst znovu", "Read again");
    ask(title, labelled(label, input, undefined), action, () => submit(input.value), ".wide");
  }

  /** The selected words become the original title; with none, she is asked for it. */
  #giveOriginal() {
    /** @type {{title: string, treatment: string, original: string | null}[]} */
    const works = this.#view.works;
    const words = this.#pages.words;
    if (!words && this.#sheet.focusAnswer("original")) return;
    const work = this.#sheet.selectedWork ?? (works.length === 1 ? 0 : null);
    if (words && work !== null) {
      getSelection()?.removeAllRanges();
      return this.tryAct({ kind: "original", positions: [work], text: words });
    }
    const all = works.map(({ title }, position) => [position, title]);
    askOriginal(
      work === null ? all : [all[work]],
      words || works[work]?.original,
      (/** @type {number | null} */ chosen, /** @type {string} */ text, /** @type {string} */ language) =>
        this.act({ kind: "original", positions: chosen === null ? [] : [chosen], text, language }),
    );
  }

  #typePage() {
    this.askText(
      tr("Přidat text stránky", "Add a page's text"),
      tr("Text stránky", "The page's text"),
      "",
      (page) => this.#host.send("input", formData({ page })),
    );
  }

  /**
   * @param {{name: string, lines: {text: string}[]}} page
   * @param {number} position
   */
  #correctPage(page, position) {
    const value = page.lines.map((line) => line.text).join("\n");
    this.askText(page.name, tr("Text stránky", "The page's text"), value, (text) =>
      this.act({ kind: "page", positions: [position], text }),
    );
  }

  async #copyNew() {
    const { sheet } = this.#view;
    const [added, removed] = ["added", "removed"].map((kind) => changedLines(sheet, kind));
    const tags = removed.map((line) => line.slice(0, 3)).join(", ");
    const byHand = tags && tr(`Ve svém systému smažte dosavadní ${tags}.`, `Delete the old ${tags} in your system.`);
    if (!added.length) toast([tr("Žádné nové pole není.", "There is no new field."), byHand].join(" "));
    else if (await copyFields(added)) this.#handedOver(tr("Zkopírováno.", "Copied."), [byHand]);
  }

  #askFormat() {
    const format = formatSelect(undefined);
    const toClipboard = button(tr("Kopírovat", "Copy"), () => {
      dialog.close();
      this.keys.Y();
    });
    const dialog = ask(
      tr("Celý záznam", "The whole record"),
      labelled(tr("Formát", "Format"), format, undefined),
      tr("Stáhnout", "Download"),
      () => this.#export(false),
    );
    dialog.querySelector(".primary").before(toClipboard);
  }

  /** @param {boolean} toClipboard */
  async #export(toClipboard) {
    const query = { format: formatSelect(undefined).value };
    const response = await request(`${this.#host.path()}/export`, { query });
    const notices = [decodeURIComponent(response.headers.get("Titulka-Notice") ?? "")];
    if (!toClipboard) this.#handedOver(`${tr("Staženo", "Downloaded")}: ${await download(response)}.`, notices);
    else if (await copy(await response.text())) this.#handedOver(tr("Zkopírováno.", "Copied."), notices);
  }

  /**
   * @param {string} done
   * @param {string[]} notices
   */
  #handedOver(done, notices) {
    const { sheet } = this.#view;
    const waiting = openRows(sheet).length;
    const warnings = [
      sheet.errors && tr(`Kontrola v záznamu hlásí chyby: ${sheet.errors}.`, `The record has ${countErrors(sheet.errors)}.`),
      waiting && tr(`Chybí to, co čeká na posouzení (${waiting}).`, `What awaits review (${waiting}) is left out.`),
      ...notices,
    ].filter(Boolean);
    this.isHandedOver = true;
    toast([done, ...warnings].join(" "), warnings.length ? "warning" : "info");
  }
}

/**
 * A button that opens a menu of `entries`.
 * @param {string} id
 * @param {unknown[]} entries
 */
export function moreMenu(id, entries) {
  const menu = h("div.menu", { popover: "auto", id, onclick: () => menu.hidePopover() }, entries);
  const place = (/** @type {{currentTarget: Element}} */ { currentTarget }) => {
    const { bottom, right } = currentTarget.getBoundingClientRect();
    menu.style.inset = `${bottom + 4}px ${innerWidth - right}px auto auto`;
  };
  return [button(tr("Více ▾", "More ▾"), place, ".small", { popovertarget: id, "data-focus": id }), menu];
}
