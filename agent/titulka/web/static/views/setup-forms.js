// @ts-check
// The set-up page's three forms: the library, the live sources and the model.

import { h, labelled, note, select } from "../parts/dom.js";
import { tr } from "../parts/language.js";

/**
 * @typedef {Record<string, string | boolean>} Changes
 * @typedef {{name: string, title: string, sends: string}} LiveSource
 * @typedef {{values: Record<string, any>, fixed: Record<string, string>, live: LiveSource[]}} Saved
 */

/** The controls of one form, which know what differs from the saved settings. */
export class Fields {
  /** @param {Saved} saved */
  constructor(saved) {
    this.saved = saved;
    /** @type {Map<string, {read: () => string | boolean, initial: string | boolean}>} */
    this.entries = new Map();
  }

  /** @returns {Changes} */
  changes() {
    const changed = [...this.entries].filter(([, { read, initial }]) => read() !== initial);
    return Object.fromEntries(changed.map(([key, { read }]) => [key, read()]));
  }

  /**
   * @param {string} key
   * @param {() => string | boolean} read
   */
  track(key, read) {
    this.entries.set(key, { read, initial: read() });
  }

  /** Why the setting cannot be changed here, if it cannot. @param {string} key */
  lock(key) {
    const variable = this.saved.fixed[key];
    return variable && tr(`nelze měnit kvůli proměnné ${variable}`, `fixed by the variable ${variable}`);
  }

  /**
   * @param {string} key
   * @param {string} label
   * @param {HTMLInputElement | HTMLSelectElement} control
   * @param {string} [hint]
   */
  field(key, label, control, hint) {
    control.disabled = Boolean(this.lock(key));
    control.dataset.focus = key;
    this.track(key, () => control.value.trim());
    return labelled(label, control, this.lock(key) || hint);
  }

  /**
   * @param {string} key
   * @param {object} [attributes]
   * @returns {HTMLInputElement}
   */
  input(key, attributes) {
    return h("input", { value: this.saved.values[key], autocomplete: "off", spellcheck: "false", ...attributes });
  }

  /**
   * @param {string} key
   * @param {string} label
   * @param {Record<string, string>} options
   * @param {string} [hint]
   */
  choice(key, label, options, hint) {
    return this.field(key, label, select(options, { value: this.saved.values[key] }), hint);
  }

  /**
   * @param {string} key
   * @param {string} label
   * @param {string} [hint]
   */
  tick(key, label, hint) {
    const box = tickBox(this.saved.values[key], key, this.lock(key));
    this.track(key, () => box.checked);
    return tickRow(box, label, this.lock(key) || hint);
  }
}

/**
 * @param {boolean} checked
 * @param {string} focusName
 * @param {string} [lock]
 * @returns {HTMLInputElement}
 */
const tickBox = (checked, focusName, lock) =>
  h("input", { type: "checkbox", checked, disabled: Boolean(lock), "data-focus": focusName });

/**
 * @param {HTMLInputElement} box
 * @param {string} label
 * @param {string} [hint]
 */
const tickRow = (box, label, hint) => h("label.tick", box, h("span", label, hint && h("small", hint)));

/** @param {Fields} fields */
export function libraryForm(fields) {
  const systems = { aleph: "Aleph", koha: "Koha", tritius: "Tritius", marcedit: "MarcEdit", other: tr("jiný", "other") };
  return [
    h(
      "div.columns",
      fields.field("sigla", "Sigla", fields.input("sigla"), tr("například ABA001", "such as ABA001")),
      fields.choice(
        "library_system",
        tr("Knihovní systém", "Library system"),
        systems,
        tr("určuje, jak se pole kopírují", "sets how fields are copied"),
      ),
    ),
    fields.tick("original_labels", tr("V poli 765 uvádět také $i a $9", "Add $i and $9 to 765")),
    fields.tick(
      "relationship_labels",
      tr("V analytických polích 7XX uvádět $i Obsahuje dílo:", "Add $i Obsahuje dílo: to analytic 7XX"),
    ),
    fields.tick(
      "provenance",
      tr("Záznamy změněné dávkou označit polem 883", "Mark the records that a batch changes with 883"),
    ),
  ];
}

/** @param {Fields} fields */
export function liveForm(fields) {
  const { live, values } = fields.saved;
  const lock = fields.lock("live");
  const boxes = live.map(({ name }) => tickBox(values.live.includes(name), name, lock));
  fields.track("live", () => live.flatMap(({ name }, at) => (boxes[at].checked ? [name] : [])).join(","));
  return [
    live.map(({ title, sends }, at) => tickRow(boxes[at], lock ? `${title} (${lock})` : title, sends)),
    h(
      "div.columns",
      fields.field(
        "contact",
        tr("Kontakt na knihovnu", "The library's contact"),
        fields.input("contact"),
        tr("e-mail; Wikidata s ním dovolí více dotazů", "an e-mail; with it Wikidata allows more queries"),
      ),
    ),
  ];
}

/** @param {Fields} fields */
export function modelForm(fields) {
  const { values } = fields.saved;
  const address = fields.input("base_url", { placeholder: "https://api.openai.com/v1" });
  const key = h("input", {
    type: "password",
    autocomplete: "new-password",
    placeholder: values.api_key ? tr("uložen; nezobrazuje se", "saved; never shown") : "",
  });
  const keyWarning = note(
    tr(
      "Uložený klíč se na novou adresu neposílá a při uložení se smaže. Je-li tam potřeba, zadejte jej znovu.",
      "The saved key is not sent to a new address, and saving removes it. If it is needed there, type it again.",
    ),
    "warning",
  );
  const bare = (/** @type {string} */ url) => url.trim().replace(/\/+$/, "");
  const warn = () => {
    keyWarning.hidden = !values.api_key || key.value !== "" || bare(address.value) === bare(values.base_url);
  };
  for (const control of [address, key]) control.addEventListener("input", warn);
  warn();
  const trust = {
    auto: tr("podle zkoušky", "by the exam"),
    adviser: tr("jen radí", "only advises"),
    trusted: tr("důvěřovat i bez zkoušky", "trusted without the exam"),
  };
  return [
    h(
      "div.columns",
      fields.field("model", tr("Název modelu", "Model name"), fields.input("model"), tr("prázdný model vypne", "blank turns it off")),
      fields.field("base_url", tr("Adresa", "Address"), address, tr("prázdná znamená OpenAI", "blank means OpenAI")),
      fields.field("api_key", tr("Klíč API", "API key"), key),
      fields.choice("model_trust", tr("Důvěra v model", "Trust in the model"), trust),
    ),
    keyWarning,
    fields.tick("vision", tr("Posílat modelu i obrázky stránek", "Send the model the pages' pictures too")),
  ];
}
