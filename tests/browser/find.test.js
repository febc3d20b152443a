// Building a construction. What the page shows is held against the command line.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { openRoom, param, settled, texts } from "./room.js";

const LINE = "exemplum.milites:1.3";
const BUILDING = `/find?like=${LINE}`;

let room;
before(async () => {
  // Composed lines, under a poet's name so that they have a date.
  room = await openRoom({ "ovid.amores.tess": "<ov. am. 1.1> Nauta altam portam videt.\n<ov. am. 1.2> Venit.\n<ov. am. 1.3> Abit." });
});
after(() => room?.close());

const isDated = (row) => Number(row.work === "ovid.amores");

async function pattern(page) {
  await settled(page);
  return page.locator("#pattern").inputValue();
}

/** The list has the command line's matches for the pattern that the page shows, with the same words marked. */
async function assertMatches(page, { args = [], from = 0 } = {}) {
  const byDate = room.rows("find", await pattern(page), ...args).toSorted((a, b) => isDated(b) - isDated(a));
  const rows = byDate.slice(from, from + 20);
  assert.deepEqual(await texts(page, ".occurrence .latin"), rows.flatMap((row) => row.lines.map(({ text }) => text)));
  assert.deepEqual(await texts(page, ".occurrence .matched"), rows.flatMap((row) => row.matched));
}

test("a line's pattern is loosened, and the line stays among its matches", () => room.visit(BUILDING, async (page) => {
  const usual = room.run("find", "--like", LINE).trim();
  assert.equal(await pattern(page), usual);
  await page.getByRole("button", { name: "grammar", exact: true }).click();
  for (const word of ["ferox", "hostis", "ferreo", "ariete"]) {
    await settled(page);
    await page.getByLabel(`Keep ${word}`).uncheck();
  }
  assert.equal(await pattern(page), "[adjective accusative agrees:portam] portam=[noun accusative] ... [finite] $");
  await assertMatches(page);
  assert.deepEqual(await texts(page, ".occurrence b"), ["the line itself"]);

  await page.getByRole("button", { name: "Copy pattern" }).click();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), await pattern(page));
  const [download] = await Promise.all([page.waitForEvent("download"), page.locator(".listing").getByText("Download CSV").click()]);
  const csv = room.run("find", await pattern(page), "--format", "csv");
  assert.deepEqual(readFileSync(await download.path(), "utf8").split("\n").sort(), csv.split("\n").sort());
  await page.evaluate(() => history.go(-5));
  await page.waitForURL((url) => !url.searchParams.has("keep"));
  assert.equal(await pattern(page), usual);
}));

test("matches are paged, and a row of the chart narrows them", () => room.visit("/find?pattern=[noun]", async (page) => {
  await page.getByRole("link", { name: "Next" }).click();
  await assertMatches(page, { from: 20 });
  assert.equal((await texts(page, "[data-author]"))[0], "Ovid");
  await page.getByLabel("By rate").check();
  assert.equal((await texts(page, "[data-author]")).at(-1), "Ovid");
  assert.equal((await texts(page, ".by-author .count")).at(-1), "1 of 3");
  await page.getByRole("button", { name: "Ovid" }).click();
  await assertMatches(page, { args: ["--in", "ovid.*"] });
}));

test("the bare view offers ready patterns, and a line to start from", () => room.visit("/find", async (page) => {
  await page.getByRole("link", { name: "The golden line" }).click();
  assert.ok(readFileSync(new URL("../../queries/golden-line.toml", import.meta.url), "utf8").includes(await pattern(page)));
  assert.deepEqual(await texts(page, ".model h2"), ["The golden line"]);
  await page.goBack();
  await page.getByLabel("The line to build from").fill("milites 1.3");
  await page.keyboard.press("Enter");
  assert.equal(await pattern(page), room.run("find", "--like", LINE).trim());
}));

test("by keyboard alone, a feature is kept, the pattern edited and its mistake mended", () => room.visit(BUILDING, async (page) => {
  await page.getByRole("button", { name: "Lemma", exact: true }).focus();
  for (const key of ["Tab", "Space"]) await page.keyboard.press(key);
  assert.match(await pattern(page), /^\^ \[lemma:ferox /);
  for (const key of ["Tab", "Space"]) await page.keyboard.press(key);
  assert.match(await pattern(page), /\[lemma:ferox .*\[lemma:hostis /);

  await page.locator("#pattern").focus();
  await page.keyboard.press("Control+A");
  await page.keyboard.type("[finite] / [noun ablatve]\n");
  assert.deepEqual(await texts(page, "#mistake pre"), [`[finite] / [noun ablatve]\n${" ".repeat(17)}^^^^^^^`]);
  assert.match(await page.locator("#mistake").textContent(), /did you mean ablative/);
  await page.keyboard.press("Control+A");
  await page.keyboard.type("[finite] / [noun]\n");
  assert.equal(param(page, "pattern"), "[finite] / [noun]");
  await assertMatches(page);
  assert.deepEqual(await texts(page, "#mistake pre"), []);
}));
