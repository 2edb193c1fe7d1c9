// @ts-check
// The words that the cataloguer has selected on a page, and the layer that makes a scan selectable.

const SVG = "http://www.w3.org/2000/svg";
const SIZE = 1000;
const LETTER = /[\p{L}\p{N}\p{M}]/u;

/**
 * Invisible text over a scan, each line stretched to the box that OCR found it in.
 * @param {{text: string, box: number[] | null}[]} lines
 */
export function textLayer(lines) {
  const layer = document.createElementNS(SVG, "svg");
  layer.setAttribute("viewBox", `0 0 ${SIZE} ${SIZE}`);
  layer.setAttribute("preserveAspectRatio", "none");
  for (const { text, box } of lines) {
    if (!box || !text.trim()) continue;
    const [left, top, right, bottom] = box.map((fraction) => fraction * SIZE);
    const line = document.createElementNS(SVG, "text");
    const attributes = {
      class: "line",
      x: left,
      y: top + (bottom - top) * 0.8,
      "font-size": (bottom - top) * 0.9,
      textLength: right - left,
      lengthAdjust: "spacingAndGlyphs",
    };
    for (const [key, value] of Object.entries(attributes)) line.setAttribute(key, String(value));
    line.textContent = text;
    layer.append(line);
  }
  return layer;
}

/**
 * The selection within `pages` as whole words on one line, without the punctuation around it.
 * @param {Element} pages
 */
export function selectedWords(pages) {
  const selection = getSelection();
  if (!selection?.rangeCount || selection.isCollapsed || !pages.contains(selection.anchorNode)) return "";
  const range = selection.getRangeAt(0);
  const parts = [...pages.querySelectorAll(".line")]
    .filter((line) => range.intersectsNode(line))
    .map((line) => wordsOf(line, range).trim());
  return parts
    .filter(Boolean)
    .join("\n")
    .replace(/(?<=\p{L})[-¬\u00ad]\n(?=\p{Ll})/gu, "")
    .replace(/\s+/g, " ")
    .replace(/^[\s,.:;„“"»«]+|[\s,:;“”"»«]+$/g, "");
}

/**
 * @param {Element} line
 * @param {Range} range
 */
function wordsOf(line, range) {
  const text = line.textContent ?? "";
  /** @type {(node: Node, offset: number, outside: number) => number} */
  const position = (node, offset, outside) => {
    if (!line.contains(node)) return outside;
    const before = new Range();
    before.setStart(line, 0);
    before.setEnd(node, offset);
    return before.toString().length;
  };
  let start = position(range.startContainer, range.startOffset, 0);
  let end = position(range.endContainer, range.endOffset, text.length);
  if (start >= end) return "";
  while (start > 0 && LETTER.test(text[start - 1]) && LETTER.test(text[start])) start -= 1;
  while (end < text.length && LETTER.test(text[end - 1]) && LETTER.test(text[end])) end += 1;
  return text.slice(start, end);
}
