// The list of keyboard shortcuts.

import { h } from "../parts/dom.js";
import { dialog } from "../parts/feedback.js";
import { tr } from "../parts/language.js";

export function showKeys() {
  const groups = [
    [
      tr("Návrhy", "Proposals"),
      [
        ["J K", tr("další, předchozí návrh (též šipky)", "next, previous proposal (arrows too)")],
        ["A E R", tr("přijmout, upravit, zamítnout", "accept, edit, reject")],
        ["Shift+A", tr("přijmout vše k posouzení", "accept all under review")],
        ["U", tr("zrušit rozhodnutí", "withdraw the decision")],
        ["O", tr("odpovědět názvem originálu", "answer with the original title")],
      ],
    ],
    [
      tr("Pracovní stůl", "Workbench"),
      [
        ["Y D", tr("kopírovat, stáhnout záznam", "copy, download the record")],
        ["Z", tr("vrátit poslední krok", "undo the last step")],
        ["N", tr("nový záznam", "new record")],
        [
          "C Esc",
          tr("k asistentovi; přerušit odpověď nebo zpět", "to the assistant; stop the reply, or back"),
        ],
      ],
    ],
    [
      tr("Dávka", "Batch"),
      [
        ["N P", tr("další, předchozí záznam", "next, previous record")],
        ["D", tr("exportovat", "export")],
      ],
    ],
    [
      tr("Všude", "Everywhere"),
      [
        ["1 … 6", tr("přejít na část aplikace", "go to a view")],
        ["?", tr("tento přehled", "this list")],
      ],
    ],
  ];
  const shown = groups.map(([title, keys]) =>
    h(
      "div",
      h("h4", title),
      h(
        "dl.terms.keys",
        keys.map(([names, text]) => [
          h(
            "dt",
            names.split(" ").map((name) => (name === "…" ? " … " : h("kbd", name))),
          ),
          h("dd", text),
        ]),
      ),
    ),
  );
  dialog(tr("Klávesové zkratky", "Keyboard shortcuts"), h("div.stack", shown));
}
