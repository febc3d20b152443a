// The parallels that the reader has kept or rejected.

import { whyReadOnly, writable } from "./api.js";
import { section } from "./catalogue.js";
import { controlForm, segmentsControl } from "./controls.js";
import { button, fill, h } from "./dom.js";
import { changeList, list, loadList, onListChange } from "./kept-list.js";
import { emptyState, errorState, notes, sentence } from "./panel.js";
import { shortEnd } from "./ranges.js";
import { changedAddress, navigate, setTitle } from "./route.js";
import { VerdictControls } from "./verdict.js";
import { readLink } from "./why.js";

const CHOICES = {
  all: { name: "All", about: "" },
  kept: { name: "Kept", about: "" },
  rejected: { name: "Rejected", about: "" },
};

/** @param {KeptPlace} place */
function rangeEnd({ locus, end = locus }) {
  return section(locus) !== section(end) && `–${shortEnd(locus, end)}`;
}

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
    h("h2", {}, place ? [readLink(place), rangeEnd(place)] : [cited, h("span", { class: "absent" }, " is not in the index with these words")]),
    h("p", { lang: "la" }, place?.text ?? quoted));
}

/** @param {[string, KeptRow]} row */
function item([key, { entry, target, source }]) {
  const { buttons, note } = new VerdictControls(key, entry);
  return h("li", {}, side(target, entry.target, entry.target_text), side(source, entry.source, entry.source_text), buttons, note);
}

/** @param {string} label @param {string} format */
function download(label, format) {
  return h("a", { href: `/api/kept?format=${format}`, download: true }, label);
}

/** @param {Verdict} verdict */
function count(verdict) {
  return `${[...list.rows.values()].filter(({ entry }) => entry.verdict === verdict).length.toLocaleString("en")} ${verdict}`;
}

/** @returns {View} */
export function keptView() {
  const choice = segmentsControl("Show", "show", CHOICES, "all", (changes) => navigate(changedAddress(changes)));
  const counts = h("p");
  const downloads = h("div", { class: "actions" }, download("Apparatus to print", "html"), download("Apparatus in Markdown", "markdown"), download("Download CSV", "csv"));
  const remarks = h("div");
  const entries = h("div", { class: "panel" });
  const whereabouts = h("footer");
  const element = h("div", { class: "kept spread" },
    h("header", {}, h("div", {}, h("h1", {}, "Your parallels"), counts), controlForm("", choice.element), downloads),
    remarks, entries, whereabouts);
  let wanted = "all";
  /** The keys of the rows that are drawn. @type {Set<string> | undefined} */
  let drawn;

  function draw() {
    counts.textContent = list.fault ? "" : `${count("kept")}, ${count("rejected")}`;
    downloads.hidden = Boolean(list.fault) || !list.rows.size;
    fill(remarks, notes([whyReadOnly(), ...list.notes].filter(Boolean)), lostEntries());
    fill(whereabouts, list.file && ["The list is the file ", h("code", {}, list.file), ". You may edit it, and ", h("code", {}, "vestigia eval"), " takes it as a benchmark."]);
    if (list.fault) {
      drawn = undefined;
      return fill(entries, errorState(list.fault, loadList));
    }
    const rows = [...list.rows].filter(([, { entry }]) => wanted === "all" || entry.verdict === wanted);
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
