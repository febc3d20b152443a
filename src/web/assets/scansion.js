// Scansion over the text. The marks are empty elements, which the style sheet draws under `scan=1`.

import { get } from "./api.js";
import { switchControl } from "./controls.js";
import { fill, h } from "./dom.js";
import { address, changedAddress, navigate } from "./route.js";

/** What stands after a line. @type {Record<string, string>} */
const DOUBTS = { uncertain: "uncertain", unscanned: "not scanned" };

function isScanning() {
  return new URLSearchParams(location.search).get("scan") === "1";
}

function showOrHideMarks() {
  document.body.classList.toggle("scanning", isScanning());
}

addEventListener("popstate", showOrHideMarks);
showOrHideMarks();

/** @param {Syllable} syllable */
export function markedLetters({ letters: [before, marked, after], quantity }) {
  return [before, h("span", { "data-quantity": quantity }, marked), after];
}

/** @param {Syllable | undefined} syllable */
export function barBefore(syllable) {
  return syllable?.bar && h("span", { "data-bar": syllable.bar });
}

/** Marks the words of a line that is drawn already. @param {HTMLElement} line @param {ScannedLine} scansion */
export function markLine(line, { state, syllables }) {
  line.dataset.scansion = state;
  for (const [at, word] of [...line.querySelectorAll(".word")].entries()) {
    const own = syllables.filter((syllable) => syllable.word === at);
    if (!own.length) continue;
    const opening = barBefore(own[0]);
    if (opening) word.before(opening);
    fill(word, own.map((syllable, n) => [n > 0 && barBefore(syllable), markedLetters(syllable)]));
  }
  if (DOUBTS[state]) line.append(h("span", { class: "doubt", "data-says": DOUBTS[state] }));
}

/** Why a page has no marks, if it has none. @param {ScannedLine[]} lines */
function lack(lines) {
  if (lines.every(({ state }) => state === "prose")) return "Prose is not scanned.";
  return lines.some(({ syllables }) => syllables.length) ? "" : "Nothing on this page scans.";
}

export function scansionControl() {
  return switchControl("Scansion", "scan", "1", (changes) => navigate(changedAddress(changes), { replace: true }));
}

/** Makes a change to the heights of the lines without losing the reader's place. @param {HTMLElement[]} lines @param {() => void} change */
function keepingPlace(lines, change) {
  const pane = lines[0]?.closest(".panel");
  const frame = pane?.getBoundingClientRect();
  const inSight = lines.filter((line) => {
    const { top } = line.getBoundingClientRect();
    return frame && top >= frame.top && top < frame.bottom;
  });
  const anchor = inSight.find((line) => line.matches(".coloured, :focus-within")) ?? inSight[0];
  const before = anchor?.getBoundingClientRect().top ?? 0;
  change();
  if (pane?.scrollTop && anchor) pane.scrollTop += anchor.getBoundingClientRect().top - before;
}

/** @returns {Layer} */
export function scansionLayer() {
  const control = scansionControl();
  const status = h("span", { role: "status" });
  /** For each page that was asked for, why it has no marks. @type {WeakMap<Page, Promise<string>>} */
  const asked = new WeakMap();
  /** @type {Page | undefined} */
  let open;

  /** @param {Page} page @param {HTMLElement[]} elements */
  async function markPage(page, elements) {
    try {
      /** @type {{lines: ScannedLine[]}} */
      const { lines } = await get(address("/api/scansion", { work: page.work, at: page.passages[0]?.locus }));
      keepingPlace(elements, () => elements.forEach((element, at) => lines[at] && markLine(element, lines[at])));
      return lack(lines);
    } catch (error) {
      asked.delete(page);
      return error instanceof Error ? error.message : String(error);
    }
  }

  return {
    control: h("div", { class: "scansion-switch" }, status, control.element),
    async draw(params, page, lines) {
      control.sync(params);
      open = page;
      if (isScanning() && !asked.has(page)) asked.set(page, markPage(page, lines));
      const message = await asked.get(page);
      if (open === page) fill(status, isScanning() && message);
    },
  };
}
