// Marks the lines that have a strong parallel.

import { h } from "./dom.js";

/** @returns {Layer} */
export function marginLayer() {
  return { control: h("span"), draw() {} };
}
