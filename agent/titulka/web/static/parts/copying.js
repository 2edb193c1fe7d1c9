// @ts-check
// Copies fields in the notation of the cataloguer's library system, and remembers which that is.

import { select } from "./dom.js";
import { attempt, copy } from "./feedback.js";
import { tr } from "./language.js";
import { post, status } from "./server.js";

const KEY = "titulka.notation";

const names = () => ({ line: tr("Řádky", "Lines"), aleph: "Aleph", koha: "Koha", marcedit: "MarcEdit" });

/** Her last choice, else the library system in the settings. */
function notation() {
  const wanted = localStorage.getItem(KEY) ?? /** @type {Record<string, any>} */ (status).library_system;
  return Object.hasOwn(names(), wanted) ? wanted : "line";
}

function showNotation() {
  for (const each of document.querySelectorAll("select.notation"))
    /** @type {HTMLSelectElement} */ (each).value = notation();
}

/** After the setting has changed, it outranks her earlier choice. */
export function resetNotation() {
  localStorage.removeItem(KEY);
  showNotation();
}

export function notationSelect() {
  const label = tr("Zápis kopírovaných polí", "Notation of copied fields");
  const element = select(names(), { value: notation(), "aria-label": label, title: label });
  element.classList.add("notation");
  element.addEventListener("change", () => {
    localStorage.setItem(KEY, element.value);
    showNotation();
  });
  return element;
}

/**
 * @param {string[]} lines
 * @returns {Promise<boolean | undefined>} whether they are on the clipboard
 */
export const copyFields = (lines) =>
  attempt(async () => copy(await post("ui/notation", { lines, notation: notation() })), undefined);
