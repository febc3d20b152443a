// The Constructions view.

import { h } from "./dom.js";

/** @returns {View} */
export function findView() {
  return { element: h("div"), async update() {} };
}
