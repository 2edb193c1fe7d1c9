// @ts-check
// The set-up page, and the top bar's link to the guide and button to quit.

import { resetNotation } from "../parts/copying.js";
import { button, empty, filePicker, fill, form, h, note, refill } from "../parts/dom.js";
import { ask, attempt, messageOf, toast } from "../parts/feedback.js";
import { figure, lang, tr } from "../parts/language.js";
import { Failure, get, post, status } from "../parts/server.js";
import { refreshStatus } from "./readiness.js";
import { Fields, libraryForm, liveForm, modelForm } from "./setup-forms.js";
import { jobReport } from "./setup-jobs.js";

/**
 * @typedef {"authorities" | "precedents"} IndexName
 * @typedef {{summary: string | null, failure: string | null, national: boolean, unfinished_bytes: number}} Index
 * @typedef {object} Progress
 * @property {string} home
 * @property {Record<IndexName, Index>} indexes
 * @property {{passed: boolean, summary: string} | null} exam
 * @property {Record<string, import("./setup-jobs.js").Job>} jobs
 * @typedef {Progress & import("./setup-forms.js").Saved} State
 */

const POLL_MS = 700;

export const guideLink = () =>
  h("a.guide-link", { href: "prirucka", target: "_blank" }, tr("Příručka", "Guide (Czech)"));

export function quitButton() {
  if (!(/** @type {Record<string, any>} */ (status).setup.can_quit)) return null;
  const quit = async () => {
    await post("ui/setup/quit");
    const again = tr(
      "Okno můžete zavřít. Znovu ji spustíte poklepáním na Spustit Titulku.",
      "You can close this window. To start it again, double-click Spustit Titulku.",
    );
    return () => fill(document.body, h("main", empty(tr("Titulka je ukončena", "Titulka has quit"), h("p", again))));
  };
  const kept = tr(
    "Vaše práce zůstane uložena. Běžící dávky a stahování se přeruší a příště na ně můžete navázat.",
    "Your work stays saved. Running batches and downloads stop, and can be resumed next time.",
  );
  const label = tr("Ukončit", "Quit");
  return button(label, () => ask(tr("Ukončit Titulku?", "Quit Titulka?"), h("p", kept), label, quit), ".quiet");
}

/** A numbered card: its form is redrawn only when it is saved, its state whenever that changes. */
class Card {
  /**
   * @param {string} title
   * @param {string} purpose
   */
  constructor(title, purpose) {
    this.form = h("div");
    this.state = h("div.stack");
    this.problem = h("div", { role: "alert" });
    this.element = h(
      "section.card.padded.stack",
      { "aria-label": title },
      h("div", h("h2", title), h("p.soft", purpose)),
      this.form,
      this.state,
      this.problem,
    );
    /** @type {Fields | undefined} */
    this.fields = undefined;
    this.drawn = "";
  }

  /** Runs `task`; a failure stays in the card. @param {() => Promise<unknown>} task */
  async run(task) {
    if (this.element.hasAttribute("aria-busy")) return;
    fill(this.problem);
    this.element.setAttribute("aria-busy", "true");
    try {
      await task();
    } catch (error) {
      fill(this.problem, note(messageOf(error), "error"));
    } finally {
      this.element.removeAttribute("aria-busy");
    }
  }

  /**
   * Redraws only when `facts` differ, so that polling takes no button from under the pointer.
   * @param {unknown} facts
   * @param {() => unknown} draw
   */
  show(facts, draw) {
    if (JSON.stringify(facts) === this.drawn) return;
    this.drawn = JSON.stringify(facts);
    refill(this.state, draw());
  }
}

