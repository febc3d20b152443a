// The form that adds a reader's own text, and shows first what was understood of it.

import { post, queue } from "./api.js";
import { field } from "./controls.js";
import { announce, button, fill, h } from "./dom.js";
import { notes, sentence } from "./panel.js";
import { address, navigate } from "./route.js";

const NUMBERINGS = {
  "": "As the text shows it",
  line: "Lines",
  "book,line": "Books and lines",
  "poem,line": "Poems and lines",
  "book,poem,line": "Books, poems and lines",
  "chapter,section": "Chapters and sections",
  "book,chapter,section": "Books, chapters and sections",
  "letter,section": "Letters and sections",
};
const LARGEST_FILE = 24e6;

/** @param {Blob} blob @returns {Promise<string>} */
function inBase64(blob) {
  return new Promise((resolve, reject) => {
    if (blob.size > LARGEST_FILE) throw new Error("the page takes a file of up to 24 MB; split it into smaller ones");
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/** @param {TextPreview} preview */
function understood({ shapes, warnings, ends }) {
  return [
    h("h3", {}, shapes.join("; ")),
    h("table", { lang: "la" }, ends.map((rows) => h("tbody", {}, rows.map(([locus, text]) => h("tr", {}, h("th", {}, locus), h("td", {}, text)))))),
    notes(warnings),
  ];
}

/** @param {File} [dropped] */
export function openAddText(dropped) {
  const chooser = h("input", { type: "file" });
  const pasted = h("textarea", { rows: 3, lang: "la", spellcheck: "false" });
  const [author, title, date] = [h("input"), h("input"), h("input", { placeholder: "AD 60-65, or 29-19 BC" })];
  const levels = h("select", {}, Object.entries(NUMBERINGS).map(([value, name]) => h("option", { value }, name)));
  const preview = h("div", { class: "preview", role: "status" });
  const refusal = h("p", { role: "alert" });
  const add = h("button", { class: "primary", disabled: true }, "Add to the library");
  const dialog = h("dialog", { class: "correction add-text", "aria-labelledby": "add-title" }, h("form", {},
    h("header", {}, h("h2", { id: "add-title" }, "Add a text")),
    field("Choose or drop a file: Word, a web page, plain text, TEI or a table", chooser), field("Or paste the text", pasted),
    h("div", { class: "facts" }, field("Author", author), field("Title", title), field("Date", date), field("Numbering", levels)),
    preview, refusal, h("div", { class: "actions" }, button("Cancel", () => dialog.close()), add)));
  let file = dropped;
  const inTurn = queue();

  /** @param {string} action */
  async function send(action) {
    const name = file?.name ?? (action === "add" ? ".txt" : "text.txt");
    const content = await inBase64(file ?? new Blob([pasted.value]));
    return post("/api/library", { action, name, content, levels: levels.value, author: author.value, title: title.value, date: date.value });
  }

  /** @param {unknown} error */
  function refuse(error) {
    fill(refusal, sentence(error instanceof Error ? error.message : String(error)));
  }

  const look = () => inTurn(async () => {
    add.disabled = true;
    fill(refusal);
    if (!file && !pasted.value.trim()) return fill(preview);
    try {
      /** @type {TextPreview} */
      const found = await send("preview");
      fill(preview, understood(found));
      author.value ||= found.author ?? "";
      title.value ||= found.title ?? "";
      add.disabled = false;
    } catch (error) {
      fill(preview);
      refuse(error);
    }
  });

  let typing = 0;
  pasted.addEventListener("input", () => {
    [file, chooser.value] = [undefined, ""];
    clearTimeout(typing);
    typing = setTimeout(look, 300);
  });
  chooser.addEventListener("change", () => {
    file = chooser.files?.[0];
    look();
  });
  levels.addEventListener("change", look);
  onDroppedFile(dialog, (other) => {
    file = other;
    look();
  });
  dialog.addEventListener("submit", async (event) => {
    event.preventDefault();
    add.disabled = true;
    try {
      const added = await send("add");
      announce(["Added.", ...added.notes].join(" "));
      dialog.close();
      navigate(address("/read", { work: added.work }));
    } catch (error) {
      refuse(error);
      add.disabled = false;
    }
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  look();
}

/** @param {HTMLElement} element @param {(file: File) => void} take */
export function onDroppedFile(element, take) {
  element.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  element.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    take(file);
  });
}
