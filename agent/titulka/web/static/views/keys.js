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
        ["1 … 9", tr("zvolit očíslovanou možnost", "take a numbered choice")],
        ["Shift+A", tr("přijmout vše, na co stačí ano či ne", "accept all that yes or no answers")],
        ["U Z", tr("zrušit rozhodnutí, vrátit poslední krok", "withdraw the decision, undo the last step")],
        [
          "O",
          tr("název originálu: zadat, nebo vzít označená slova", "original title: type it, or take the selected words"),
        ],
        ["Esc", tr("opustit psaní; přerušit odpověď asistenta", "leave a box; stop the assistant's reply")],
        ["F Y", tr("kopírovat pole, všechna nová pole", "copy the field, all the new fields")],
        ["Shift+Y", tr("kopírovat celý záznam", "copy the whole record")],
        ["C", tr("k asistentovi", "to the assistant")],
      ],
    ],
    [tr("Pracovní stůl", "Workbench"), [["D N", tr("stáhnout záznam, nový záznam", "download the record, new record")]]],
    [
      tr("Dávka", "Batch"),
      [
        ["N P", tr("další, předchozí záznam", "next, previous record")],
        ["S", tr("rozhodnout všechny stejné otázky", "decide on all like it")],
        ["D", tr("exportovat", "export")],
      ],
    ],
    [
      tr("Všude", "Everywhere"),
      [
        ["G 1 … 9", tr("G a pak číslo: přejít na část aplikace", "G, then a number: go to a view")],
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
