// The dialogs in which a cataloguer supplies what the pages did not give.

import { h, labelled } from "./dom.js";
import { ask } from "./feedback.js";
import { tr } from "./language.js";

const composeLabel = () => tr("Sestavit pole", "Compose the fields");

export function askContents(titles, submit) {
  const input = h("textarea", { rows: 9, required: true, value: titles.join("\n") });
  const hint = tr("každé na řádek: Název, nebo Název / Autor", "one a line: Title, or Title / Author");
  ask(
    tr("Obsažená díla", "Contained works"),
    labelled(tr("Díla", "Works"), input, hint),
    composeLabel(),
    () => submit(input.value),
  );
}

/** Asks for an original title; `works` are `[position, title]` to choose among. */
export function askOriginal(works, current, submit) {
  const work = h(
    "select",
    works.map(([value, title]) => h("option", { value }, title)),
  );
  const title = h("input", { required: true, value: current });
  const language = h("input", { placeholder: tr("např. fre nebo francouzsky", "such as fre or French") });
  ask(
    tr("Název originálu", "Original title"),
    [
      works.length > 1 ? labelled(tr("Dílo", "Work"), work) : h("p.soft", works[0]?.[1]),
      labelled(
        tr("Název originálu", "Original title"),
        title,
        tr("i se členem; Titulka jej odstraní", "with its article; Titulka drops it"),
      ),
      labelled(
        tr("Jazyk originálu", "Original language"),
        language,
        tr("pokud není v poli 041", "unless it is in 041"),
      ),
    ],
    composeLabel(),
    () => submit(works.length ? Number(work.value) : null, title.value, language.value),
  );
}
