// The Read view: a text on one side, and the parallels of a line on the other.

import { citation, reference } from "./catalogue.js";
import { h } from "./dom.js";
import { Edition } from "./edition.js";
import { Parallels } from "./parallels.js";
import { entitle, go, here } from "./route.js";

/** @returns {View} */
export function readView() {
  const [edition, parallels] = [new Edition(), new Parallels()];
  const element = h("div", { class: "read" }, edition.element, parallels.element);
  return {
    element,
    async update(params) {
      const [work, q] = [params.get("work"), params.get("q")];
      element.classList.toggle("asking", Boolean(q));
      entitle(q ? `Parallels to ${q}` : ((work && citation(work).textContent) ?? "Library"));
      const drawn = location.href;
      const [found] = await Promise.all([parallels.update(params), edition.update(params)]);
      if (!found?.stored || location.href !== drawn) return;
      const { query } = found;
      entitle(`Parallels to ${citation(query.work, query.locus).textContent}`);
      // A typed reference opens the text at its line, and takes its full form in the address.
      if (q !== reference(query) || !work) {
        go(here({ work: query.work, at: query.locus, q: reference(query) }), { replace: true });
      }
    },
  };
}
