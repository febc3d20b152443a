// The works of the index, and their names as a reader would write them.

import { get } from "./api.js";
import { capitalised, h } from "./dom.js";

/** @type {Work[]} */
export let works = [];

/** @type {Map<string, Work>} */
let byName = new Map();

export async function loadWorks() {
  works = (await get("/api/works")).works;
  byName = new Map(works.map((work) => [work.work, work]));
}

/** @param {string} name */
export function isProse(name) {
  return byName.get(name)?.prose ?? false;
}

/** Such as `29–19 BC`; nothing for a work without a date. @param {string} name */
export function dates(name) {
  return byName.get(name)?.date ?? "";
}

/** Whether the one work was finished before the other was begun. @param {string} name @param {string} other */
export function isEarlier(name, other) {
  return (byName.get(name)?.years?.[1] ?? Infinity) < (byName.get(other)?.years?.[0] ?? -Infinity);
}

/** No verse is longer than this, in characters. */
const LONGEST_VERSE = 65;

/**
 * Whether to set these passages as prose. A book of poems counts as prose if it has a preface, so
 * its sections' length decides.
 * @param {string} work @param {Neighbour[]} passages
 */
export function readsAsProse(work, passages) {
  const sections = new Set(passages.map(({ locus }) => section(locus)));
  return isProse(work) && passages.reduce((sum, { text }) => sum + text.length, 0) > LONGEST_VERSE * sections.size;
}

const SMALL_WORD = /^(a|ab|ad|and|contra|cum|de|et|ex|in|of|on|pro|the|to)$/;
const NUMERAL = /^(?=..)x{0,3}(ix|iv|v?i{0,3})$/;

/** @param {string} word @param {number} at its position in the title */
function titleWord(word, at) {
  if (NUMERAL.test(word)) return word.toUpperCase();
  return at > 0 && SMALL_WORD.test(word) ? word : capitalised(word);
}

/** @param {string} name */
function titleCase(name) {
  return name.split(/[._]+/).map(titleWord).join(" ");
}

/** The author and title that a name spells: `vergil.aeneid` has both, and `fragments` no author. @param {string} work */
function spelt(work) {
  const dot = work.indexOf(".");
  const prefix = work.slice(0, Math.max(dot, 0));
  return { prefix, author: titleCase(prefix), title: titleCase(work.slice(dot + 1)) };
}

/**
 * A work's author and proper title, or else those that its name spells. An author to whom the work
 * is generally denied stands in brackets, as editors print him.
 * @param {string} work
 */
export function authorAndTitle(work) {
  const known = byName.get(work);
  const { prefix, author, title } = spelt(work);
  const shelf = known?.author ?? author;
  return { prefix, shelf, author: known?.doubtful ? `[${shelf}]` : shelf, title: known?.title ?? title };
}

/**
 * Works by author, in order of name and title. `prefix` is set if `prefix.*` selects just these works.
 * @param {Work[]} chosen
 */
export function byAuthor(chosen) {
  /** @type {Map<string, Work[]>} */
  const groups = new Map();
  for (const work of chosen.toSorted((a, b) => authorAndTitle(a.work).title.localeCompare(authorAndTitle(b.work).title))) {
    const { shelf } = authorAndTitle(work.work);
    groups.set(shelf, [...(groups.get(shelf) ?? []), work]);
  }
  const shelves = [...groups].map(([shelf, authorsWorks]) => ({ prefix: ownPrefix(authorsWorks), author: shelf || "Other works", authorsWorks }));
  return shelves.sort((a, b) => a.author.localeCompare(b.author));
}

/** @param {Work[]} authorsWorks */
function ownPrefix(authorsWorks) {
  const { prefix } = spelt(authorsWorks[0]?.work ?? "");
  const selected = works.filter(({ work }) => work.startsWith(`${prefix}.`));
  return selected.length === authorsWorks.length && selected.every((work) => authorsWorks.includes(work)) ? prefix : "";
}

/**
 * A locus as it is cited: `Old_Psalms.3.4#2` is in `Old Psalms 3.4`. Given its work, it also loses
 * what editors leave out there, such as an act and scene.
 * @param {string} locus @param {string} [work]
 */
export function section(locus, work = "") {
  const [stored = "", cited = ""] = Object.entries(byName.get(work)?.cited_as ?? {}).find(([start]) => locus.startsWith(start)) ?? [];
  return (cited + locus.slice(stored.length)).replace(/#\d+$/, "").replaceAll("_", " ").replace(/^([^.]*\p{L}{3})\.(?=\d)/u, "$1 ");
}

/** @param {{work: string, locus: string}} passage */
export function reference({ work, locus }) {
  return `${work}:${locus}`;
}

/** Author, italic title and place. @param {string} work @param {string} [place] */
export function citation(work, place = "") {
  const { author, title } = authorAndTitle(work);
  const cited = section(place, work);
  const isInPart = /\p{L}\.? \d/u.test(cited);
  const ownNumbering = byName.get(work)?.abbreviation?.match(/ \(.*\)$/)?.[0] ?? "";
  return h("span", { class: "citation" }, author && `${author}, `, h("cite", {}, title), place && `${ownNumbering}${isInPart ? "," : ""} ${cited}`);
}

/** A selection as its work or glob, and its book or range. @param {string} selection */
export function splitSelection(selection) {
  const [work = "", ...part] = selection.split(":");
  return { work, part: part.join(":") };
}

/** @param {string} name */
export function isWork(name) {
  return byName.has(name);
}

/** The work and locus of a reference in its full form; nothing for any other text. @param {string} text */
export function placeOf(text) {
  const { work, part } = splitSelection(text);
  return part && isWork(work) ? { work, at: part } : undefined;
}

/** @param {string} selection */
export function selectionName(selection) {
  const { work, part } = splitSelection(selection);
  if (!work.endsWith(".*")) return citation(work, part);
  const author = byAuthor(works).find(({ prefix }) => `${prefix}.*` === work)?.author ?? spelt(work).author;
  return h("span", {}, `All of ${author}`, part && ` ${part}`);
}

/** Such as `Book 4`, or `4.1–4.350`. @param {Stretch} stretch */
export function stretchName({ work, book, whole, from, to }) {
  const unit = byName.get(work)?.genres.includes("comedy") ? "Act" : "Book";
  const cited = book === null ? "" : section(`${book}.`, work).replace(/\.?\s*$/, "");
  if (book !== null && cited && whole) return /^\d/.test(book) ? `${unit} ${book}` : book === "pr" ? "Preface" : titleCase(book);
  return from === to ? section(from, work) : `${section(from, work)}–${inBook(to, book, work)}`;
}

/** As `section`, but without the name of the book, if that is a word. @param {string} locus @param {string | null} book @param {string} work */
export function inBook(locus, book, work) {
  return book && /\p{L}{3}/u.test(book) ? section(locus.slice(book.length + 1)) : section(locus, work);
}
