// Builds elements. Strings only ever become text nodes, so nothing needs escaping.

/** `h("p.note", {title: "…", onclick}, "text", child, [more])`; empty children are skipped. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  fill(element, rest);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "value") element.value = value ?? "";
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

export const button = (label, onclick, kind = "", attributes = {}) =>
  h(`button${kind}`, { type: "button", onclick, ...attributes }, label);

export const labelled = (label, control, hint) =>
  h("label.control", h("span", label, hint && h("small", hint)), control);

export const select = (options, attributes = {}) =>
  h(
    "select",
    attributes,
    Object.entries(options).map(([value, text]) => h("option", { value }, text)),
  );

export const outsideLink = (url, text) =>
  /^https?:\/\//.test(url ?? "") ? h("a", { href: url, target: "_blank", rel: "noreferrer" }, text) : text;

export const note = (text, level = "info") => h(`p.note.${level}`, text);

export const empty = (title, ...rest) => h("div.empty", h("h3", title), rest);

export const paneHead = (title, ...rest) => h("header.pane-head", h("h2", title), rest);

export const spacer = () => h("span.spacer");

/** A form that runs `submit` on Enter, and on Ctrl+Enter in a text area. */
export function form(selector, submit, ...children) {
  const element = h(`form${selector}`, children);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  element.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      element.requestSubmit();
    }
  });
  return element;
}

/** Keeps what is typed over a reload; whoever sets the value calls `keep()`. */
export function remembered(control, key) {
  const name = `titulka.${key}`;
  control.value = sessionStorage.getItem(name) ?? control.value;
  control.keep = (value = control.value) => {
    if (control.value !== value) control.value = value;
    if (value.length < 500_000) sessionStorage.setItem(name, value);
  };
  control.addEventListener("input", () => control.keep());
  return control;
}

/** Refills `element`, and gives the focus back to the control with the same `data-focus`. */
export function refill(element, ...children) {
  const name = element.contains(document.activeElement) && document.activeElement.dataset.focus;
  fill(element, children);
  if (name) element.querySelector(`[data-focus="${CSS.escape(name)}"]`)?.focus({ preventScroll: true });
}

export function filePicker(label, onfiles, { kind = "", multiple = true } = {}) {
  const input = h("input", { type: "file", multiple, hidden: true, "aria-label": label });
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) onfiles(files);
  });
  return [button(label, () => input.click(), kind), input];
}

export function acceptDrops(element, onfiles) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  element.addEventListener("dragover", (event) => element.classList.toggle("dropping", hasFiles(event)));
  element.addEventListener("dragleave", () => element.classList.remove("dropping"));
  element.addEventListener("drop", (event) => {
    element.classList.remove("dropping");
    if (hasFiles(event)) onfiles([...event.dataTransfer.files]);
  });
}
