// Filling the library with no terminal. The Latin is composed.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { openRoom, param, texts } from "./room.js";

const DATA = resolve(process.env.VESTIGIA_DATA ?? new URL("../../../shared/data", import.meta.url).pathname);
const POEM = "Iam redit e campis vacuo sub vespere pastor\net gravidas longo cogit ab amne boves.\n";
const press = (page, name) => page.getByRole("button", { name }).click();

/** A room with no index, which downloads from a folder. */
async function inEmptyRoom(from, journey) {
  const room = await openRoom({}, { index: "index", flags: ["--from", from] });
  await room.visit("/", (page) => journey(page, room)).finally(() => room.close());
}

test("when nothing can be downloaded the welcome says so, and offers the sample", () => inEmptyRoom(".", async (page) => {
  assert.match(await page.locator(".offers").innerText(), /epic poets.*MB to download.*CC BY-SA/s);
  await press(page, "Download the epic poets");
  await page.getByText("could not be downloaded").waitFor();
  await press(page, "try a small sample");
  await page.getByRole("link", { name: "Nautae" }).waitFor();
}));

test("a download is stopped and goes on, and a typed name opens its work", { skip: !existsSync(DATA) }, () => inEmptyRoom(DATA, async (page) => {
  page.setDefaultTimeout(120_000);
  await press(page, "Download the epic poets");
  await page.getByRole("link", { name: "Aeneid" }).waitFor();
  await press(page, "Stop");
  await press(page, "Go on with the epic poets");
  await page.getByRole("link", { name: "Argonautica" }).waitFor();
  await page.locator(".job").waitFor({ state: "detached" });

  await page.getByLabel("Find a work").fill("Pharsalia");
  await page.getByRole("link", { name: "Aeneid" }).waitFor({ state: "detached" });
  assert.deepEqual(await texts(page, ".shelves cite"), ["Bellum civile"]);
  const search = async (q) => {
    await page.getByLabel("A reference, or any Latin").fill(q);
    await page.keyboard.press("Enter");
  };
  await search("Thebaid");
  await page.locator(".line").first().waitFor();
  assert.equal(param(page, "work"), "statius.thebaid");
  await search("Virgil");
  await page.getByRole("link", { name: "Georgics" }).waitFor();
  assert.deepEqual(await texts(page, ".shelves cite"), ["Aeneid", "Eclogues", "Georgics"]);
}));

test("a pasted text is looked at, numbered, dated, added and removed", () => inEmptyRoom(".", async (page, room) => {
  await press(page, "Add a text of your own");
  await page.getByLabel("Or paste the text").fill(`${POEM}\n${POEM}`);
  await page.getByText("4 verses, 1 to 4").waitFor();
  await page.getByLabel("Numbering").selectOption("poem,line");
  await page.getByText("1.1 to 2.2").waitFor();
  await page.getByLabel("Author", { exact: true }).fill("Ignotus");
  await page.getByLabel("Title", { exact: true }).fill("../Lusus <b>");
  await page.getByLabel("Date", { exact: true }).fill("whenever");
  await press(page, "Add to the library");
  await page.getByRole("alert").getByText("whenever").waitFor();
  await page.getByLabel("Date", { exact: true }).fill("AD 1520");
  await press(page, "Add to the library");
  await page.locator('.line[data-locus="2.2"]').waitFor();
  const [{ work, title, date }] = room.rows("info");
  assert.deepEqual([work, title, date], ["ignotus.lusus_b", "../Lusus <b>", "AD 1520"]);

  await page.goto("/");
  page.on("dialog", (dialog) => dialog.accept());
  await press(page, "Remove ../Lusus <b>");
  await page.getByRole("heading", { name: "Welcome" }).waitFor();
  assert.equal(readFileSync(join(room.folder, "index.texts", `${work}.txt`), "utf8"), `${POEM}\n${POEM}`);
}));

test("a chosen file that cannot be read is refused with its cause", () => inEmptyRoom(".", async (page) => {
  await press(page, "Add a text of your own");
  await page.locator("input[type=file]").setInputFiles({ name: "a.pdf", mimeType: "application/pdf", buffer: Buffer.from("%PDF-1.7") });
  await page.getByText("this is a PDF").waitFor();
  assert.ok(await page.getByRole("button", { name: "Add to the library" }).isDisabled());
}));
