// The workbench: one book's pages and record side by side, and the chat.

import { authorityDraft } from "../parts/authority.js";
import { acceptDrops, button, filePicker, fill, h, labelled, note, refill, spacer } from "../parts/dom.js";
import { ask, attempt, copy, dialog, toast, turns } from "../parts/feedback.js";
import { counted, tr } from "../parts/language.js";
import { formatSelect } from "../parts/marc.js";
import { Pages } from "../parts/pages.js";
import { download, post, request } from "../parts/server.js";
import { Sheet, openRows, saveCase } from "../parts/sheet.js";
import { Chat } from "./chat.js";
import { intake, pageHint } from "./intake.js";
import { Works } from "./works.js";

const ID_KEY = "titulka.bench";
const CHAT_KEY = "titulka.chat";
const ROOM_FOR_CHAT = 1240;
const RETRY_MS = 1000;

export class Workbench {
  #view = null;
  #exported = false;
  #inTurn = turns();
  #head = h("header.pane-head");
  #tally = h("span.tally", { role: "status" });
  #format = formatSelect();
  #leftOver = h("div.left-over");
  #works = new Works(this);
  #chat = new Chat(this, () => this.#showChat(false));
  #intake = intake({
    submit: (input) => this.#take(input),
    example: (collection) => this.#read("example", { collection }),
  });
  #pages = new Pages({
    imageUrl: (name) => `${this.path()}/images/${name}`,
    hint: pageHint(),
    head: [
      ...filePicker(tr("Přidat…", "Add…"), (files) => this.#take({ files }), { kind: ".small" }),
      button(tr("Napsat…", "Type…"), () => this.#typePage(), ".small"),
    ],
    tools: (page, position) => [
      button(tr("Opravit text", "Correct the text"), () => this.#correctPage(page, position), ".link"),
      button(
        tr("Odebrat", "Remove"),
        () => this.tryAct({ kind: "remove_page", positions: [position] }),
        ".link",
      ),
    ],
  });
  #sheet = new Sheet({
    pages: this.#pages,
    decide: async (rows, verdict) => {
      await this.tryAct({ kind: verdict ?? "reopen", positions: rows.map((row) => Number(row.item.key)) });
      this.#sheet.advance();
    },
    edit: (row, text) => this.act({ kind: "edit", positions: [Number(row.item.key)], text }),
    choose: ({ item }, { id }) =>
      this.tryAct({ kind: "choose", positions: [item.proposal.work].filter(Number.isInteger), text: id }),
    answers: ({ item }) =>
      !item.proposal && [
        button(
          tr("Zadat název originálu…", "Give the original title…"),
          () => this.#works.askOriginal(),
          ".small.original",
        ),
        button(tr("Vyjmenovat díla…", "Name the works…"), () => this.#works.askContents(), ".small"),
        button(tr("Upravit návrh záznamu…", "Edit the draft…"), () => this.#editDraft(), ".small"),
      ],
    underneath: () =>
      button(tr("Upravit návrh záznamu…", "Edit the draft…"), () => this.#editDraft(), ".link"),
  });
  #desk = h(
    "div.desk",
    { hidden: true },
    this.#pages.element,
    h(
      "section.pane.record-pane",
      { "aria-label": tr("Záznam", "Record") },
      this.#head,
      this.#works.element,
      h("div.pane-body", this.#sheet.element),
      h(
        "footer.pane-foot",
        this.#tally,
        spacer(),
        this.#format,
        button(tr("Kopírovat", "Copy"), () => this.#export(true)),
        button(tr("Stáhnout", "Download"), () => this.#export(false), ".primary"),
      ),
    ),
  );
  #main = h("div.bench-main", this.#leftOver, this.#intake.element, this.#desk);
  #chatTab = button(tr("Asistent", "Assistant"), () => this.#showChat(true), ".chat-tab");
  element = h("div.workbench", this.#main, this.#chat.element, this.#chatTab);

  keys = {
    ...this.#sheet.keys,
    z: () => this.#view?.can_undo && this.tryAct({ kind: "undo" }),
    c: () => this.#showChat(true),
    d: () => this.#view?.sheet && this.#export(false),
    y: () => this.#view?.sheet && this.#export(true),
    n: () => this.#view?.sheet && this.#startAnew(),
  };

  constructor() {
    this.#intake.element.hidden = true;
    const choice = localStorage.getItem(CHAT_KEY);
    this.#placeChat(choice ? choice === "shown" : innerWidth >= ROOM_FOR_CHAT);
    acceptDrops(this.element, (files) => this.#takeFiles(files));
  }

  async enter() {
    await attempt(() => this.inTurn(async () => this.#view ?? this.#open()), this.#main);
  }

  paste(event, typing) {
    const files = [...event.clipboardData.files];
    const page = event.clipboardData.getData("text/plain");
    // A word processor puts a picture of the copied text on the clipboard too.
    if (files.length && !(typing && page)) this.#takeFiles(files);
    else if (page.trim() && !typing) this.#take({ page });
  }

  path() {
    return `ui/benches/${this.#view?.id}`;
  }

  focus() {
    if (this.#view?.sheet) this.#sheet.focus();
    else this.#intake.focus();
  }

  /** Runs `task` once the earlier ones have ended, and catches up with the server if it must. */
  inTurn(task) {
    return this.#inTurn(async () => {
      try {
        return await task();
      } catch (error) {
        if (error.code === "not_found" || error.code === "conflict") await this.#open();
        throw error;
      }
    });
  }

  act(action) {
    // The version is the one that the user saw, not the one that a reply under way may bring.
    const body = { ...action, version: this.#view.version };
    return this.inTurn(async () => this.show(await post(`${this.path()}/actions`, body)));
  }

  tryAct(action) {
    // The second of a double click would act on fields that the first has replaced.
    if (!this.#main.hasAttribute("aria-busy")) return attempt(() => this.act(action), this.#main);
  }

  show({ turns: _, ...view }) {
    // A reply that changed nothing leaves an open editor alone.
    if (JSON.stringify(view) === JSON.stringify(this.#view)) return;
    this.#exported = false;
    const fresh =
      view.draft !== this.#view?.draft || view.sheet?.pages.length !== this.#view?.sheet?.pages.length;
    this.#view = view;
    this.#intake.element.hidden = Boolean(view.sheet);
    this.#desk.hidden = !view.sheet;
    fill(this.#leftOver, !view.sheet && view.notices.map((text) => note(text)));
    if (!view.sheet) return;
    this.#drawHead(view);
    this.#works.show(view.works);
    this.#sheet.show(view.sheet, fresh);
    const { rows, errors } = view.sheet;
    const open = openRows(view.sheet).length;
    const changes = rows.filter((row) => ["confirmed", "accept", "edit"].includes(row.state)).length;
    fill(
      this.#tally,
      changes &&
        h("span.badge.confirmed", counted(changes, ["změna", "změny", "změn"], ["change", "changes"])),
      open && h("span.badge.open", tr(`${open} k posouzení`, `${open} to review`)),
      errors && h("span.badge.error", counted(errors, ["chyba", "chyby", "chyb"], ["error", "errors"])),
      !changes && !open && h("span.soft", tr("Záznam zůstává beze změny.", "The record stays as it is.")),
    );
  }

  async #open() {
    const id = sessionStorage.getItem(ID_KEY);
    let view;
    while (!view) {
      view = await post("ui/benches", { id }).catch(async (error) => {
        if (error.code !== "busy") throw error;
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      });
    }
    if (id && id !== view.id)
      toast(
        tr(
          "Server předchozí pracovní stůl už nemá; toto je nový.",
          "The server no longer has the last workbench; this is a new one.",
        ),
      );
    sessionStorage.setItem(ID_KEY, view.id);
    this.show(view);
    this.#chat.restore(view.turns);
  }

  #drawHead({ sheet, records, position, can_undo }) {
    const turn = (event) => this.tryAct({ kind: "turn", positions: [event.target.selectedIndex] });
    const small = (label, action, more = {}) =>
      button(label, action, ".small", { "data-focus": label, ...more });
    const menu = h(
      "div.menu",
      { popover: "auto", id: "record-menu", onclick: () => menu.hidePopover() },
      button(tr("Přijmout vše k posouzení", "Accept all under review"), () => this.#sheet.acceptAll()),
      button(tr("Uložit jako testovací případ", "Save as an eval case"), () => saveCase(this.path())),
    );
    refill(
      this.#head,
      records.length > 1
        ? h(
            "select.grow",
            {
              onchange: turn,
              value: position,
              "aria-label": tr("Záznam", "Record"),
              "data-focus": "records",
            },
            records.map((title, value) => h("option", { value }, `${value + 1}. ${title}`)),
          )
        : [
            h("h1.clipped", { title: `${sheet.title} (${sheet.label})` }, sheet.title || sheet.label),
            spacer(),
          ],
      small(tr("Zpět", "Undo"), this.keys.z, { disabled: !can_undo }),
      small(tr("Autorita díla…", "Work authority…"), () => this.#draftAuthorities(), {
        title: tr(
          "Navrhnout autoritní záznam pro dílo, které jej nemá",
          "Draft an authority record for a work that has none",
        ),
      }),
      small(tr("Více ▾", "More ▾"), (event) => place(menu, event.currentTarget), { popovertarget: menu.id }),
      menu,
      small(tr("Nový záznam", "New record"), () => this.#startAnew()),
    );
  }

  #placeChat(shown) {
    this.#chat.element.hidden = !shown;
    this.#chatTab.hidden = shown;
  }

  #showChat(shown) {
    this.#placeChat(shown);
    localStorage.setItem(CHAT_KEY, shown ? "shown" : "hidden");
    (shown ? this.#chat : this.#chatTab).focus();
  }

  #takeFiles(files) {
    return this.#view?.sheet ? this.#take({ files }) : this.#intake.send(files);
  }

  #take(input) {
    return this.#read("input", formData(input));
  }

  #read(route, body) {
    const task = async () => {
      await this.inTurn(async () => this.show(await post(`${this.path()}/${route}`, body)));
      // Letters being typed to the assistant would become decisions.
      if (!this.#chat.element.contains(document.activeElement)) this.focus();
      return true;
    };
    return attempt(
      task,
      this.#main,
      tr("Čtu stránky a hledám autority…", "Reading the pages and looking up authorities…"),
    );
  }

  #askText(title, label, value, submit, kind = "") {
    const input = h(`textarea${kind}`, { rows: 15, value, required: true, spellcheck: "false" });
    ask(title, labelled(label, input), tr("Přečíst znovu", "Read again"), () => submit(input.value), ".wide");
  }

  #typePage() {
    this.#askText(
      tr("Přidat text stránky", "Add a page's text"),
      tr("Text stránky", "The page's text"),
      "",
      (page) => this.inTurn(async () => this.show(await post(`${this.path()}/input`, formData({ page })))),
    );
  }

  #correctPage(page, position) {
    const value = page.lines.map((line) => line.text).join("\n");
    this.#askText(page.name, tr("Text stránky", "The page's text"), value, (text) =>
      this.act({ kind: "page", positions: [position], text }),
    );
  }

  #editDraft() {
    const label = tr("Záznam bez navržených polí", "The record without the proposed fields");
    this.#askText(
      tr("Návrh záznamu", "The draft record"),
      label,
      this.#view.draft,
      (text) => this.act({ kind: "draft", text }),
      ".marc",
    );
  }

  #startAnew() {
    const clear = async () => {
      await this.act({ kind: "clear" });
      this.#chat.restore([]);
      return () => this.focus();
    };
    if (this.#exported && this.#view.records.length === 1) return attempt(async () => (await clear())());
    const warning = tr(
      "Rozpracovaný záznam a rozhovor se zahodí. Co jste nestáhli ani nezkopírovali, bude ztraceno.",
      "The record in hand and the conversation will be discarded, with whatever you have not downloaded or copied.",
    );
    ask(
      tr("Začít nový záznam?", "Start a new record?"),
      h("p", warning),
      tr("Zahodit a začít", "Discard and start"),
      clear,
    );
  }

  #export(toClipboard) {
    const task = async () => {
      const response = await request(`${this.path()}/export`, { query: { format: this.#format.value } });
      if (toClipboard) await copy(await response.text());
      else toast(tr("Staženo: ", "Downloaded: ") + (await download(response)));
      this.#exported = true;
      const open = openRows(this.#view.sheet).length;
      if (this.#view.sheet.errors)
        toast(
          tr(
            "Hotovo, ale kontrola v záznamu hlásí chybu.",
            "Done, but the checker reports an error in the record.",
          ),
          "warning",
        );
      else if (open)
        toast(
          tr(
            `Hotovo, ale bez toho, co čeká na posouzení (${open}).`,
            `Done, but without what awaits review (${open}).`,
          ),
          "warning",
        );
    };
    return attempt(() => this.inTurn(task));
  }

  #draftAuthorities() {
    const task = async () => {
      const events = await post(`${this.path()}/work-authorities`);
      const shown = events.map((event) => (event.draft ? authorityDraft(event.draft) : h("p", event.text)));
      dialog(
        tr("Návrh autoritního záznamu díla", "Draft authority record for the work"),
        h("div.stack.apart", shown),
        ".wide",
      );
    };
    return attempt(() => this.inTurn(task), this.#main);
  }
}

function place(menu, opener) {
  const { bottom, right } = opener.getBoundingClientRect();
  menu.style.inset = `${bottom + 4}px ${innerWidth - right}px auto auto`;
}

function formData({ files = [], draft = "", page = "" }) {
  const body = new FormData();
  for (const file of files) body.append("files", file);
  body.append("draft", draft);
  body.append("page", page);
  return body;
}
