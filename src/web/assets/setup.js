// The welcome to an empty library, and the download of a set of texts.

import { get, post, refreshSession, writable } from "./api.js";
import { works } from "./catalogue.js";
import { button, fill, h } from "./dom.js";
import { sentence } from "./panel.js";

/** @type {Record<string, {title: string, about: string}>} */
const SETS = {
  epic: { title: "The epic poets", about: "Vergil, Ovid, Lucan, Valerius Flaccus, Statius and Silius." },
  corpus: { title: "All Latin", about: "Over 300 works in verse and prose, from Plautus to the Carolingians." },
};
const POLL_MS = 500;

/** It outlives each drawing of the library, which every new batch of texts brings about. */
const element = h("div", { class: "setup" });
const bar = h("progress", { "aria-label": "Adding texts" });
const stage = h("p", { role: "status" });
const running = h("div", { class: "job" }, stage, bar, button("Stop", () => act({ action: "cancel" })));
let isOpen = false;
let refusal = "";
let timer = 0;

/** @param {object} change */
async function act(change) {
  refusal = await post("/api/setup", change).then(() => "", (error) => error.message);
  await draw();
}

/** @param {SetOffer} offer @param {SetupJob} job */
function card({ set, download_mb, index_mb, terms }, job) {
  const isUnfinished = job.set === set && (job.is_cancelled || job.error);
  return h("article", {},
    h("h3", {}, SETS[set]?.title),
    h("p", {}, SETS[set]?.about, ` About ${download_mb} MB to download, and ${index_mb} MB on your disk.`),
    h("ul", {}, terms.map(([credit, licence]) => h("li", {}, `${credit}: ${licence}`))),
    button(isUnfinished ? "Go on" : "Download", () => act({ action: "start", set }), { class: "primary", "aria-label": `${isUnfinished ? "Go on with" : "Download"} ${SETS[set]?.title.toLowerCase()}` }));
}

/** @param {SetupJob} job */
function showProgress(job) {
  const doing = job.stage === "indexing" ? "Indexing. You can read what is in already." : "Downloading the texts.";
  fill(stage, job.is_cancelled ? "Stopping after these texts." : doing);
  Object.assign(bar, { max: job.total || 1, value: job.done });
  if (!element.contains(running)) fill(element, running);
}

async function draw() {
  clearTimeout(timer);
  /** @type {{sets: SetOffer[], job: SetupJob} | undefined} */
  const state = await get("/api/setup").catch(() => undefined);
  if (!state) return;
  const { sets, job } = state;
  if (job.is_running) {
    showProgress(job);
    clearTimeout(timer);
    timer = setTimeout(() => draw().then(refreshSession).catch(() => {}), POLL_MS);
    return;
  }
  const fault = refusal || job.error;
  const isFinished = job.set && !job.is_cancelled && !fault && element.contains(running);
  isOpen &&= !isFinished;
  fill(element, (isOpen || fault || job.is_cancelled || !works.length) && [
    fault && h("p", { class: "note", role: "alert" }, sentence(fault)),
    h("div", { class: "offers" }, sets.map((offer) => card(offer, job))),
    !works.length && h("p", {}, "Or ", button("try a small sample", () => act({ action: "sample" }), { class: "link" }), ", which needs no network."),
  ]);
}

/** Shows or hides the sets that can be downloaded. */
export function toggleOffers() {
  isOpen = !isOpen;
  draw();
}

export function setup() {
  if (!writable()) return null;
  draw();
  return element;
}
