// The scenes that are like the chosen lines.

import { h } from "./dom.js";

/** @implements {View} */
export class Scenes {
  element = h("section", { class: "parallels scenes", "aria-label": "Scenes" });

  /** @type {View["update"]} */
  update = async () => {};
}
