// The controls that several views share. Each writes to the address, and is set from it by `sync`.

import { byAuthor, citation, dates, isEarlier, placeOf, selectionName, splitSelection, works } from "./catalogue.js";
import { button, fill, h } from "./dom.js";

/** @typedef {{element: HTMLElement, sync(params: URLSearchParams): void}} Control */
/** @typedef {(changes: Changes) => void} Change */

/** @type {Record<string, {name: string, about: string}>} */
const RANKERS = {
  grammar: { name: "Grammar", about: "The same narrative structure: who does what to whom, where and how. The words themselves play no part." },
  shape: { name: "Shape", about: "The same build: roles, inflections, syntax and places in the metre, counting rare turns most. Never the words themselves." },
  hybrid: { name: "Hybrid", about: "Likely allusions: the build of the line, together with shared words, sound, related sense and the lines around it." },
  event: { name: "Event", about: "The same event: one kind of action, with like things in like roles, whatever the voice and the words." },
};

/** @param {string} caption @param {HTMLElement} control */
export function field(caption, control) {
  control.setAttribute("aria-label", caption);
  return h("label", { class: "field" }, h("span", {}, caption), control);
}

let radioGroups = 0;

/**
 * A row of choices, with what the present one means.
 * @param {string} caption @param {string} name @param {Record<string, {name: string, about: string}>} choices
 * @param {string} fallback the choice when the address names none @param {Change} change @returns {Control}
 */
export function segmentsControl(caption, name, choices, fallback, change) {
  const about = h("p", { class: "about" });
  // Radios of one name are one group, wherever on the page they stand.
  const groupName = `${name}-${++radioGroups}`;
  const radios = Object.entries(choices).map(([value, choice]) => {
    const radio = h("input", { type: "radio", name: groupName, value });
    radio.addEventListener("change", () => change({ [name]: value }));
    return { radio, label: h("label", { title: choice.about }, radio, h("span", {}, choice.name)) };
  });
  const group = h("div", { class: "segments", role: "radiogroup", "aria-label": caption }, radios.map(({ label }) => label));
  return {
    element: h("div", { class: "explained" }, group, about),
    sync(params) {
      const chosen = params.get(name) ?? fallback;
      for (const { radio } of radios) radio.checked = radio.value === chosen;
      about.textContent = choices[chosen]?.about ?? "";
    },
  };
}

/** @param {string} fallback @param {Change} change */
export function rankerControl(fallback, change) {
  return segmentsControl("Rank by", "rank", RANKERS, fallback, change);
}

const ERAS = {
  earlier: { name: "Earlier", about: "Works on which this one may draw" },
  later: { name: "Later", about: "Works that may draw on this one" },
  all: { name: "All", about: "Works of any date, this one among them" },
};

/** The work whose line or lines are asked about; none for typed Latin. @param {URLSearchParams} params */
export function askedWork(params) {
  return placeOf(params.get("lines") ?? params.get("q") ?? "")?.work;
}

/**
 * Which authors to search for a work. A reader who has chosen no ranker and no works gets the earlier
 * ones, if the library has any.
 * @param {URLSearchParams} params @param {string | undefined} [work]
 */
export function eraOf(params, work = askedWork(params)) {
  if (!work || !dates(work)) return "all";
  const hasChosen = ["rank", "in", "others", "why", "k", "shared"].some((name) => params.has(name));
  return params.get("era") ?? (!hasChosen && works.some((other) => isEarlier(other.work, work)) ? "earlier" : "all");
}

/** The era that is shown, to write out in a new address, so that its default cannot shift. @param {URLSearchParams} params @returns {Changes} */
export function sameEra(params) {
  return dates(askedWork(params) ?? "") ? { era: eraOf(params) } : {};
}

/** The era as the API takes it. @param {URLSearchParams} params @param {string | undefined} [work] @returns {Changes} */
export function eraParams(params, work = askedWork(params)) {
  const era = eraOf(params, work);
  return era === "earlier" || era === "later" ? { [era]: "true" } : {};
}

/** A reader who names a work means it, even if the era would leave it out. @param {Change} change @returns {Change} */
export function overridingEra(change) {
  return (changes) => {
    const params = new URLSearchParams(location.search);
    const own = askedWork(params) ?? "";
    const era = eraOf(params);
    const named = [changes.in ?? []].flat().map(String);
    const chosen = works.filter(({ work }) => named.some((name) => name === work || name === `${work.split(".")[0]}.*`));
    const isLeftOut = chosen.some(({ work }) => work === own || (era === "earlier" ? isEarlier(own, work) : isEarlier(work, own)));
    change(isLeftOut && era !== "all" ? { ...changes, era: "all" } : changes);
  };
}

/** Names each setting that narrows a search, on a button that lifts it. @param {Change} change */
export function liftButtons(change) {
  const params = new URLSearchParams(location.search);
  const era = eraOf(params);
  /** @type {[unknown, string, Changes][]} */
  const settings = [
    [era !== "all", `Not only ${era} authors`, { era: "all" }],
    [params.has("in"), `Not only in ${params.getAll("in").map((name) => selectionName(name).textContent).join(" and ")}`, { in: null }],
    [params.has("filter"), `Not only with “${params.get("filter")}”`, { filter: null }],
    [params.has("shared"), "Allow shared words", { shared: null }],
    [params.has("others") && era === "all", "In this work too", { others: null }],
  ];
  return h("span", { class: "lifts" }, settings.filter(([isSet]) => isSet).map(([, label, changes]) => button(label, () => change(changes))));
}

