// One rule of the rulebook: in full, and as a link that opens it without leaving the work.

import { button, h } from "./dom.js";
import { attempt, dialog } from "./feedback.js";
import { tr } from "./language.js";
import { fields, severityName } from "./marc.js";
import { get } from "./server.js";

let loaded;

export const allRules = async () => (loaded ??= await get("ui/rules"));

export const severityBadge = ({ severity }) => h(`span.badge.${severity ?? "guidance"}`, severityName(severity));

export const ruleBody = (rule) =>
  h(
    "div.rule.stack",
    h("p.rule-facts", severityBadge(rule), h("code", rule.code)),
    h("p", rule.text),
    rule.bad.length && h("div", h("h4", tr("Chybně", "Wrong")), fields(rule.bad, ".bad")),
    rule.good.length && h("div", h("h4", tr("Správně", "Right")), fields(rule.good, ".good")),
    h("p.soft", tr("Zdroj: ", "Source: "), rule.source),
  );

export function ruleLink(code, label = code) {
  const open = async () => {
    const rule = (await allRules()).find((each) => each.code === code);
    if (rule) dialog(rule.name, ruleBody(rule), ".wide");
  };
  return button(label, () => attempt(open), ".link.rule-link");
}
