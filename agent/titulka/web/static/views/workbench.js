// The workbench: one book's pages and record side by side, and the chat.

import { authorityDraft } from "../parts/authority.js";
import { acceptDrops, button, fill, h, note, refill, spacer } from "../parts/dom.js";
import { ask, attempt, dialog, toast, turns } from "../parts/feedback.js";
import { tr } from "../parts/language.js";
import { get, post } from "../parts/server.js";
import { Chat } from "./chat.js";
import { intake } from "./intake.js";
import { RecordDesk, formData, moreMenu } from "./record-desk.js";
import { unfinishedBenches, waitingPages } from "./waiting.js";

const ID_KEY = "titulka.bench";
const CHAT_KEY = "titulka.chat";
const ROOM_FOR_CHAT = 1240;
const RETRY_MS = 1000;

export class Workbench {
  #view = null;
  #inTurn = turns();
  #leftOver = h("div.left-over");
  #unfinished = h("div.left-over");
  #chat = new Chat(this, CHAT_KEY, ROOM_FOR_CHAT);
  #intake = intake({
    submit: (input) => this.#take(input),
    example: (collection) => this.#read("example", { collection }),
  });
  #desk = new RecordDesk({
    path: () => this.path(),
    send: (route, body) => this.#send(route, body),
    addInput: (input) => this.#take(input),
    editDraft: () => this.#editDraft(),
  });
  #main = h("div.bench-main", this.#unfinished, this.#leftOver, this.#intake.element, this.#desk.element);
  element = h("div.workbench", this.#main, this.#chat.element, this.#chat.tab);

  keys = {
    ...this.#desk.keys,
    z: () => this.#view?.can_undo && this.#desk.tryAct({ kind: "undo" }),
    c: () => this.#chat.toggle(true),
    d: () => this.#view?.sheet && this.#desk.download(),
    n: () => this.#view?.sheet && this.#startAnew(),
  };

  constructor() {
    this.#intake.element.hidden = true;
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
    if (this.#view?.sheet) this.#desk.focus();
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

  #send(route, body) {
    return this.inTurn(async () => this.show(await post(`${this.path()}/${route}`, body)));
  }

  #act(kind) {
    return this.#send("actions", { kind, version: this.#view.version });
  }

  show({ turns: _, ...view }) {
    // A reply that changed nothing leaves an open editor alone.
    if (JSON.stringify(view) === JSON.stringify(this.#view)) return;
    const fresh =
      view.draft !== this.#view?.draft || view.sheet?.pages.length !== this.#view?.sheet?.pages.length;
    this.#view = view;
    this.#intake.element.hidden = this.#unfinished.hidden = Boolean(view.sheet);
    fill(
      this.#leftOver,
      view.notices.filter((text) => !view.sheet?.notices.includes(text)).map((text) => note(text)),
      waitingPages(view, (kind) => attempt(() => this.#act(kind).then(() => this.focus()), this.#main)),
    );
    if (view.sheet) this.#drawHead(view);
    this.#desk.show(view, fresh);
  }

  /** A new tab, or the same one after a restart on another port, knows no workbench of its own. */
  async #offerUnfinished() {
    const resume = (id) => {
      sessionStorage.setItem(ID_KEY, id);
      attempt(() => this.inTurn(() => this.#open()).then(() => this.focus()), this.#main);
    };
    const others = (await get("ui/benches")).filter(({ id }) => id !== this.#view.id);
    fill(this.#unfinished, unfinishedBenches(others, resume));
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
    if (this.#view?.sheet && id !== view.id)
      toast(tr("Předchozí pracovní stůl už tu není; toto je nový.", "The last workbench is gone; this is a new one."));
    sessionStorage.setItem(ID_KEY, view.id);
    this.show(view);
    this.#chat.restore(view.turns);
    if (!view.sheet) await this.#offerUnfinished();
  }

  #drawHead({ sheet, records, position, can_undo }) {
    const turn = (event) => this.#desk.tryAct({ kind: "turn", positions: [event.target.selectedIndex] });
    const small = (label, action, more = {}) =>
      button(label, action, ".small", { "data-focus": label, ...more });
    refill(
      this.#desk.head,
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
      moreMenu("record-menu", [
        button(tr("Navrhnout autoritu díla…", "Work authority…"), () => this.#draftAuthorities()),
        this.#desk.menuEntries(),
      ]),
      small(tr("Nový záznam", "New record"), () => this.#startAnew()),
    );
  }

  #takeFiles(files) {
    return this.#view?.sheet ? this.#take({ files }) : this.#intake.send(files);
  }

  #take(input) {
    return this.#read("input", formData(input));
  }

  #read(route, body) {
    const task = async () => {
      await this.#send(route, body);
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

  #editDraft() {
    const label = tr("Záznam bez navržených polí", "The record without the proposed fields");
    this.#desk.askText(
      tr("Rozpracovaný záznam", "The draft record"),
      label,
      this.#view.draft,
      (text) => this.#desk.act({ kind: "draft", text }),
      ".marc",
    );
  }

  #startAnew() {
    const clear = async () => {
      await this.#act("clear");
      this.#chat.restore([]);
      return () => this.focus();
    };
    if (this.#desk.isHandedOver && this.#view.records.length === 1) return attempt(async () => (await clear())());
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
