// MARC lines, findings and candidates as they look everywhere, and the choice of a format.

import { h, outsideLink, select } from "./dom.js";
import { tr } from "./language.js";
import { ruleLink } from "./rule.js";

/** `$a Title. $l Česky`, each code set off and kept on one line with the start of its value. */
export const subfields = (text) =>
  text
    .split(/(?<=^| )(\$[0-9a-z] \S?)/u)
    .map((piece, index) =>
      index % 2 ? h("span.unbroken", h("b.code", piece.slice(0, 2)), piece.slice(2)) : piece,
    );

export function field(line, kind = "") {
  const [, indicators, rest] = line.slice(4).match(/^(?:(\S\S) (?=\$))?(.*)$/s);
  return h(
    `div.field${kind}`,
    h("b.tag", line.slice(0, 3)),
    " ",
    h("span.indicators", indicators ?? "  "),
    " ",
    indicators ? subfields(rest) : h("span.fixed", rest),
  );
}

export const fields = (lines, kind = "") =>
  h(
    `div.fields${kind}`,
    lines.map((line) => field(line)),
  );

export const severityName = (severity) =>
  ({
    error: tr("chyba", "error"),
    warning: tr("varování", "warning"),
    info: tr("doporučení", "note"),
    off: tr("vypnuto", "off"),
  })[severity] ?? tr("pokyn", "guidance");

export const finding = ({ severity, tag, message, code }) =>
  h(
    `p.finding.${severity}`,
    h("b", `${severityName(severity)} ${tag}`),
    " ",
    message,
    " ",
    ruleLink(code, tr("pravidlo", "rule")),
  );

export const candidate = ({ source, id, heading, url, proposal }, action) =>
  h(
    "div.candidate",
    h("span.marc", subfields(heading)),
    proposal && h("span.badge.warning", "NÁVRH"),
    source === "precedent" ? h("small", tr(`záznam ${id}`, `record ${id}`)) : outsideLink(url, source === "wikidata" ? "Wikidata ↗" : "NK ČR ↗"),
    action,
  );

/** With no `chosen`, it remembers the last choice. */
export function formatSelect(chosen) {
  const names = {
    line: tr("Řádkový MARC", "MARC lines"),
    marcxml: "MARCXML",
    iso2709: "ISO 2709",
    aleph: tr("Aleph sekvenční", "Aleph sequential"),
    mrk: "MarcEdit (MRK)",
  };
  const value = chosen ?? localStorage.getItem("titulka.format") ?? "line";
  const element = select(names, { value, "aria-label": tr("Formát", "Format") });
  if (!chosen)
    element.addEventListener("change", () => localStorage.setItem("titulka.format", element.value));
  return element;
}
