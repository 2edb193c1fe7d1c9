// The chat beside a record: streamed replies about the same record.

import { authorityDraft } from "../parts/authority.js";
import { button, fill, form, h, note, outsideLink, paneHead, remembered, spacer } from "../parts/dom.js";
import { attempt, copy, messageOf } from "../parts/feedback.js";
import { tr } from "../parts/language.js";
import { candidate, field, fields, finding, subfields } from "../parts/marc.js";
import { ruleLink } from "../parts/rule.js";
import { lines, post, request, saveFile, status } from "../parts/server.js";
import { live } from "./readiness.js";

// In such a window the chat lies over the record, so it opens only when asked for.
const NARROW = matchMedia("(max-width: 1000px)");

export class Chat {
  #bench;
  #replying = false;
  #log = h("div.pane-body.log", { role: "log", tabindex: 0, "aria-label": tr("Rozhovor", "Conversation") });
  #input = remembered(
    h("textarea", {
      rows: 2,
      placeholder: tr("Otázka nebo pokyn…", "A question or a request…"),
      "aria-label": tr("Zpráva", "Message"),
    }),
    "message",
  );
  #sendButton = h("button.primary", tr("Odeslat", "Send"));
  #stopButton = button(tr("Přerušit", "Stop"), () => this.#stop(), "", { hidden: true });
  #key;
  /** Stands in for the chat while that is hidden. */
  tab = button(tr("Asistent", "Assistant"), () => this.toggle(true), ".chat-tab");

  /**
   * `bench.path()` is its address, `bench.inTurn(task)` waits for it, `bench.show(view)` redraws it.
   * Whether it is shown is remembered under `key`; at first it is, in a window of `room` pixels.
   */
  constructor(bench, key, room) {
    this.#bench = bench;
    this.#key = key;
    const composer = form(
      ".composer",
      () => this.#send(this.#input.value),
      this.#input,
      this.#sendButton,
      this.#stopButton,
    );
    const close = button("×", () => this.toggle(false), ".quiet", {
      "aria-label": tr("Skrýt asistenta", "Hide the assistant"),
    });
    const head = paneHead(
      tr("Asistent", "Assistant"),
      live(h("small"), () => status.model?.name ?? tr("bez modelu", "no model")),
      spacer(),
      close,
    );
    this.element = h(
      "aside.pane.chat",
      { "aria-label": tr("Asistent", "Assistant") },
      head,
      this.#log,
      composer,
    );
    this.#input.addEventListener("keydown", (event) => {
      if (
        event.key === "Enter" &&
        !event.shiftKey &&
        !event.ctrlKey &&
        !event.metaKey &&
        !event.isComposing
      ) {
        event.preventDefault();
        composer.requestSubmit();
      }
    });
    this.element.addEventListener("keydown", (event) => {
      if (event.key !== "Escape") return;
      if (this.#replying) return this.#stop();
      if (NARROW.matches) this.#place(false);
      bench.focus();
    });
    const choice = localStorage.getItem(key);
    this.#place(!NARROW.matches && (choice ? choice === "shown" : innerWidth >= room));
  }

  toggle(shown) {
    this.#place(shown);
    localStorage.setItem(this.#key, shown ? "shown" : "hidden");
    (shown ? this : this.tab).focus();
  }

  #place(shown) {
    this.element.hidden = !shown;
    this.tab.hidden = shown;
  }

  focus() {
    this.#input.focus();
  }

  restore(turns) {
    fill(this.#log, !turns.length && this.#welcome());
    for (const { message, events } of turns) {
      const reply = this.#turn(message);
      for (const event of events) this.#add(reply, event);
    }
    this.#log.scrollTop = this.#log.scrollHeight;
  }

  #welcome() {
    const prompts = tr(
      [
        "Kdy se zapisuje 765?",
        "Proč ne 505 $t?",
        "Najdi autoritu pro Karla Čapka",
        "Dej mi to pro Aleph",
        "/nápověda",
      ],
      [
        "When is a 765 needed?",
        "Why not 505 $t?",
        "Find the authority for Karel Čapek",
        "Give it to me for Aleph",
        "/help",
      ],
    );
    return h(
      "div.welcome",
      h(
        "p.soft",
        tr(
          "Ptejte se na pravidla nebo na záznam vedle. Co zde změníte, projeví se i v něm.",
          "Ask about the rules or the record alongside. Changes made here show there too.",
        ),
      ),
      prompts.map((text) => button(text, () => this.#send(text), ".prompt")),
    );
  }

  #turn(message) {
    const reply = h("div.reply");
    this.#log.querySelector(":scope > .welcome")?.remove();
    this.#log.append(h("div.said", message), reply);
    return reply;
  }

  async #send(message) {
    if (this.#replying || !message.trim()) return;
    if (message === this.#input.value) this.#input.keep("");
    const reply = this.#turn(message);
    // The start of a long reply stays in view.
    const follow = () => (this.#log.scrollTop = reply.previousSibling.offsetTop - 8);
    this.#setReplying(reply, true);
    follow();
    try {
      await this.#bench.inTurn(async () => {
        for await (const event of lines(await request(`${this.#bench.path()}/chat`, { body: { message } }))) {
          if (event.kind === "bench") this.#bench.show(event.bench);
          else this.#add(reply, event);
          follow();
        }
      });
    } catch (error) {
      reply.append(note(messageOf(error), "error"));
      if (!this.#input.value) this.#input.keep(message);
    } finally {
      this.#setReplying(reply, false);
    }
  }

  #setReplying(reply, replying) {
    if (document.activeElement === document.body || this.element.contains(document.activeElement))
      this.focus();
    this.#replying = this.#sendButton.hidden = replying;
    this.#stopButton.hidden = !replying;
    reply.classList.toggle("pending", replying);
    this.#log.setAttribute("aria-busy", String(replying));
  }

  #stop() {
    attempt(() => post(`${this.#bench.path()}/stop`));
  }

  #add(reply, event) {
    if (event.by_model && reply.lastChild?.classList.contains("by-model")) reply.lastChild.append(event.text);
    else reply.append(this.#shown(event));
  }

  #shown(event) {
    switch (event.kind) {
      case "text":
        return event.by_model
          ? h("p.prose.by-model", event.text)
          : h("div", event.text.split("\n").map(proseLine));
      case "notice":
        return note(event.text, event.level);
      case "suggestion":
        return proposals(event.suggestion, event.choices, event.witnesses);
      case "findings":
        return h(
          "div",
          event.findings.length
            ? event.findings.map(finding)
            : tr("Kontrola nic nenašla.", "The checker finds nothing."),
        );
      case "authorities": {
        const choose = ({ id, heading }) =>
          (heading.includes("$t ") || id.startsWith("unn")) &&
          button(tr("Zvolit", "Choose"), () => this.#send(tr(`/vyber ${id}`, `/choose ${id}`)), ".small");
        const found = event.candidates.map((each) => h("li", candidate(each, choose(each))));
        return found.length
          ? h("ol", found)
          : h("p", tr(`Pro „${event.query}“ se nic nenašlo.`, `Nothing was found for "${event.query}".`));
      }
      case "rules":
        return h(
          "div.citation",
          event.answer ? h("p", event.answer) : [h("h4", event.rule.name), h("p", event.rule.text)],
          event.example?.length
            ? fields(event.example)
            : event.rule.good.length &&
              h("details", h("summary", tr("Příklad", "Example")), fields(event.rule.good)),
          h("p.soft", ruleLink(event.rule.code, event.answer ? event.rule.name : event.rule.code), " · ", event.rule.source),
          event.related.length &&
            h(
              "p.soft",
              tr("Viz též: ", "See also: "),
              event.related.map((rule, n) => [n && "; ", ruleLink(rule.code)]),
            ),
        );
      case "offered_rules":
        return h(
          "div.welcome.offered",
          h("p", event.text),
          event.handbook && outsideLink(event.handbook, tr("Příručka NK ČR ↗", "NK ČR's handbook ↗")),
          event.rules.length && h("p", tr("Nejbližší pravidla:", "The nearest rules:")),
          event.rules.map(({ code, name }) =>
            button(name, () => this.#send(tr(`/pravidlo ${code}`, `/rule ${code}`)), ".prompt"),
          ),
        );
      case "record":
        return h(
          "div.stack",
          event.format !== "iso2709" && h("pre.marc", { tabindex: 0 }, event.text.trimEnd()),
          h(
            "div.buttons.start",
            button(tr("Kopírovat", "Copy"), () => copy(event.text), ".small"),
            button(
              tr("Stáhnout ", "Download ") + event.filename,
              () => saveFile(new Blob([event.text]), event.filename),
              ".small",
            ),
          ),
        );
      case "authority_draft":
        return authorityDraft(event.draft);
      case "unchecked":
        return h(
          "div.note.warning.unchecked",
          event.text,
          h(
            "ul",
            event.items.map((item) => h("li.marc", item)),
          ),
        );
    }
  }
}

function proseLine(line) {
  const [, sign, text] = line.match(/^\s*([+-] )?(\d{3} \S\S \$.*)$/) ?? [];
  return text
    ? field(text, sign === "- " ? ".struck" : "")
    : h(line.startsWith(" ") ? "p.prose.listed" : "p.prose", line.trim().replace(/(?<=\S) {2,}/, " – "));
}

const numbered = (choices) =>
  choices &&
  h(
    "ol",
    choices.map(({ text }) => h("li.marc", subfields(text))),
  );

const proposals = ({ title, record, proposals: listed, questions }, choices = {}, witnesses = []) =>
  h(
    "div.citation",
    h("h4", tr("Návrhy: ", "Proposals: "), title || record),
    listed.map((each, position) => [
      field(each.field, each.action === "remove" ? ".struck" : ""),
      each.status === "review" && h("p.question", each.question),
      witnesses[position] && h("p.soft", tr("Opora: ", "Rests on: "), witnesses[position]),
      numbered(choices[position]),
    ]),
    questions.map((text, n) => [h("p.question", text), numbered(choices[listed.length + n])]),
    !listed.length && !questions.length && h("p", tr("Není co navrhnout.", "Nothing to propose.")),
  );
