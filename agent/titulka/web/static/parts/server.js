// Requests to the server. A failure is an Error with a sentence for the user, and a `code`.

import { h } from "./dom.js";
import { lang, tr } from "./language.js";

/** What `/ui/status` last said. */
export const status = {};

export class Failure extends Error {
  constructor(message, code) {
    super(message);
    this.code = code;
  }
}

const unreachable = () =>
  new Failure(
    tr(
      "Titulka neodpovídá. Spusťte ji znovu a obnovte stránku.",
      "Titulka does not answer. Start it again and reload the page.",
    ),
    "unreachable",
  );

export async function request(path, { query = {}, body } = {}) {
  const options = body === undefined ? {} : { method: "POST", body };
  if (body instanceof FormData) refuseOversize(body);
  else if (body !== undefined) {
    options.body = JSON.stringify(body);
    options.headers = { "Content-Type": "application/json" };
  }
  const response = await fetch(`${path}?${new URLSearchParams({ ...query, lang })}`, options).catch(() => {
    throw unreachable();
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({}));
  throw new Failure(error?.message ?? `HTTP ${response.status}`, error?.code);
}

export const get = async (path, query) => (await request(path, { query })).json();

export const post = async (path, body = {}) => (await request(path, { body })).json();

// A browser that is refused in mid-upload reports a broken connection, not the server's reason.
function refuseOversize(body) {
  const limit = status.upload_megabytes;
  const size = [...body.values()].reduce((sum, part) => sum + (part.size ?? part.length), 0);
  if (size > limit * 1e6) {
    throw new Failure(
      tr(
        `Najednou lze poslat nejvýše ${limit} MB. Rozdělte soubory do několika dávek.`,
        `At most ${limit} MB can be sent at once. Divide the files among several batches.`,
      ),
    );
  }
}

/** Each line of a streamed answer, parsed. */
export async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const { value, done } = await reader.read().catch(() => {
      throw unreachable();
    });
    if (done) return;
    const whole = (rest + value).split("\n");
    rest = whole.pop();
    for (const line of whole) yield JSON.parse(line);
  }
}

export async function download(response) {
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  saveFile(await response.blob(), name);
  return name;
}

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