/** Shown only for a work that has a date. @param {Change} change @returns {Control} */
export function eraControl(change) {
  const segments = segmentsControl("Authors", "era", ERAS, "all", change);
  const element = h("div", { class: "field era" }, h("span", {}, "Authors"), segments.element);
  return {
    element,
    sync(params) {
      element.hidden = !dates(askedWork(params) ?? "");
      segments.sync(new URLSearchParams({ era: eraOf(params) }));
    },
  };
}

/** A parameter that is either `value` or absent. @param {string} caption @param {string} name @param {string} value @param {Change} change @returns {Control} */
export function switchControl(caption, name, value, change) {
  const box = h("input", { type: "checkbox" });
  box.addEventListener("change", () => change({ [name]: box.checked ? value : null }));
  return {
    element: h("label", { class: "switch" }, box, caption),
    sync(params) {
      box.checked = params.get(name) === value;
    },
  };
}

/** @param {Change} change */
export function unsharedControl(change) {
  const control = switchControl("No shared words", "shared", "0..0", change);
  control.element.title = "No noun, name, adjective or verb in common, in any inflection";
  return control;
}

/** One of a few values; the first unless the address says otherwise. @param {string} caption @param {string} name @param {[string, string][]} choices @param {Change} change @returns {Control} */
export function choiceControl(caption, name, choices, change) {
  const ordered = choices.toSorted(([a], [b]) => Number(a) - Number(b) || 0);
  const select = h("select", {}, ordered.map(([value, label]) => h("option", { value }, label)));
  select.addEventListener("change", () => change({ [name]: select.value }));
  return {
    element: field(caption, select),
    sync(params) {
      select.value = params.get(name) ?? choices[0]?.[0] ?? "";
    },
  };
}

const FILTER_HELP = 'A word, "a phrase", sign*, lemma:signum or subj:miles. Join them with OR; -bellum leaves a word out.';

/** @param {Change} change @returns {Control} */
export function filterControl(change) {
  const input = h("input", { type: "search", placeholder: "lemma:signum -bellum", title: FILTER_HELP, spellcheck: "false", autocomplete: "off" });
  input.addEventListener("change", () => change({ filter: input.value.trim() }));
  const element = field("With the words", input);
  element.append(h("small", { class: "help" }, FILTER_HELP));
  return {
    element,
    sync(params) {
      input.value = params.get("filter") ?? "";
    },
  };
}

/** A menu of all works, by author. @param {string} prompt */
function workMenu(prompt) {
  const groups = byAuthor(works).map(({ prefix, author, authorsWorks }) => h("optgroup", { label: author },
    // With the author in each entry, typing a name reaches it.
    authorsWorks.map(({ work }) => h("option", { value: work }, citation(work).textContent)),
    prefix && authorsWorks.length > 1 && h("option", { value: `${prefix}.*` }, `${author}, all works`)));
  return h("select", {}, h("option", { value: "" }, prompt), groups);
}

/** @param {string} selection @param {() => void} remove */
function chip(selection, remove) {
  const label = selectionName(selection);
  return h("li", {}, label, button("×", remove, { "aria-label": `Remove ${label.textContent}` }));
}

/** Any number of works, each with a button that takes it away. @param {string} caption @param {string} name @param {string} none what no work at all means @param {Change} change @returns {Control} */
export function worksControl(caption, name, none, change) {
  const menu = workMenu(none);
  const chips = h("ul", { class: "chips" });
  /** @type {string[]} */
  let chosen = [];
  let browsing = false;
  // Arrow keys and letters change a closed menu at each stroke, so those wait for Enter.
  menu.addEventListener("keydown", (event) => {
    browsing = true;
    setTimeout(() => (browsing = false));
    if (event.key === "Enter" && menu.value) {
      event.preventDefault();
      addChosenWork();
    }
  });
  menu.addEventListener("change", () => {
    if (!browsing && menu.value) addChosenWork();
  });

  function addChosenWork() {
    change({ [name]: [...new Set([...chosen, menu.value])] });
  }

  /** @param {string} selection */
  function remove(selection) {
    change({ [name]: chosen.filter((other) => other !== selection) });
    menu.focus();
  }

  return {
    element: h("div", { class: "works" }, field(caption, menu), chips),
    sync(params) {
      chosen = params.getAll(name);
      menu.value = "";
      menu.options[0]?.replaceChildren(chosen.length ? "Add a work…" : none);
      fill(chips, chosen.map((selection) => chip(selection, () => remove(selection))));
    },
  };
}

/** A work, and a book or range of it. The view reads its `value` when the form is sent. @param {string} name @param {string} caption @param {string} [prompt] */
export function selectionControl(name, caption, prompt = "Choose a work…") {
  const menu = workMenu(prompt);
  const part = h("input", { placeholder: "all", title: "A book, such as 1, or lines, such as 1.1-1.200", autocomplete: "off" });
  const partField = field("Book or lines", part);
  part.setAttribute("aria-label", `Book or lines of the ${name}`);
  menu.addEventListener("change", () => (part.value = ""));
  return {
    element: h("div", { class: "side" }, field(caption, menu), partField),
    value: () => ({ [name]: menu.value && [menu.value, part.value.trim()].filter(Boolean).join(":") }),
    /** @param {URLSearchParams} params */
    sync(params) {
      const chosen = splitSelection(params.get(name) ?? "");
      menu.value = chosen.work;
      if (menu.value !== chosen.work) menu.append(h("option", { selected: true }, chosen.work));
      part.value = chosen.part;
    },
  };
}

/** A form that holds controls and is never sent. @param {string} name its class @param {Child[]} children */
export function controlForm(name, ...children) {
  const form = h("form", { class: `controls ${name}` }, children);
  form.addEventListener("submit", (event) => event.preventDefault());
  return form;
}
