// Starts the page, and shows the view that the address names.

import { onIndexChange, refreshSession, session, whyReadOnly } from "./api.js";
import { loadWorks, placeOf, works } from "./catalogue.js";
import { compareView } from "./compare.js";
import { byId, capitalised, closestTo, fill, h } from "./dom.js";
import { findView } from "./find.js";
import { startGlossing } from "./gloss.js";
import { keptView } from "./kept.js";
import { loadList } from "./kept-list.js";
import { errorState, notes } from "./panel.js";
import { phraseView } from "./phrase.js";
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
    // What narrowed the last search would only hide the answer to this one.
    const fresh = { rank: null, in: null, filter: null, shared: null, others: null, era: null };
    navigate(readViewAddress({ ...fresh, ...placeOf(q), q }));
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || closestTo(event, "input:not([type=radio], [type=checkbox]), textarea, select, dialog")) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}

/** Learns what has changed on the server. If it is silent, the view's own calls say so. */
async function catchUp() {
  await refreshSession().catch(() => {});
  Object.assign(byId("read-only"), { hidden: !whyReadOnly(), title: capitalised(whyReadOnly()) });
  const notice = h("div", {}, notes(session.notes));
  if (notice.textContent !== byId("notice").textContent) fill(byId("notice"), [...notice.children]);
}

function makeViews() {
  return Object.entries({ read: readView(), phrase: phraseView(), compare: compareView(), find: findView(), style: styleView(), kept: keptView() });
}

function workNames() {
  return works.map(({ work }) => work).join();
}

function startViews() {
  let views = makeViews();
  onIndexChange(async () => {
    const before = workNames();
    await loadWorks();
    // A view's menus of works are made with it.
    if (workNames() !== before) views = makeViews();
    loadList();
  });
  addEventListener("focus", () => catchUp().then(loadList));
  onNavigation(() => {
    catchUp();
    const current = location.pathname.slice(1) || "read";
    const params = new URLSearchParams(location.search);
    if (!params.has("why")) closeWhy();
    let drawing;
    for (const [name, view] of views) {
      const tab = byId(`to-${name}`);
      tab.setAttribute("aria-current", name === current ? "page" : "false");
      if (name !== current) continue;
      // A tab leads back to where the reader left its view.
      tab.setAttribute("href", address(`/${name}`, { why: null }, location.search));
      if (!view.element.isConnected) fill(main, view.element);
      drawing = view.update(params);
    }
    return drawing;
  });
}

try {
  startTheme();
  await refreshSession();
  await Promise.all([loadWorks(), loadLabels(), loadList()]);
  startGlossing();
  startSearch();
  startViews();
} catch (error) {
  fill(main, errorState(error, () => location.reload()));
}
