// Bar charts: of labels and of patterns, for one text or two; and of a construction by author. They
// are tables, so they read aloud.

import { counted, h, withShare } from "./dom.js";
import { ancestry, fullName, meaning, roleOf, shortName } from "./roles.js";

/**
 * A label or a pattern, with its figures in each text. `clear` is known only where two were compared.
 * @typedef {{labels: string[], sides: {count: number, rate: number}[], clear?: boolean}} ChartRow
 */

/** Gathers the rows of either kind of answer. @param {Counts} answer @param {string} per @returns {ChartRow[]} */
export function chartRows({ rows }, per) {
  /** @type {Map<string, ChartRow>} */
  const all = new Map();
  for (const row of rows) {
    const labels = row.pattern ?? [row.label ?? ""];
    const bars = all.get(labels.join()) ?? { labels, sides: [] };
    if ("first" in row) Object.assign(bars, { sides: [row.first, row.second], clear: row.clear });
    else bars.sides.push({ count: row.count, rate: per === "word" ? row.per_word : row.per_passage });
    all.set(labels.join(), bars);
  }
  return [...all.values()];
}

/** A run of labels: `›` goes down into a label, and `·` on to the next. @param {string[]} labels */
export function patternName(labels) {
  return h("span", { class: "pattern" }, labels.map((label, at) => [
    at > 0 && h("span", { class: "joint" }, ancestry(label)[1] === labels[at - 1] ? " › " : " · "),
    h("span", { "data-role": roleOf(label), title: `${label}: ${meaning(label)}` }, at > 0 ? shortName(label) : fullName(label)),
  ]));
}

/** How many times as common, in the colour of the text that has more. @param {ChartRow} bars */
function ratioCell({ sides: [first, second], clear }) {
  if (!first || !second || clear === undefined) return null;
  if (!clear) return h("td", { class: "verdict", title: "No clear difference" }, "–");
  const more = Math.max(first.rate, second.rate);
  const less = Math.min(first.rate, second.rate);
  const side = first.rate > second.rate ? 0 : 1;
  return h("td", { class: "verdict figure", "data-side": side },
    h("span", { class: "swatch" }), less > 0 ? `×${(more / less).toFixed(2)}` : "only",
    h("span", { class: "unseen" }, side ? " in the second text" : " in the first text"));
}

/**
 * @param {ChartRow} bars @param {HTMLElement[]} texts @param {boolean} nested @param {number} longest the rate that fills a bar
 * @param {(bars: ChartRow) => void} choose
 */
function tableRow(bars, texts, nested, longest, choose) {
  const [label = ""] = bars.labels;
  const name = h("button", { type: "button", class: "link", "data-pattern": bars.labels.join() },
    nested ? h("span", { "data-role": roleOf(label), title: `${label}: ${meaning(label)}` }, shortName(label)) : patternName(bars.labels));
  const meters = bars.sides.map(({ count, rate }, side) =>
    withShare(h("div", { "data-side": side, title: `${texts[side]?.textContent}: ${counted(count, "time")}` },
      h("span", { class: "length" }), h("span", { class: "figure" }, (rate * 100).toFixed(1))), rate / longest));
  const element = h("tr", { "data-depth": nested && Math.max(ancestry(label).length - 3, 0) },
    h("th", { scope: "row" }, name), h("td", { class: "bars" }, meters), ratioCell(bars));
  element.addEventListener("click", () => choose(bars));
  return element;
}

/**
 * @param {ChartRow[]} all @param {HTMLElement[]} texts their names @param {string} unit what is counted by the hundred
 * @param {boolean} nested whether these are single labels, to be set as the grammar nests them
 * @param {(bars: ChartRow) => void} choose
 */
export function chart(all, texts, unit, nested, choose) {
  const longest = Math.max(...all.flatMap(({ sides }) => sides.map(({ rate }) => rate)), Number.MIN_VALUE);
  const compared = all[0]?.clear !== undefined;
  return h("figure", { class: nested ? "chart nested" : "chart" },
    h("ul", { class: "legend" }, texts.map((text, side) => h("li", { "data-side": side }, h("span", { class: "swatch" }), text)), h("li", { class: "unit" }, `in 100 ${unit}`)),
    h("table", {}, h("tbody", {}, all.map((bars) => tableRow(bars, texts, nested, longest, choose)))),
    h("figcaption", {},
      !nested && "In a pattern, › goes down into a role, and · goes on to the next. ",
      compared && "The last column says which text has more, and how many times as much. A dash means that chance could explain the difference (its 95% interval includes zero). ",
      compared && !nested && "These are the most extreme of thousands of patterns, so some stand out by luck."));
}

/** A rate that rests on fewer matches than this is drawn faintly. */
const FEW_MATCHES = 5;

/** @param {AuthorRate} rate @param {number} longest the rate that fills a bar @param {(author: string) => void} choose */
function authorRow({ author, date, count, passages, per_passage }, longest, choose) {
  const meter = h("div", { "data-side": 0 }, h("span", { class: "length" }), h("span", { class: "figure" }, perThousand(per_passage)));
  const element = h("tr", { class: count < FEW_MATCHES ? "few" : null },
    h("th", { scope: "row" }, h("button", { type: "button", class: "link", "data-author": author }, author), " ", h("span", { class: "date" }, date)),
    h("td", { class: "bars" }, withShare(meter, per_passage / longest)),
    h("td", { class: "figure count" }, h("b", {}, count.toLocaleString("en")), ` of ${passages.toLocaleString("en")}`));
  element.addEventListener("click", () => choose(author));
  return element;
}

/** A rate that is not nothing never reads as 0.0. @param {number} rate */
function perThousand(rate) {
  return rate * 1000 < 1 ? (rate * 1000).toPrecision(2) : (rate * 1000).toFixed(1);
}

/** @param {AuthorRate[]} authors in the order to draw @param {string} unit what is counted by the thousand @param {(author: string) => void} choose */
export function authorChart(authors, unit, choose) {
  const users = authors.filter(({ count }) => count > 0);
  const others = authors.filter(({ count }) => count === 0);
  const longest = Math.max(...users.map(({ per_passage }) => per_passage));
  return h("figure", { class: "chart by-author" },
    h("table", {},
      h("thead", {}, h("tr", {}, ["Author", `In 1,000 ${unit}`, "Matches"].map((name) => h("th", { scope: "col" }, name)))),
      h("tbody", {}, users.map((rate) => authorRow(rate, longest, choose)))),
    h("figcaption", {},
      others.length > 0 && h("details", {},
        h("summary", {}, `No match in ${counted(others.length, "other author")}`),
        others.map(({ author, passages }) => `${author} (0 of ${passages.toLocaleString("en")})`).join(", ")),
      users.some(({ count }) => count < FEW_MATCHES) && `A faint bar rests on fewer than ${FEW_MATCHES} matches. `,
      "The parsings are a model’s, so read some matches before you quote a rate."));
}
