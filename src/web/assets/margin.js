// Marks the lines of the open page that have a strong parallel in another work.

import { get, onIndexChange } from "./api.js";
import { citation, reference } from "./catalogue.js";
import { eraParams } from "./controls.js";
import { fill, h } from "./dom.js";
import { address, changedAddress, navigate, pickParams } from "./route.js";

/** A book takes some seconds, so it is asked for in parts of so many lines, those in sight first. */
const PART = 50;

/** @typedef {{url: string, lines: HTMLElement[]}} Part */

/** The marks of each part that has been asked for, by its address. @type {Map<string, Promise<Mark[]>>} */
const asked = new Map();
onIndexChange(() => asked.clear());

/** @param {string} url */
function marksOf(url) {
  const marks = asked.get(url) ?? get(url).then((answer) => /** @type {Mark[]} */ (answer.marks));
  asked.set(url, marks);
  marks.catch(() => asked.delete(url));
  return marks;
}

/** @param {URLSearchParams} params @param {Page} page @param {HTMLElement[]} lines @returns {Part[]} */
function partsOf(params, { work }, lines) {
  const scope = { ...pickParams(params, ["in"]), ...eraParams(params, work) };
  const parts = [];
  for (let start = 0; start < lines.length; start += PART) {
    const own = lines.slice(start, start + PART);
    const from = reference({ work, locus: own[0]?.dataset.locus ?? "" });
    parts.push({ url: address("/api/margin", { from, lines: own.length, ...scope }), lines: own });
  }
  return parts;
}

/** How far a part lies from the middle of the window. @param {Part} part */
function distance({ lines }) {
  const top = lines[0]?.getBoundingClientRect().top ?? 0;
  const bottom = lines.at(-1)?.getBoundingClientRect().bottom ?? 0;
  return Math.abs(top + bottom - innerHeight);
}

/** @param {HTMLElement} line @param {Mark | undefined} mark */
function setMark(line, mark) {
  line.toggleAttribute("data-echoed", Boolean(mark));
  if (mark) line.setAttribute("aria-description", `Strong parallel: ${citation(mark.source.work, mark.source.locus).textContent}`);
  else line.removeAttribute("aria-description");
}

/** @returns {Layer} */
export function marginLayer() {
  const box = h("input", { type: "checkbox" });
  box.addEventListener("change", () => navigate(changedAddress({ margin: box.checked ? null : "0" }), { replace: true }));
  const state = h("span", { class: "count" });
  const title = "Marks the lines that have a strong parallel in another work, among the authors being searched";
  const control = h("label", { class: "switch margin-switch", title }, box, h("span", { class: "sign", "aria-hidden": "true" }, "◆"), "Strong parallels", state);
  /** What is drawn, or being drawn. @type {Part[]} */
  let current = [];

  /** Stops as soon as other parts are wanted. @param {Part[]} parts */
  async function drawParts(parts) {
    const waiting = [...parts];
    let marked = 0;
    for (;;) {
      const part = waiting.sort((a, b) => distance(b) - distance(a)).pop();
      fill(state, part ? `${marked}…` : marked);
      if (!part) return;
      const marks = await marksOf(part.url);
      if (parts !== current) return;
      for (const line of part.lines) setMark(line, marks.find(({ target }) => target.locus === line.dataset.locus));
      marked += marks.length;
    }
  }

  return {
    control,
    draw(params, page, lines) {
      box.checked = params.get("margin") !== "0";
      const parts = box.checked ? partsOf(params, page, lines) : [];
      if (parts[0]?.url === current[0]?.url && parts[0]?.lines[0] === current[0]?.lines[0]) return;
      current = parts;
      for (const line of lines) setMark(line, undefined);
      if (!parts.length) return fill(state);
      drawParts(parts).catch((error) => {
        if (parts !== current) return;
        // The next change of address tries again.
        current = [];
        fill(state, h("span", { role: "alert" }, `not found: ${error.message}`));
      });
    },
  };
}
