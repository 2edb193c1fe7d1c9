// The page's frame: signing in, the top bar, which view is shown, and keys.

import { button, empty, fill, form, h, labelled, note, spacer } from "./parts/dom.js";
import { messageOf, toasts, turns } from "./parts/feedback.js";
import { considerServer, lang, switchLanguage, tr } from "./parts/language.js";
import { loadRules } from "./parts/rule.js";
import { post, status } from "./parts/server.js";
import { Api } from "./views/api.js";
import { Authorities } from "./views/authorities.js";
import { Batches } from "./views/batches.js";
import { showKeys } from "./views/keys.js";
import { Periodical } from "./views/periodical.js";
import { Queue } from "./views/queue.js";
import { refreshStatus, statusButton } from "./views/readiness.js";
import { Remembered } from "./views/remembered.js";
import { Rules } from "./views/rules.js";
import { Setup, guideLink, quitButton } from "./views/setup.js";
import { Workbench } from "./views/workbench.js";

const VIEWS = {
  workbench: Workbench,
  batches: Batches,
  queue: Queue,
  authorities: Authorities,
  remembered: Remembered,
  periodical: Periodical,
  rules: Rules,
  api: Api,
  setup: Setup,
};
const STATUS_MS = 30_000;

const main = h("main", { tabindex: -1 });
const nav = h("nav");
const inTurn = turns();
// A view is kept once it is made, so that looking up a rule loses no work.
const made = new Map();
let current;
let afterG = false;

const titles = () => ({
  workbench: tr("Pracovní stůl", "Workbench"),
  batches: tr("Dávky", "Batches"),
  authorities: tr("Autority", "Authorities"),
  remembered: tr("Rozhodnutí", "Decisions"),
  periodical: tr("Periodika", "Periodicals"),
  rules: tr("Pravidla", "Rules"),
  api: "API",
  setup: tr("Nastavení", "Settings"),
});

function frame(...bar) {
  document.documentElement.lang = lang;
  const other = button(tr("English", "Česky"), switchLanguage, ".quiet", { lang: tr("en", "cs") });
  const brand = h("span.brand", h("img", { src: "static/icon.svg", alt: "" }), h("span.wide-only", "Titulka"));
  const skip = button(tr("Přejít k obsahu", "Skip to the content"), () => main.focus(), ".skip");
  fill(document.body, h("header.top", skip, brand, nav, spacer(), bar, other), main, toasts);
}

function route() {
  const [, asked, parameter] = location.hash.split("/");
  const name = Object.hasOwn(VIEWS, asked) ? asked : "workbench";
  const section = name === "queue" ? "batches" : name;
  if (!made.has(name)) main.append(made.set(name, new VIEWS[name]()).get(name).element);
  current = made.get(name);
  for (const view of made.values()) view.element.hidden = view !== current;
  for (const link of nav.children)
    link.setAttribute("aria-current", link.hash === `#/${section}` ? "page" : "false");
  document.title = `${titles()[section]} – Titulka`;
  toasts.replaceChildren();
  current.enter(parameter);
}

const isTyping = (event) => Boolean(event.target.closest?.("input, textarea, select"));

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || isTyping(event) || document.querySelector("dialog[open]"))
    return;
  // By Shift rather than by case, so that Caps Lock does not turn "accept" into "accept all".
  const key = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  // By position, since the top row of a Czech keyboard types letters.
  const digit = event.code.match(/^(?:Digit|Numpad)(\d)$/)?.[1];
  if (event.key === "Shift") return;
  const link = afterG && nav.children[digit - 1];
  afterG = key === "g";
  const action = key === "?" ? showKeys : link ? () => link.click() : current.keys?.[digit ?? key];
  if (!action) return;
  event.preventDefault();
  // A key held down must not decide record after record.
  if (!event.repeat || "jk".includes(key)) inTurn(action);
}

function start() {
  fill(
    nav,
    Object.entries(titles()).map(([name, title]) => h("a", { href: `#/${name}` }, title)),
  );
  const keys = button(tr("Zkratky", "Shortcuts"), showKeys, ".quiet.wide-only", { "aria-keyshortcuts": "?" });
  frame(statusButton(), guideLink(), keys, quitButton());
  addEventListener("hashchange", route);
  addEventListener("keydown", onKey);
  addEventListener(
    "paste",
    (event) => document.querySelector("dialog[open]") || current.paste?.(event, isTyping(event)),
  );
  for (const name of ["dragover", "drop"]) {
    // Left to the browser, a file that misses its target would replace the page.
    addEventListener(name, (event) => {
      if (event.dataTransfer.types.includes("Files")) event.preventDefault();
    });
  }
  const refresh = () => document.hidden || refreshStatus().catch(() => {});
  addEventListener("focus", refresh);
  setInterval(refresh, STATUS_MS);
  route();
}

function signIn() {
  const token = h("input", { type: "password", required: true, autocomplete: "current-password" });
  const problem = h("div", { role: "alert" });
  const send = () =>
    post("ui/sign-in", { token: token.value }).then(
      () => location.reload(),
      (error) => fill(problem, note(messageOf(error), "error")),
    );
  frame();
  fill(
    main,
    form(
      ".card.padded.stack.sign-in",
      send,
      h("h1", tr("Přihlášení", "Sign in")),
      h(
        "p.soft",
        tr(
          "Token vám dá ten, kdo tento server spravuje.",
          "Whoever runs this server can give you the token.",
        ),
      ),
      labelled("Token", token),
      problem,
      h("button.primary", tr("Přihlásit se", "Sign in")),
    ),
  );
  token.focus();
}

try {
  await refreshStatus();
  const guessed = lang;
  considerServer(status.lang);
  if (lang !== guessed) await refreshStatus();
  await loadRules();
  start();
} catch (error) {
  if (error.code === "unauthorized") signIn();
  else {
    frame();
    const retry = button(tr("Zkusit znovu", "Try again"), () => location.reload());
    fill(main, empty(tr("Titulku nelze spustit", "Titulka cannot start"), h("p", messageOf(error)), retry));
  }
}
