// One rule of the rulebook: in full, and as a link that opens it without leaving the work.

import { button, h } from "./dom.js";
import { dialog } from "./feedback.js";
import { tr } from "./language.js";
import { fields, severityName } from "./marc.js";
import { get } from "./server.js";

/** The whole rulebook by code, loaded as the page starts. */
export const rules = new Map();

export async function loadRules() {
  for (const rule of await get("ui/rules")) rules.set(rule.code, rule);
}

export const severityBadge = ({ severity }) =>
  h(`span.badge.${severity ?? "guidance"}`, severityName(severity));

export const ruleBody = (rule) =>
  h(
    "div.rule.stack",
    h("p.rule-facts", severityBadge(rule), h("code", rule.code)),
    h("p", rule.text),
    rule.bad.length && h("div", h("h4", tr("Chybně", "Wrong")), fields(rule.bad, ".bad")),
    rule.good.length && h("div", h("h4", tr("Správně", "Right")), fields(rule.good, ".good")),
    h("p.soft", tr("Zdroj: ", "Source: "), rule.source),
  );

export function ruleLink(code, label) {
  const rule = rules.get(code);
  if (!rule) return code;
  return button(label ?? rule.name, () => dialog(rule.name, ruleBody(rule), ".wide"), ".link.rule-link", {
    title: code,
  });
}
