// The state of the indexes, the model and OCR: on the top bar, on the empty workbench, in full.

import { button, fill, h } from "../parts/dom.js";
import { attempt, dialog } from "../parts/feedback.js";
import { countRecords, tr } from "../parts/language.js";
import { get, status } from "../parts/server.js";

const redraws = [];

export async function refreshStatus() {
  const fresh = { ...(await get("ui/status")), setup: await get("ui/setup-status") };
  if (Object.keys(fresh).every((key) => JSON.stringify(fresh[key]) === JSON.stringify(status[key]))) return;
  Object.assign(status, fresh);
  for (const redraw of redraws) redraw();
}

function parts() {
  const { authorities, precedents, model, ocr } = status;
  return [
    {
      name: tr("Autority", "Authorities"),
      level: authorities.imported ? "good" : "warning",
      brief: authorities.imported ? countRecords(authorities.records) : tr("jen vzorek", "sample only"),
      text: authorities.imported
        ? authorities.summary
        : tr(
            "Národní autority nejsou staženy, takže většina čísel autorit ($7) chybí.",
            "The national authorities are not downloaded, so most ids ($7) are missing.",
          ),
      missing: !authorities.imported && tr("stáhnout v Nastavení", "download in Settings"),
      hint: tr("dávají záhlaví a čísla ($7)", "give headings and ids ($7)"),
    },
    {
      name: tr("Precedenty", "Precedents"),
      level: precedents.imported ? "good" : "idle",
      brief: precedents.imported ? countRecords(precedents.records) : tr("žádné", "none"),
      text: precedents.imported
        ? precedents.summary
        : tr("Nejsou načteny žádné dřívější záznamy.", "No earlier records are imported."),
      missing: !precedents.imported && tr("načíst v Nastavení", "import in Settings"),
      hint: tr("dřívější záznamy překladů", "earlier records of translations"),
    },
    {
      name: "Model",
      level: !model ? "idle" : model.stopped ? "warning" : "good",
      brief: model ? model.name : tr("žádný", "none"),
      text: model
        ? `${model.stopped ?? tr(`Záznamy a stránky se posílají na ${model.host}.`, `Records and pages are sent to ${model.host}.`)} ${model.usage}`
        : tr(
            "Titulka čte stránky bez modelu a nikam je neposílá.",
            "Titulka reads pages without a model, and sends them nowhere.",
          ),
      hint: model?.host ?? tr("stránky se nikam neposílají", "pages are sent nowhere"),
    },
    {
      name: "OCR",
      level: ocr ? "good" : "warning",
      brief: ocr ? tr("připraveno", "ready") : tr("chybí", "missing"),
      text: ocr
        ? tr(
            "Skeny a fotografie čte Titulka sama.",
            "Titulka reads scans and photos itself.",
          )
        : tr(
            "Skeny nelze číst. Nainstalujte Titulku s doplňkem [ocr].",
            "Scans cannot be read. Install Titulka with the [ocr] extra.",
          ),
      hint: ocr
        ? tr("čte skeny a fotografie", "reads scans and photos")
        : tr("nainstalujte doplněk [ocr]", "install the [ocr] extra"),
    },
  ];
}

const light = ({ name, level, brief }) => h("span.light", h(`i.${level}`), `${name}: `, h("b", brief));

export function live(element, draw) {
  redraws.push(() => fill(element, draw()));
  return fill(element, draw());
}

export const readiness = () =>
  live(h("ul.readiness", { "aria-label": tr("Stav", "Status") }), () => [
    status.setup.first_start &&
      h(
        "li.note.first-start",
        tr("Titulka ještě není nastavena pro vaši knihovnu. ", "Titulka is not yet set up for your library. "),
        h("a", { href: "#/setup" }, tr("Nastavit", "Set it up")),
      ),
    parts().map((part) =>
      h(
        "li",
        light(part),
        part.missing && status.setup.local ? h("a", { href: "#/setup" }, part.missing) : h("small", part.hint),
      ),
    ),
  ]);

export function statusButton() {
  const open = async () => {
    await refreshStatus();
    const rows = parts().map((part) => h("div", light(part), h("p.soft", part.text)));
    dialog(tr("Stav", "Status"), h("div.stack", rows, h("small", `Titulka ${status.version}`)));
  };
  const element = button("", () => attempt(open), ".quiet.status", {
    title: tr("Stav indexů, modelu a OCR", "State of the indexes, model and OCR"),
  });
  return live(element, () => [light(parts()[0]), light(parts()[2])]);
}
