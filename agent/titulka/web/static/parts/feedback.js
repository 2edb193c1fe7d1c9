// What tells the user how things stand: toasts, the busy mark, and dialogs.

import { button, fill, form, h, note } from "./dom.js";
import { tr } from "./language.js";
import { Failure } from "./server.js";

export const toasts = h("div.toasts", { role: "status", "aria-live": "polite" });

/** `action` is a button beside the text. */
export function toast(text, level = "info", action = null) {
  const close = button("×", () => element.remove(), ".quiet", { "aria-label": tr("Zavřít", "Close") });
  const element = h(`div.toast.${level}`, h("span", text), action, close);
  fill(toasts, element);
  if (level !== "error") setTimeout(() => element.remove(), (action ? 6000 : 2500) + 45 * text.length);
}

/** Anything but a Failure is a fault of the page, which belongs in the console too. */
export function messageOf(error) {
  if (!(error instanceof Failure)) console.error(error);
  return error.message;
}

/** Runs `task` with `element` marked busy; a failure becomes a toast. */
export async function attempt(task, element, label = "") {
  toasts.querySelector(".error")?.remove();
  element?.setAttribute("aria-busy", "true");
  if (label) element.dataset.busy = label;
  try {
    return await task();
  } catch (error) {
    toast(messageOf(error), "error");
  } finally {
    element?.removeAttribute("aria-busy");
    if (label) delete element.dataset.busy;
  }
}

/** Gives a function that runs tasks one after another, so that fast typing loses no key. */
export function turns() {
  let last = Promise.resolve();
  return (task) => {
    const result = last.then(task);
    last = result.catch(() => {});
    return result;
  };
}

export function dialog(title, content, kind = "") {
  const close = button("×", () => element.close(), ".quiet", { "aria-label": tr("Zavřít", "Close") });
  const body = h("div.dialog-body", content);
  const element = h(`dialog${kind}`, { "aria-label": title }, h("header", h("h2", title), close), body);
  element.addEventListener("close", () => element.remove());
  document.body.append(element);
  element.showModal();
  body.querySelector("form :is(input, textarea, select, .primary)")?.focus();
  return element;
}

/** A dialog that stays open, with the reason, for as long as `submit` fails. */
export function ask(title, content, action, submit, kind = "") {
  const problem = h("div", { role: "alert" });
  const confirm = h("button.primary", action);
  const cancel = button(tr("Zrušit", "Cancel"), () => element.close());
  const send = async () => {
    if (element.hasAttribute("aria-busy")) return;
    element.setAttribute("aria-busy", "true");
    try {
      const after = await submit();
      element.close();
      if (typeof after === "function") after();
    } catch (error) {
      fill(problem, note(messageOf(error), "error"));
    } finally {
      element.removeAttribute("aria-busy");
    }
  };
  const element = dialog(
    title,
    form(".stack", send, content, problem, h("div.buttons", cancel, confirm)),
    kind,
  );
  return element;
}

export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Over plain HTTP from another computer a browser offers no clipboard.
    const area = h("textarea.marc", { rows: 14, readonly: true, value: text, "aria-label": "Text" });
    dialog(tr("Zkopírujte klávesami Ctrl+C", "Press Ctrl+C to copy"), area, ".wide");
    area.select();
    return false;
  }
  toast(tr("Zkopírováno.", "Copied."));
  return true;
}
