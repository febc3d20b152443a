// The history of a phrase, and the ways to it. What the page shows is held against the command line.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { openRoom, param, settled, texts } from "./room.js";

let room;
before(async () => {
  // Composed lines, under known names so that they have dates.
  room = await openRoom({
    "vergil.aeneid.tess": "<x 1.1> murmurat argutis tremebunda cicada salictis\n<x 1.2> quo usque igitur taceam",
    "lucan.bellum_civile.tess": "<x 1.1> audit ab arboribus tremebundam\n<x 1.2> nocte cicadam\n<x 1.3> stridet in argutis tremebunda cicada viretis",
    "gellius.attic_nights.tess": "<x 1.1> ait poeta: murmurat argutis tremebunda cicada salictis.",
  });
});
after(() => room?.close());

test("a phrase's places stand by date, with quotations gathered and a timeline", () => room.visit("/phrase", async (page) => {
  await page.getByLabel("The words").fill("tremebunda cicada");
  await page.keyboard.press("Enter");
  const rows = room.rows("phrase", "tremebunda cicada");
  const gathered = [rows[0], rows[3], rows[1], rows[2]];
  assert.deepEqual(await texts(page, ".occurrence .matched"), gathered.flatMap((row) => row.matched));
  assert.deepEqual(await texts(page, ".occurrence summary"), ["Quoted in 1 place"]);
  assert.deepEqual(await texts(page, ".timeline tbody th"), room.rows("phrase", "tremebunda cicada", "--count").map((row) => row.author));
  const dots = await page.locator(".timeline .dot").evaluateAll((all) => all.map((dot) => dot.getBoundingClientRect().x));
  assert.deepEqual(dots, dots.toSorted((a, b) => a - b));

  await page.locator(".timeline").getByRole("link", { name: "Lucan" }).click();
  assert.deepEqual(await texts(page, ".listing h2"), ["2 places in Lucan, 1 with the very words"]);
  await page.getByLabel("Where").selectOption("start");
  await page.getByRole("link", { name: "Try any place in a line" }).click();
  assert.deepEqual(await texts(page, ".listing h2"), ["4 places, 3 with the very words"]);
}));

test("words that are selected in the text lead to their history", () => room.visit("/read?work=lucan.bellum_civile", async (page) => {
  await settled(page);
  const [from, to] = await Promise.all(["tremebundam", "cicadam"].map((word) => page.getByText(word, { exact: true }).boundingBox()));
  await page.mouse.move(from.x + from.width / 2, from.y + from.height / 2);
  await page.mouse.down();
  await page.mouse.move(to.x + to.width / 2, to.y + to.height / 2, { steps: 4 });
  await page.mouse.up();
  await page.getByRole("button", { name: "History of “tremebundam nocte cicadam”" }).click();
  assert.deepEqual(await texts(page, ".occurrence .matched"), ["tremebundam", "nocte", "cicadam"]);
}));

test("a parallel's shared words lead to their history", () => room.visit("/read?q=lucan.bellum_civile:1.3", async (page) => {
  await page.locator(".reason a").first().click();
  assert.match(param(page, "words"), /argutis tremebunda cicada/);
  assert.match((await texts(page, ".occurrence h3"))[0], /^Vergil, Aeneid 1\.1/);
}));

test("typed words are found in a row and marked, with a way to their history", () => room.visit("/", async (page) => {
  await page.getByLabel("A reference, or any Latin").fill("quo usque igitur");
  await page.keyboard.press("Enter");
  await page.getByRole("link", { name: "Its history: 1 place" }).waitFor();
  assert.deepEqual(await texts(page, '[data-kind="words"] .shared'), ["quo", "usque", "igitur"]);
  await page.getByRole("link", { name: "Its history: 1 place" }).click();
  assert.deepEqual(await texts(page, ".listing h2"), ["1 place, 1 with the very words"]);
}));
