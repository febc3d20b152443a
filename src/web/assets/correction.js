// The form that corrects a word's lemma or role.

import { get, post } from "./api.js";
import { citation } from "./catalogue.js";
import { field } from "./controls.js";
import { announce, button, capitalised, fill, h } from "./dom.js";
import { fullName, meaning, shortName, wordLabels } from "./roles.js";
import { address } from "./route.js";

/** @param {string | null} chosen */
function roleMenu(chosen) {
  const groups = wordLabels().map(({ role, labels }) =>
    h("optgroup", { label: role === "none" ? "No role" : capitalised(shortName(role)) },
      labels.map((label) => h("option", { value: label, selected: label === chosen, title: meaning(label) }, fullName(label)))));
  const isListed = wordLabels().some(({ labels }) => labels.includes(chosen ?? ""));
  return h("select", {}, !isListed && h("option", { value: chosen ?? "" }, "as it is"), groups);
}

/**
 * Opens the form, and resolves when it is closed.
 * @param {WordPlace} place @param {Promise<string[]>} otherLemmas those to offer @returns {Promise<void>}
 */
export function openCorrection({ line, at }, otherLemmas) {
  const { work, locus } = line;
  const { form = "", label = null } = line.words[at] ?? {};
  const headword = line.headwords[at] ?? "";
  const lemma = h("input", { value: headword, lang: "la", list: "other-lemmas", autocomplete: "off", autocapitalize: "off", spellcheck: "false" });
  const offered = h("datalist", { id: "other-lemmas" });
  otherLemmas.then((others) => fill(offered, others.map((value) => h("option", { value }))));
  const role = roleMenu(label);
  const refusal = h("p", { role: "alert" });
  const save = h("button", { class: "primary" }, "Save");
  const dialog = h("dialog", { class: "correction", "aria-labelledby": "correction-title" }, h("form", {},
    h("header", {}, h("h2", { id: "correction-title" }, "Correct ", h("i", { lang: "la" }, form)), h("p", {}, citation(work, locus))),
    field("Lemma", lemma), offered, field("Role", role), refusal,
    h("div", { class: "actions" }, line.was?.[at] && button("Undo the correction", undo, { class: "link" }), button("Cancel", () => dialog.close()), save)));

  /** @param {unknown} error */
  function refuse(error) {
    refusal.textContent = capitalised(error instanceof Error ? error.message : String(error));
    save.disabled = false;
    lemma.focus();
  }

  function undo() {
    post("/api/corrections/undo", { work, locus, word: at }).then(() => dialog.close(), refuse);
  }

  /** The lemma that the reader has been asked about. */
  let queried = "";

  /** A lemma that the dictionary lacks is more often a slip than a rarity. @param {string} typed */
  async function query(typed) {
    if (typed === queried || !/^\p{L}+$/u.test(typed)) return;
    const { known } = await get(address("/api/headwords", { lemma: typed }));
    if (known[0]) return;
    queried = typed;
    throw new Error(`the dictionary has no “${typed}”. If you mean it, save again.`);
  }

  dialog.addEventListener("submit", async (event) => {
    event.preventDefault();
    const changes = {
      ...(lemma.value.trim() !== headword && { lemma: lemma.value.trim() }),
      ...(role.value !== (label ?? "") && { label: role.value }),
    };
    if (!Object.keys(changes).length) return dialog.close();
    save.disabled = true;
    try {
      await query(changes.lemma ?? "");
      const { correction } = await post("/api/corrections", { work, locus, word: at, form, ...changes });
      announce(correction ? `Saved as correction ${correction}` : "The word had that already");
      dialog.close();
    } catch (error) {
      refuse(error);
    }
  });

  // A saved correction redraws the page too, but under the same address.
  const addressAtStart = location.href;
  const closeIfLeft = () => location.href !== addressAtStart && dialog.close();
  addEventListener("popstate", closeIfLeft);
  document.body.append(dialog);
  dialog.showModal();
  lemma.select();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    removeEventListener("popstate", closeIfLeft);
    dialog.remove();
    resolve();
  }));
}
