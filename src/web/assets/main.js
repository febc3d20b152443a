// Starts the page, and shows the view that the address names.

import { loadWorks, placeOf } from "./catalogue.js";
import { compareView } from "./compare.js";
import { byId, closestTo, fill } from "./dom.js";
import { findView } from "./find.js";
import { startGlossing } from "./gloss.js";
import { keptView } from "./kept.js";
import { errorState } from "./panel.js";
import { readView } from "./read.js";
import { loadLabels } from "./roles.js";
import { address, navigate, onNavigation, readViewAddress } from "./route.js";
import { styleView } from "./style.js";
import { closeWhy } from "./why.js";

const main = byId("main");

function startTheme() {
  const root = document.documentElement;
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
  root.dataset.theme = localStorage.getItem("theme") ?? "";
  byId("theme").addEventListener("click", () => {
    const system = systemIsDark.matches ? "dark" : "light";
    const next = (root.dataset.theme || system) === "dark" ? "light" : "dark";
    // Switching back to the system's choice follows the system again.
    root.dataset.theme = next === system ? "" : next;
    localStorage.setItem("theme", root.dataset.theme);
  });
}

function startSearch() {
  const input = /** @type {HTMLInputElement} */ (byId("search").firstElementChild);
  byId("search").addEventListener("submit", (event) => {
    event.preventDefault();
    const q = input.value.trim();
    navigate(readViewAddress({ ...placeOf(q), q }));
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || closestTo(event, "input:not([type=radio], [type=checkbox]), select, dialog")) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}

function startViews() {
  const views = Object.entries({ read: readView(), compare: compareView(), find: findView(), style: styleView(), kept: keptView() });
  onNavigation(() => {
    const current = location.pathname.slice(1) || "read";
    const params = new URLSearchParams(location.search);
    if (!params.has("why")) closeWhy();
    for (const [name, view] of views) {
      const tab = byId(`to-${name}`);
      tab.setAttribute("aria-current", name === current ? "page" : "false");
      if (name !== current) continue;
      // A tab leads back to where the reader left its view.
      tab.setAttribute("href", address(`/${name}`, { why: null }, location.search));
      if (!view.element.isConnected) fill(main, view.element);
      view.update(params);
    }
  });
}

try {
  startTheme();
  await Promise.all([loadWorks(), loadLabels()]);
  startGlossing();
  startSearch();
  startViews();
} catch (error) {
  fill(main, errorState(error, () => location.reload()));
}
