// Scansion over the text.

import { h } from "./dom.js";

/** @returns {Layer} */
export function scansionLayer() {
  return { control: h("span"), draw() {} };
}
