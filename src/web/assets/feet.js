// Two verses, set foot against foot.

import { citation } from "./catalogue.js";
import { h } from "./dom.js";
import { barBefore,  markedLetters } from "./scansion.js";

/** By their quantities. The last foot gets no name, since its last syllable may be either. @type {Record<string, string>} */
const FOOT_NAMES = { "long short short": "dactyls", "long long": "spondees", "long short": "trochees", "short long": "iambs", "short short long": "anapaests", "short short short": "tribrachs", long: "half-feet" };

/** @param {Passage} passage @param {number} foot */
function syllablesOf({ scansion }, foot) {
  return scansion.syllables.filter((syllable) => syllable.foot === foot);
}

/** @param {Passage} passage @param {number} foot */
function quantities(passage, foot) {
  const sounded = syllablesOf(passage, foot).filter(({ quantity }) => quantity !== "elided");
  return sounded.map(({ quantity }) => (quantity === "anceps" ? "long" : quantity)).join(" ");
}

/** A foot's syllables, with a hyphen where it cuts a word. @param {Passage} passage @param {number} foot */
function footText(passage, foot) {
  const all = passage.scansion.syllables;
  const own = syllablesOf(passage, foot);
  const last = own.at(-1);
  const isCut = last && all[all.indexOf(last) + 1]?.word === last.word;
  const marked = own.map((syllable, at) => [
    at > 0 && own[at - 1]?.word !== syllable.word && " ", syllable.bar === "caesura" && barBefore(syllable), markedLetters(syllable),
  ]);
  return [marked, isCut && "-"];
}

/** @param {Passage} passage @param {{foot: number, agrees: boolean}[]} columns */
function row(passage, columns) {
  const { state, summary } = passage.scansion;
  return h("tr", { "data-scansion": state },
    h("th", { scope: "row" }, passage.work ? citation(passage.work, passage.locus) : "Your text",
      h("small", {}, summary, state === "uncertain" && " (uncertain)")),
    columns.map(({ foot, agrees }) => h("td", { lang: "la", class: agrees ? "agrees" : null }, footText(passage, foot))));
}

/** @param {string} remark */
function caption(remark) {
  return h("div", { class: "caption" }, h("h3", {}, "How they scan"), h("p", { class: "legend" }, remark));
}

/** Nothing unless both are verse. @param {Pair} pair */
export function feet({ target, source }) {
  const states = [target.scansion.state, source.scansion.state];
  const scanned = [target, source].filter(({ scansion }) => scansion.syllables.length);
  if (states.includes("prose") || !scanned.length) return null;
  const count = Math.max(...scanned.map(({ scansion }) => scansion.syllables.at(-1)?.foot ?? 0));
  const columns = Array.from({ length: count }, (_, at) => ({ foot: at + 1, agrees: quantities(target, at + 1) === quantities(source, at + 1) }));
  const agreeing = columns.filter(({ agrees }) => agrees).length;
  const headings = columns.map(({ foot, agrees }) =>
    h("th", { scope: "col", class: agrees ? "agrees" : null }, foot, agrees && ` · ${(foot < count && FOOT_NAMES[quantities(target, foot)]) || "alike"}`));
  return [
    caption(scanned.length > 1 ? `${agreeing} of ${count} feet agree` : "The other line is not scanned"),
    h("div", { class: "feet" }, h("table", {},
      h("thead", {}, h("tr", {}, h("td"), headings)),
      h("tbody", {}, scanned.map((passage) => row(passage, columns))))),
  ];
}
