// The page's language: the user's choice, else Czech if the browser or the server speaks it.

const KEY = "titulka.lang";

export let lang = localStorage.getItem(KEY) ?? (/^(cs|sk)/.test(navigator.language) ? "cs" : "en");

export function considerServer(serverLang) {
  if (!localStorage.getItem(KEY) && serverLang === "cs") lang = "cs";
}

export function switchLanguage() {
  localStorage.setItem(KEY, lang === "cs" ? "en" : "cs");
  location.reload();
}

export const tr = (czech, english) => (lang === "cs" ? czech : english);

export const figure = (number) => number.toLocaleString(lang);

/** The Czech forms are those for 1, 2 to 4, and the rest. */
export function counted(number, czech, english) {
  const form = number === 1 ? 0 : number >= 2 && number <= 4 ? 1 : 2;
  return `${figure(number)} ${tr(czech[form], english[number === 1 ? 0 : 1])}`;
}

export const countRecords = (number) =>
  counted(number, ["záznam", "záznamy", "záznamů"], ["record", "records"]);
