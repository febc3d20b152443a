// The parallels that the reader has kept or rejected.

import { h } from "./dom.js";

/** @returns {View} */
export function keptView() {
  return { element: h("div"), async update() {} };
}
