// @ts-check
// The progress and the results of a long set-up task.

import { button, h, note } from "../parts/dom.js";
import { figure, tr } from "../parts/language.js";

/**
 * @typedef {{outcome: "ok" | "limited" | "failed", message: string}} Result
 * @typedef {object} Job
 * @property {boolean} running
 * @property {boolean} stopping
 * @property {string} stage
 * @property {number} done
 * @property {number | null} total
 * @property {Result[]} results
 */

const LEVELS = { ok: "good", limited: "warning", failed: "error" };

/**
 * @param {Job | undefined} job
 * @param {string} subject
 * @param {() => void} stop
 */
export function jobReport(job, subject, stop) {
  if (!job) return [];
  const results = job.results.map((result) => note(result.message, LEVELS[result.outcome]));
  if (!job.running) return results;
  const done = job.done ? figure(job.done) : "";
  const amount = job.total ? `${figure(job.done)} ${tr("z", "of")} ${figure(job.total)}` : done;
  const bar = h("progress", { "aria-label": job.stage });
  if (job.total) Object.assign(bar, { max: job.total, value: job.done });
  const label = job.stopping ? tr("Přerušuje se…", "Stopping…") : tr("Přerušit", "Stop");
  const stopButton = button(label, stop, ".small", { disabled: job.stopping, "data-focus": `stop-${subject}` });
  return [...results, h("div.job", bar, h("span.grow", `${job.stage} ${amount}`), stopButton)];
}
