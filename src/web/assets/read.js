// The Read view: a text on one side, and the parallels of a line or of a scene on the other.

import { get } from "./api.js";
import { citation, placeOf, reference } from "./catalogue.js";
import { h } from "./dom.js";
import { Edition } from "./edition.js";
import { Parallels } from "./parallels.js";
import { address, changedAddress, navigate, setTitle } from "./route.js";
import { linesOf, Scenes } from "./scenes.js";

/**
 * The changes that put a typed reference or range in its full form, and open the text there, or that
 * open a typed author or title. Nothing for Latin, or for a mistake, which the search itself will explain.
 * @param {string} q @returns {Promise<Changes | undefined>}
 */
async function inFullForm(q) {
  /** @type {{works: string[], sure: boolean}} */
  const { works, sure } = await get(address("/api/named", { q })).catch(() => ({ sure: false }));
  if (sure) return { q: null, at: null, ...(works.length > 1 ? { work: null, name: q } : { work: works[0], name: null }) };
  if (!/\d|:\S/.test(q)) return undefined;
  const lines = await linesOf(q);
  if (lines) return lines;
  /** @type {QueryResponse | undefined} */
  const found = await get(address("/api/query", { q, k: 1 })).catch(() => undefined);
  return found?.stored ? { work: found.query.work, at: found.query.locus, q: reference(found.query) } : undefined;
}

/** @param {URLSearchParams} params */
function titleOf(params) {
  const work = params.get("work");
  const q = params.get("q");
  const place = placeOf(q ?? "");
  if (q) return `Parallels to ${place ? citation(place.work, place.at).textContent : q}`;
  return (work && citation(work).textContent) ?? "Library";
}

/** @returns {View} */
export function readView() {
  const edition = new Edition();
  const parallels = new Parallels();
  const scenes = new Scenes();
  const element = h("div", { class: "read" }, edition.element, parallels.element, scenes.element);
  /** The last `q` that is in its full form, or has none. */
  let settledQuery = "";

  /** Whether the address stands, or has given way to another. @param {URLSearchParams} params */
  async function settle(params) {
    const q = params.get("q");
    if (!q || params.has("lines") || (q === settledQuery && (params.has("work") || !placeOf(q)))) return true;
    const addressAtStart = location.href;
    element.setAttribute("aria-busy", "true");
    const full = await inFullForm(q).finally(() => element.removeAttribute("aria-busy"));
    if (location.href !== addressAtStart) return false;
    settledQuery = full ? String(full.q ?? "") : q;
    if (!full || (full.q === q && params.has("work"))) return true;
    navigate(changedAddress(full), { replace: true });
    return false;
  }

  return {
    element,
    async update(params) {
      if (!(await settle(params))) return;
      const asksForScenes = params.has("lines");
      element.classList.toggle("asking", Boolean(params.get("q")) || asksForScenes);
      parallels.element.hidden = asksForScenes;
      scenes.element.hidden = !asksForScenes;
      setTitle(titleOf(params));
      await Promise.all([(asksForScenes ? scenes : parallels).update(params), edition.update(params)]);
    },
  };
}
