// The parallels that the reader has kept or rejected.

import { CONFLICT, hasStatus, whyReadOnly, writable } from "./api.js";
import { controlForm, field, segmentsControl } from "./controls.js";
import { button, fill, h } from "./dom.js";
import { changeList, list, loadList, onListChange } from "./kept-list.js";
import { emptyState, errorState, notes, sentence } from "./panel.js";
import { rangeEnd } from "./ranges.js";
import { address, changedAddress, navigate, setTitle } from "./route.js";
import { unsaved, VerdictControls } from "./verdict.js";
import { readLink } from "./why.js";

const CHOICES = {
  all: { name: "All", about: "" },
  kept: { name: "Kept", about: "" },
  rejected: { name: "Rejected", about: "" },
};

/** What a spreadsheet has saved over, with the choice to have it back. */
function lostEntries() {
  if (!list.lost.length) return null;
  const trouble = h("p", { class: "trouble", role: "alert" });
  /** @param {string} label @param {"recover" | "dismiss"} choice @param {KeptEntry[]} entries */
  const choose = (label, choice, entries) => writable() && button(label, () => changeList({ [choice]: entries }).catch((error) => {
    fill(trouble, "Not saved. ", sentence(error.message));
  }), { class: choice === "recover" ? "primary" : "link" });
  const items = list.lost.map((entry) => h("li", {},
    h("p", {}, `${entry.target} and ${entry.source}, ${entry.verdict}`, entry.note && [": ", h("q", {}, entry.note)]),
    h("div", { class: "actions" }, choose("Put back", "recover", [entry]), choose("Let it go", "dismiss", [entry]))));
  return h("section", { class: "lost" },
    h("h2", {}, "The list has lost these, perhaps to a spreadsheet that was left open"),
    h("ul", {}, items), items.length > 1 && choose("Put all back", "recover", list.lost), trouble);
}

/** @param {KeptPlace | null} place @param {string} cited @param {string} quoted */
function side(place, cited, quoted) {
  return h("div", { class: "passage" },
    h("h2", {}, place ? [readLink(place), rangeEnd(place)] : [cited, h("span", { class: "absent" }, quoted ? " is not in the index with these words" : " is not in the library")]),
    h("p", { lang: "la" }, place?.text ?? quoted));
}

/** @param {[string, KeptRow]} row */
function item([key, { entry, target, source }]) {
  const { buttons, note } = new VerdictControls(key, entry);
  return h("li", {}, side(target, entry.target, entry.target_text), side(source, entry.source, entry.source_text), buttons, note);
}

/** What is shown, to download. An apparatus has no rejected parallel. @param {string} wanted */
function downloadLinks(wanted) {
  const verdict = wanted === "all" ? null : wanted;
  const apparatus = [["Apparatus to print", "html"], ["Word", "docx"], ["LaTeX", "latex"], ["Markdown", "markdown"]];
  return [...(wanted === "rejected" ? [] : apparatus), ["Download CSV", "csv"]].map(([label, format]) =>
    h("a", { href: address("/api/kept", { format: format ?? "", verdict }), download: true }, label));
}

/** For a parallel that the reader knows from elsewhere. */
function addingForm() {
  const target = h("input", { required: true, placeholder: "Aen. 1.94" });
  const source = h("input", { required: true, placeholder: "Hom. Od. 5.306" });
  const trouble = h("p", { role: "alert" });
  const form = controlForm("", h("div", { class: "row" }, field("This passage", target), field("has behind it", source), h("button", {}, "Add")), trouble);
  form.addEventListener("submit", async () => {
    fill(trouble);
    const add = { verdict: "kept", target: target.value.trim(), source: source.value.trim() };
    await changeList({ add }).then(() => form.reset(), (error) => {
      fill(trouble, "Not added. ", hasStatus(error, CONFLICT) ? "It is in your list already." : sentence(error.message));
    });
  });
  return h("details", { class: "adding" }, h("summary", {}, "Add a parallel by its references"), form);
}

/** @param {Verdict} verdict */
function count(verdict) {
  return `${[...list.rows.values()].filter(({ entry }) => entry.verdict === verdict).length.toLocaleString("en")} ${verdict}`;
}

/** @returns {View} */
export function keptView() {
  const choice = segmentsControl("Show", "show", CHOICES, "all", (changes) => navigate(changedAddress(changes)));
  const counts = h("p");
  const downloads = h("div", { class: "actions" });
  downloads.addEventListener("click", (event) => {
    if (unsaved().length && !confirm("A note is not saved yet, and will not be in the download. Go on?")) event.preventDefault();
  });
  const remarks = h("div");
  const entries = h("div", { class: "panel" });
  const whereabouts = h("footer");
  const element = h("div", { class: "kept spread" },
    h("header", {}, h("div", {}, h("h1", {}, "Your parallels"), counts), controlForm("", choice.element), downloads),
    writable() && addingForm(), remarks, entries, whereabouts);
  let wanted = "all";
  /** The keys of the rows that are drawn. @type {Set<string> | undefined} */
  let drawn;

  function draw() {
    counts.textContent = list.fault ? "" : `${count("kept")}, ${count("rejected")}`;
    fill(downloads, downloadLinks(wanted));
    downloads.hidden = Boolean(list.fault) || !list.rows.size;
    fill(remarks, notes([whyReadOnly(), ...list.notes].filter(Boolean)), lostEntries());
    fill(whereabouts, list.file && ["The list is the file ", h("code", {}, list.file), ". You may edit it, and ", h("code", {}, "vestigia eval"), " takes it as a benchmark."]);
    if (list.fault) {
      drawn = undefined;
      return fill(entries, errorState(list.fault, loadList));
    }
    const drafts = unsaved();
    const rows = [...list.rows].filter(([key, { entry }]) => wanted === "all" || entry.verdict === wanted || drafts.includes(key));
    // A row that has just been removed stays in sight, with its Undo.
    if (drawn && rows.every(([key]) => drawn?.has(key))) return;
    drawn = new Set(rows.map(([key]) => key));
    fill(entries, rows.length ? h("ol", {}, rows.map(item)) : emptyState("Nothing here yet", "Under each parallel you can keep it or reject it, and add a note. What you decide gathers here."));
  }

  onListChange(() => element.isConnected && draw());
  return {
    element,
    async update(params) {
      setTitle("Your parallels");
      choice.sync(params);
      wanted = params.get("show") ?? "all";
      drawn = undefined;
      entries.ariaBusy = "true";
      await loadList();
      entries.ariaBusy = null;
    },
  };
}
