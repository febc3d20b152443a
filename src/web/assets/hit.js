// One parallel in a list: its citation, date and strength, its text, and the reason for it.

import { citation, dates, isEarlier, isProse } from "./catalogue.js";
import { button, capitalised, h } from "./dom.js";
import { copyButton } from "./export.js";
import { excerpt, latin } from "./latin.js";
import { rangeCitation } from "./ranges.js";
import { summary } from "./reasons.js";
import { changedAddress, navigate, phraseAddress } from "./route.js";
import { verdictParts } from "./verdict.js";

const STRENGTHS = {
  strong: "Chance gives this line so good a match in under one search in twenty",
  likely: "Chance gives this line so good a match in under one search in two",
  faint: "Chance often gives this line so good a match",
};

const LIKELIHOODS = {
  strong: "Commentators often note such a parallel",
  likely: "Commentators sometimes note such a parallel",
  faint: "Commentators seldom note such a parallel",
};

/** Buttons, not links, since a list outlasts changes to the rest of the address. @param {Pair} pair */
function placeButton({ source: { work, locus }, span }) {
  const read = button("", () => navigate(changedAddress({ work, at: locus })), { class: "link place", title: "Read it in its place" });
  read.append(span ? rangeCitation(span) : citation(work, locus));
  return read;
}

/** @param {Strength} strength @param {boolean} isByLikelihood @param {number} score */
export function strengthMark(strength, isByLikelihood, score) {
  const title = `${(isByLikelihood ? LIKELIHOODS : STRENGTHS)[strength]}. Score ${score.toFixed(3)}`;
  return h("span", { class: `strength ${strength}`, title }, strength);
}

/** The passage among the rest of its span. @param {Pair} pair */
function spanned({ source, span, explain }) {
  const own = latin(source, explain.shared_lemmas);
  const between = isProse(source.work) ? " " : " | ";
  return span?.text.split("\n").map((text, at) => [at > 0 && between, text === source.text ? own : h("span", { lang: "la" }, text)]) ?? own;
}

/** A work's date, and whether it may fall on either side of the other's. @param {string} work @param {string} other */
export function dateBeside(work, other) {
  const mayBeEither = dates(work) && dates(other) && work !== other && !isEarlier(work, other) && !isEarlier(other, work);
  return h("span", { class: "date" }, dates(work), mayBeEither && h("i", { title: "Either may be the earlier" }, " (dates overlap)"));
}

/** @param {Pair} pair */
function facts({ target, source, strength, score, kind }) {
  return h("span", { class: "facts" },
    dateBeside(source.work, target.work),
    strength ? strengthMark(strength, kind === "words", score) : h("span", { class: "score", title: "Score" }, score.toFixed(3)));
}

/** @param {Pair} pair */
function reason(pair) {
  if (!pair.reason) return summary(pair);
  const [, shared, rest] = pair.reason.match(/^shares ([^;]*)(.*)/) ?? [];
  const words = h("i", { lang: "la" }, shared);
  const phrase = pair.phrase?.join(" ");
  const linked = phrase ? h("a", { href: phraseAddress(phrase), title: `Who else has “${phrase}”, and who had it first` }, words) : words;
  return h("p", { class: "reason" }, shared ? ["Shares ", linked, rest] : capitalised(pair.reason));
}

/** @param {Pair} pair @param {(pair: Pair) => void} openWhy @param {Child} [action] one more */
function footer(pair, openWhy, action) {
  const why = button("See why", () => openWhy(pair), { class: "link" });
  const { buttons, note } = verdictParts(pair.target, pair.source);
  return [h("footer", {}, reason(pair), h("div", { class: "actions" }, action, why, buttons)), note];
}

/** With its number and the lines around it. @param {Pair} pair @param {(pair: Pair) => void} openWhy */
export function fullHit(pair, openWhy) {
  return h("li", { class: "hit" },
    h("header", {}, h("span", { class: "rank" }, pair.rank), h("h3", {}, placeButton(pair)), facts(pair)),
    excerpt(pair.source, pair.explain.shared_lemmas, pair.span ? pair.span.text.split("\n").length - 1 : 1),
    footer(pair, openWhy, copyButton(pair.target, pair.source)));
}

/** The passage alone, under the heading of its kind. @param {Pair} pair @param {(pair: Pair) => void} openWhy */
export function briefHit(pair, openWhy) {
  return h("li", { class: "hit" },
    h("header", {}, h("h4", {}, placeButton(pair)), facts(pair)),
    h("blockquote", { class: "excerpt" }, spanned(pair)),
    footer(pair, openWhy));
}