export class Setup {
  element = h("div.scrolls");
  cards = {
    library: new Card(
      tr("Vaše knihovna", "Your library"),
      tr("Sigla se zapisuje do návrhů autorit a do pole 883.", "The sigla goes into authority drafts and 883."),
    ),
    authorities: new Card(
      tr("Národní autority", "National authorities"),
      tr(
        "Z nich Titulka přebírá záhlaví a čísla autorit ($7). Stahují se z Národní knihovny ČR; poprvé to trvá déle, potom už jen změny.",
        "Titulka takes headings and ids ($7) from them. They come from NK ČR: the whole file at first, which takes a while, then only changes.",
      ),
    ),
    precedents: new Card(
      tr("Dřívější záznamy (precedenty)", "Earlier records (precedents)"),
      tr(
        "Nepovinné. Originál nového vydání se dohledá podle vydání staršího: v exportu vašeho katalogu nebo v České národní bibliografii (asi 500 MB).",
        "Optional. A new edition's original is found from an earlier edition: in your catalogue's export, or in the Czech national bibliography (about 500 MB).",
      ),
    ),
    live: new Card(
      tr("Online zdroje", "Live sources"),
      tr(
        "Nepovinné. Co Titulka nenajde ve stažených souborech, zkusí dohledat na internetu.",
        "Optional. What Titulka does not find in the downloaded files, it looks up on the internet.",
      ),
    ),
    model: new Card(
      tr("Jazykový model", "Language model"),
      tr(
        "Nepovinné. Model přečte i neobvyklé stránky. Záznamy a stránky knih se posílají jeho provozovateli, který si za to může účtovat.",
        "Optional. A model reads unusual pages too. Records and pages are sent to whoever runs it, who may charge for that.",
      ),
    ),
  };
  /** @type {State | undefined} */
  state;
  timer = 0;

  async enter() {
    try {
      const state = await get("ui/setup");
      if (!this.state) this.build(state);
      this.show(state);
    } catch (error) {
      this.state = undefined;
      fill(this.element, empty(tr("Nastavení není dostupné", "Settings are not available"), h("p", messageOf(error))));
    }
  }

  /** @param {State} state */
  build(state) {
    const intro = tr(
      "Stačí první dva kroky. Změny platí ihned po uložení a můžete se sem kdykoli vrátit.",
      "The first two steps are enough. Changes apply as soon as they are saved, and you can come back at any time.",
    );
    const begin = async () => {
      for (const subject of /** @type {const} */ (["library", "live", "model"])) await this.save(subject);
      location.hash = "#/workbench";
    };
    fill(
      this.element,
      h(
        "div.page.stack.setup",
        h("div", h("h1", tr("Nastavení", "Settings")), h("p.soft", intro)),
        Object.values(this.cards).map((card) => card.element),
        h(
          "div.buttons",
          h("small.grow", tr("Nastavení i vaše práce se ukládají do složky ", "Settings and your work are kept in "), h("code", state.home)),
          button(tr("Uložit a začít pracovat", "Save and start working"), () => attempt(begin), ".primary"),
        ),
      ),
    );
    for (const subject of /** @type {const} */ (["library", "live", "model"])) this.drawForm(subject, state);
  }

  /**
   * @param {"library" | "live" | "model"} subject
   * @param {State} state
   */
  drawForm(subject, state) {
    const card = this.cards[subject];
    /** @param {string} label @param {() => Promise<unknown>} next */
    const saveAnd = (label, next) =>
      button(label, () => card.run(() => this.save(subject).then(next)), "", { "data-focus": label });
    const test = saveAnd(tr("Vyzkoušet spojení", "Test the connection"), () => this.send(`test-${subject}`));
    const forget = async () => this.drawForm(subject, await this.send("settings", { values: { api_key: null } }));
    const actions = {
      library: [],
      live: [test],
      model: [
        test,
        saveAnd(tr("Zkouška modelu…", "The model's exam…"), () => this.offerExam()),
        state.values.api_key && !state.fixed.api_key && saveAnd(tr("Smazat klíč", "Remove the key"), forget),
      ],
    };
    const submit = () => card.run(() => this.save(subject).then(() => toast(tr("Uloženo.", "Saved."))));
    card.fields = new Fields(state);
    const controls = { library: libraryForm, live: liveForm, model: modelForm }[subject](card.fields);
    const saveButton = h("button.primary", { "data-focus": "save" }, tr("Uložit", "Save"));
    refill(card.form, form(".stack", submit, controls, h("div.buttons.start", saveButton, actions[subject])));
  }

  /** @param {"library" | "live" | "model"} subject */
  async save(subject) {
    const values = this.cards[subject].fields?.changes() ?? {};
    this.drawForm(subject, await this.send("settings", { values }));
    await refreshStatus();
    if ("library_system" in values) resetNotation();
  }

  /**
   * @param {string} action
   * @param {object} [body]
   */
  async send(action, body) {
    return this.show(await post(`ui/setup/${action}`, body));
  }

