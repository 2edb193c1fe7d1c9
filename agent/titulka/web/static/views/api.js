// The JSON API, described from its own OpenAPI document, with a way to try each call.

import { fill, form, h, labelled } from "../parts/dom.js";
import { attempt } from "../parts/feedback.js";
import { lang, tr } from "../parts/language.js";
import { get } from "../parts/server.js";

export class Api {
  #calls = h("div.stack");
  element = h(
    "div.scrolls",
    h(
      "div.page.stack",
      h(
        "div.intro",
        h("h1", "JSON API"),
        h(
          "p.soft",
          tr(
            "Tři bezstavová volání pro knihovní systémy. Úplný popis (anglicky): ",
            "Three stateless calls for library systems. The full description: ",
          ),
          h("a", { href: "openapi.json" }, "openapi.json"),
          tr(". Má-li server token, pošlete hlavičku ", ". Where the server has a token, send the header "),
          h("code", "Authorization: Bearer TOKEN"),
          ".",
        ),
      ),
      this.#calls,
    ),
  );

  async enter() {
    const description = !this.#calls.children.length && (await attempt(() => get("openapi.json")));
    if (!description) return;
    const resolve = ({ content }) =>
      description.components.schemas[content["application/json"].schema.$ref.split("/").pop()];
    fill(
      this.#calls,
      Object.entries(description.paths).flatMap(([path, methods]) =>
        Object.entries(methods).map(([method, call]) => callCard(method.toUpperCase(), path, call, resolve)),
      ),
    );
  }
}

const described = (title, entries) =>
  h(
    "div",
    h("h4", title),
    h(
      "dl.terms",
      { lang: "en" },
      entries.map(([name, { description }]) => [h("dt", h("code", name)), h("dd", description)]),
    ),
  );

function callCard(method, path, call, resolve) {
  const body = call.requestBody && resolve(call.requestBody);
  const input = body
    ? h("textarea.marc", { rows: 9, spellcheck: "false", value: JSON.stringify(body.examples[0], null, 2) })
    : h("input", { value: "capek hordubal" });
  const output = h("pre.marc.output", { hidden: true, tabindex: 0 });
  const send = async () => {
    const query = new URLSearchParams(body ? { lang } : { lang, q: input.value });
    const options = body && { method, body: input.value, headers: { "Content-Type": "application/json" } };
    const response = await fetch(`.${path}?${query}`, options);
    fill(output, `HTTP ${response.status}\n${JSON.stringify(await response.json(), null, 2)}`).hidden = false;
  };
  return h(
    "section.card.padded.stack",
    h(
      "h2.call",
      h("span.badge.info", method),
      h("code", path),
      h("span.soft", { lang: "en" }, call.description),
    ),
    h(
      "div.columns",
      h(
        "div.stack",
        body && described(tr("Tělo požadavku", "Body"), Object.entries(body.properties)),
        described(
          tr("Parametry adresy", "Query"),
          call.parameters.map((each) => [each.name, each]),
        ),
        h(
          "div",
          h("h4", tr("Odpověď", "Answer")),
          h(
            "p",
            Object.keys(resolve(call.responses[200]).properties).map((name) => [h("code", name), " "]),
          ),
        ),
      ),
      form(
        ".stack",
        () => attempt(send),
        labelled(body ? tr("Požadavek", "Request") : "q", input),
        h("div.buttons", h("button", tr("Vyzkoušet", "Try it"))),
      ),
    ),
    output,
  );
}
