// The Read view: a text on one side, and the parallels of a line on the other.

import { citation, reference } from "./catalogue.js";
import { h } from "./dom.js";
import { Edition } from "./edition.js";
import { Parallels } from "./parallels.js";
import { changedAddress, navigate, setTitle } from "./route.js";
import { Scenes } from "./scenes.js";

/** @returns {View} */
export function readView() {
  const edition = new Edition();
  const parallels = new Parallels();
  const scenes = new Scenes();
  const element = h("div", { class: "read" }, edition.element, parallels.element, scenes.element);
  return {
    element,
    async update(params) {
      const work = params.get("work");
      const q = params.get("q");
      const asksForScenes = params.has("lines");
      element.classList.toggle("asking", Boolean(q) || asksForScenes);
      parallels.element.hidden = asksForScenes;
      scenes.element.hidden = !asksForScenes;
      if (asksForScenes) {
        await Promise.all([scenes.update(params), edition.update(params)]);
        return;
      }
      setTitle(q ? `Parallels to ${q}` : ((work && citation(work).textContent) ?? "Library"));
      const addressAtStart = location.href;
      const [found] = await Promise.all([parallels.update(params), edition.update(params)]);
      if (!found?.stored || location.href !== addressAtStart) return;
      const { query } = found;
      setTitle(`Parallels to ${citation(query.work, query.locus).textContent}`);
      // A typed reference opens the text at its line, and takes its full form in the address.
      if (q !== reference(query) || !work) {
        navigate(changedAddress({ work: query.work, at: query.locus, q: reference(query) }), { replace: true });
      }
    },
  };
}