  async offerExam() {
    const { cost } = await get("ui/setup/exam");
    const purpose = tr(
      "Model přečte zkušební knihy, které jsou součástí Titulky; vaše záznamy se neposílají. Když obstojí, bude Titulka potvrzovat i to, co na stránce přečetl jen on. Do té doby pouze radí.",
      "The model reads trial books that come with Titulka; none of your records is sent. If it passes, Titulka will also confirm what only the model read on a page. Until then it only advises.",
    );
    const content = [h("p", purpose), note(cost, "warning")];
    ask(tr("Zkouška modelu", "The model's exam"), content, tr("Zahájit zkoušku", "Begin the exam"), () => this.send("exam"));
  }

  /** @param {State} state */
  show(state) {
    this.state = state;
    const { jobs, exam } = state;
    /** @param {keyof Setup["cards"]} subject */
    const report = (subject) =>
      jobReport(jobs[subject], subject, () => this.cards[subject].run(() => this.send("stop", { subject })));
    for (const name of /** @type {const} */ (["authorities", "precedents"])) {
      const index = state.indexes[name];
      this.cards[name].show([index, jobs[name]], () => [
        indexState(name, index),
        !jobs[name]?.running && this.indexButtons(name, index),
        report(name),
      ]);
    }
    this.cards.live.show([jobs.live], () => report("live"));
    this.cards.model.show([exam, jobs.model], () => [
      exam && h("p.light", h(exam.passed ? "i.good" : "i.warning"), exam.summary),
      report("model"),
    ]);
    clearTimeout(this.timer);
    if (Object.values(jobs).some((job) => job.running)) this.timer = setTimeout(() => this.poll(), POLL_MS);
    else refreshStatus().catch(() => {});
    return state;
  }

  async poll() {
    try {
      this.show(await get("ui/setup"));
    } catch (error) {
      toast(messageOf(error), "error");
    }
  }

  /**
   * @param {IndexName} name
   * @param {Index} index
   */
  indexButtons(name, index) {
    const card = this.cards[name];
    const isAuthorities = name === "authorities";
    let label = isAuthorities
      ? tr("Stáhnout národní autority", "Download the national authorities")
      : tr("Stáhnout národní bibliografii", "Download the national bibliography");
    if (index.national) label = tr("Aktualizovat", "Update");
    if (index.unfinished_bytes) {
      const size = `${figure(Math.ceil(index.unfinished_bytes / 2 ** 20))} MB`;
      label = tr(`Pokračovat ve stahování (staženo ${size})`, `Resume the download (${size} so far)`);
    }
    const kind = isAuthorities && !index.summary ? ".primary" : "";
    const download = button(label, () => card.run(() => this.send("download", { index: name })), kind);
    const picker = filePicker(
      isAuthorities ? tr("Načíst ze souboru…", "Import from a file…") : tr("Načíst export katalogu…", "Import a catalogue export…"),
      (/** @type {File[]} */ [file]) => card.run(async () => this.show(await upload(name, file))),
      { multiple: false },
    );
    return h("div.buttons.start", isAuthorities ? [download, picker] : [picker, download]);
  }
}

/**
 * @param {IndexName} name
 * @param {Index} index
 */
function indexState(name, { summary, failure }) {
  if (failure) return note(failure, "error");
  if (summary) return h("p.light", h("i.good"), summary);
  if (name === "precedents") return h("p.light", h("i"), tr("Zatím žádné.", "None yet."));
  const sample = tr(
    "Zatím slouží jen malý vzorek, takže většina čísel autorit chybí.",
    "Only a small sample is in use so far, so most ids are missing.",
  );
  return h("p.light", h("i.warning"), sample);
}

/**
 * Sends the file as it is, since a catalogue is far above the limit for other uploads.
 * @param {IndexName} index
 * @param {File} file
 * @returns {Promise<State>}
 */
async function upload(index, file) {
  const query = new URLSearchParams({ index, name: file.name, lang });
  const response = await fetch(`ui/setup/import?${query}`, { method: "POST", body: file }).catch(() => {
    throw new Failure(tr(`Soubor ${file.name} se nepodařilo předat.`, `${file.name} could not be sent.`));
  });
  const answer = await response.json();
  if (!response.ok) throw new Failure(answer.error.message, answer.error.code);
  return answer;
}
