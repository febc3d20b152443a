// Citations for the clipboard, and downloads.

import { citation } from "./catalogue.js";
import { announce, button, capitalised, h } from "./dom.js";

/** @param {Passage} passage one of the index, or typed Latin with no work */
function quoted({ work, locus, text }) {
  const quotation = `“${text.replace(/[,;:]$/, "")}”`;
  return work ? `${citation(work, locus).textContent} ${quotation}` : quotation;
}

/** A button that copies some text. @param {string} noun what the text is @param {() => string} textOf */
export function clipboardButton(noun, textOf) {
  const label = `Copy ${noun}`;
  const element = button(label, async () => {
    const text = textOf();
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // Browsers keep the clipboard from a page that comes from another machine without TLS.
      prompt(`Copy this ${noun}:`, text);
      return;
    }
    element.textContent = "Copied";
    announce(`${capitalised(noun)} copied`);
    setTimeout(() => (element.textContent = label), 1500);
  }, { class: "link" });
  return element;
}

/** Copies a passage, or a passage and its parallel, as a note would cite them. @param {Passage[]} passages */
export function copyButton(...passages) {
  return clipboardButton("citation", () => passages.map(quoted).join("; cf. "));
}

/** Downloads for Word and LaTeX. @param {string} url a call of the API with its parameters */
export function documentLinks(url) {
  return [["Word", "docx"], ["LaTeX", "latex"]].map(([name, format]) => h("a", { href: `${url}&format=${format}`, download: true, title: `Download for ${name}` }, name));
}

/** @param {string} url a call of the API with its parameters */
export function csvLink(url) {
  return h("a", { href: `${url}&format=csv`, download: true }, "Download CSV");
}
