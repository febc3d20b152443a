// A word's note, its correction, and scansion. The Latin is composed.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { openRoom, param, settled, texts } from "./room.js";

const VERSES = [
  "Nauta per undosum navem regit impiger aequor,",
  "atque oculis terram quaerit in orbe novam.",
  "Vergilius iuvenes civis in silvam",
  "ducit.",
  "Miles in obscura navem videt anxius unda.",
  "Urbe capta filius regis fugit.",
];
const POEM = VERSES.map((verse, at) => `<ex. 1.${at + 1}> ${verse}`).join("\n");
const READING = "/read?work=poem";

const word = (page, locus, at) => page.locator(`.line[data-locus="${locus}"] .word`).nth(at);
const note = (page) => page.getByRole("tooltip").innerText();
const press = async (page, ...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};

describe("with an index of today", () => {
  let room;
  before(async () => {
    room = await openRoom({ "poem.tess": POEM, "copy.tess": POEM.replace("oculis", "animis") });
  });
  after(() => room?.close());

  const stored = (locus, at) => room.rows("show", `poem:${locus}`)[0].words[at];

  test("a note has the headword, the meaning and the head, which is marked in its own line", () => room.visit(READING, async (page) => {
    await word(page, "1.3", 0).hover();
    assert.match(await note(page), /^Vergilius proper noun.*subject of ducit \(1\.4\).*Virgil/ms);
    assert.deepEqual(await texts(page, ".word.head"), ["ducit"]);
    await page.getByRole("heading", { level: 1 }).hover();
    await page.getByRole("tooltip").waitFor({ state: "detached" });
    assert.deepEqual(await texts(page, ".word.head"), []);
  }));

  test("a participle is named", () => room.visit(READING, async (page) => {
    await word(page, "1.6", 1).hover();
    assert.match(await note(page), /capio verb\s+ablative singular feminine perfect passive participle\s+ablative absolute with fugit/);
  }));

  test("the mouse corrects a role, and a click on a word still finds parallels", () => room.visit(READING, async (page) => {
    await word(page, "1.5", 5).hover();
    await page.getByRole("button", { name: "Correct" }).click();
    await page.getByLabel("Role", { exact: true }).selectOption("circum-type");
    await page.getByRole("button", { name: "Save" }).click();
    await word(page, "1.5", 5).and(page.locator('[data-role="act-circum"]:focus')).waitFor();
    assert.equal(stored("1.5", 5).label, "circum-type");
    assert.equal(param(page, "q"), null);
    await word(page, "1.5", 0).click();
    assert.equal(param(page, "q"), "poem:1.5");
  }));

  test("the keyboard corrects a lemma, and is left on the word", () => room.visit(READING, async (page) => {
    await settled(page);
    await page.locator('.line[tabindex="0"]').focus();
    await press(page, "End", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "c");
    await page.locator('#other-lemmas [value="rego"]').waitFor({ state: "attached" });
    await page.keyboard.type("rego");
    await press(page, "Enter");
    await page.getByRole("tooltip").filter({ hasText: /^rego.*rule/ }).waitFor();
    assert.equal(await page.locator(":focus").textContent(), "regis");
    assert.equal(stored("1.6", 3).lemma, "rego");
  }));

  test("a refusal is shown in the form, which keeps what was typed", () => room.visit(READING, async (page) => {
    await page.route("**/api/corrections", (route) => route.fulfill({ status: 409, json: { error: "the index is locked" } }));
    await word(page, "1.1", 0).hover();
    await page.getByRole("button", { name: "Correct" }).click();
    await page.getByLabel("Lemma").fill("navita");
    await press(page, "Enter");
    assert.match(await page.getByRole("dialog").getByRole("alert").innerText(), /The index is locked/);
    assert.equal(await page.getByLabel("Lemma").inputValue(), "navita");
    await press(page, "Escape");
    assert.equal(await page.locator(":focus").textContent(), "Nauta");
  }));

  test("a first tap finds parallels, and a second opens the note and the form", () => room.visit(READING, async (page) => {
    await word(page, "1.1", 3).tap();
    await settled(page);
    assert.equal(param(page, "q"), "poem:1.1");
    await word(page, "1.1", 3).tap();
    assert.match(await note(page), /^navis noun/);
    await page.getByRole("button", { name: "Correct" }).tap();
    assert.equal(await page.getByLabel("Lemma").inputValue(), "navis");
  }, { hasTouch: true, viewport: { width: 820, height: 1100 } }));

  test("scansion is switched on, and leaves the text as it is copied", () => room.visit(READING, async (page) => {
    await page.getByLabel("Scansion").press("Space");
    assert.equal(param(page, "scan"), "1");
    await page.reload();
    const line = page.locator('.line[data-locus="1.2"][data-scansion="sure"]');
    await line.waitFor();
    assert.deepEqual(await line.locator('[data-quantity="long"]').allTextContents(), ["a", "i", "e", "a", "ae", "o"]);
    assert.deepEqual(await line.locator('[data-quantity="elided"]').allTextContents(), ["e"]);
    assert.equal(await line.locator('[data-bar="caesura"] + .word').textContent(), "quaerit");
    assert.equal(await page.locator('[data-locus="1.4"] .doubt').getAttribute("data-says"), "not scanned");
    await page.locator(".text").selectText();
    await press(page, "ControlOrMeta+c");
    assert.equal((await page.evaluate(() => navigator.clipboard.readText())).trim(), VERSES.join("\n"));

    const mark = () => line.locator("[data-quantity]").first().evaluate((it) => getComputedStyle(it, "::before").content);
    assert.equal(await mark(), '""');
    await page.getByLabel("Scansion").uncheck();
    assert.equal(await mark(), "none");
  }));

  test("See why sets typed Latin and its parallel foot against foot", () => room.visit(`/read?rank=hybrid&in=poem&why=poem:1.5&q=${VERSES[0]}`, async (page) => {
    await page.locator(".feet").waitFor();
    assert.deepEqual(await texts(page, ".feet tbody tr:first-child td"), ["Nauta per", "undo-", "sum na-", "vem regit", "impiger", "aequor"]);
    assert.deepEqual(await texts(page, ".feet tbody tr:last-child td.agrees"), ["Miles in", "obscu-", "ra na-", "vem videt", "anxius", "unda"]);
    assert.match(await page.getByRole("dialog").innerText(), /navis/);
    await page.locator(".sides .word").first().hover();
    assert.match(await note(page), /subject of regit.*sailor/s);
    assert.equal(await page.getByRole("button", { name: "Correct" }).count(), 0);
  }));

  test("See why spells the lemmas of the surrounding lines as a dictionary does", () => room.visit("/read?rank=hybrid&q=poem:1.2&in=copy&why=copy:1.2", async (page) => {
    await page.getByRole("row", { name: /Surroundings/ }).getByText("Vergilius", { exact: true }).waitFor({ state: "attached" });
  }));

  test("only the feet that agree are marked", () => room.visit("/read?rank=hybrid&in=poem&why=poem:1.2&q=poem:1.1", async (page) => {
    await page.locator(".feet").waitFor();
    assert.deepEqual(await texts(page, ".feet thead .agrees"), ["1 · dactyls", "2 · spondees", "4 · dactyls", "5 · dactyls"]);
  }));
});

test("a read-only index of format 1 offers no correction, and has meanings", async (context) => {
  const index = mkdtempSync(join(tmpdir(), "vestigia-"));
  cpSync(new URL("../fixtures/index-format-1/index", import.meta.url), index, { recursive: true });
  const room = await openRoom({}, { index, flags: ["--read-only"] });
  context.after(async () => {
    await room.close();
    rmSync(index, { recursive: true });
  });
  await room.visit("/read?work=fabula&scan=1", async (page) => {
    await word(page, "1.3", 0).hover();
    assert.match(await note(page), /soldier/);
    assert.equal(await page.getByRole("button", { name: "Correct" }).count(), 0);
  });
});
