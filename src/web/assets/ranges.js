// How a range of lines is named, in an address and to a reader.

import { citation, section } from "./catalogue.js";
import { h } from "./dom.js";

/** @param {Passage[]} passages in a row @returns {CitedRange} */
export function rangeOf(passages) {
  return { work: passages[0]?.work ?? "", locus: passages[0]?.locus ?? "", end: passages.at(-1)?.locus ?? "" };
}

/** @param {CitedRange} range */
export function rangeReference({ work, locus, end }) {
  return `${work}:${locus}-${end}`;
}

/** Such as `Vergil, Aeneid 1.81–123`. @param {CitedRange} range */
export function rangeCitation({ work, locus, end }) {
  const [first, last] = [section(locus), section(end)];
  const book = first.slice(0, first.lastIndexOf(".") + 1);
  const rest = last.slice(book.length);
  const shortEnd = last.startsWith(book) && !rest.includes(".") ? rest : last;
  return h("span", {}, citation(work, locus), first !== last && `–${shortEnd}`);
}

/** Some words of the server's, with the Latin that it `quotes` in italics. @param {string} text */
export function withLatin(text) {
  return text.split("`").map((piece, at) => (at % 2 ? h("i", { lang: "la" }, piece) : piece));
}
