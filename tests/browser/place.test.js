// A reader keeps the place, and the scholar's own work is never lost. The Latin is composed.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { openRoom, param, settled, texts } from "./room.js";

const VERSES = ["Iam redit e campis vacuo sub vespere pastor", "parva sub antiqua fumant magalia quercu", "nox ruit et tacitas involvit frigore silvas"];
const book = (number) => Array.from({ length: 600 }, (_, at) => `<long. ${number}.${at + 1}> ${VERSES[at % 3]}`).join("\n");
const LINE = "/read?work=exemplum.milites&at=2.17&q=exemplum.milites:2.17";

let room;
before(async () => (room = await openRoom({ "longum.tess": `${book(1)}\n${book(2)}` })));
after(() => room?.close());

const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();
const line = (page, locus) => page.locator(`.line[data-locus="${locus}"]`);
const isScrolledTo = (page, top) => page.waitForFunction((wanted) => Math.abs(document.querySelector(".page")?.scrollTop - wanted) < 2, top);
async function type(page, q) {
  await page.getByLabel("A reference, or any Latin").fill(q);
  await page.keyboard.press("Enter");
}

test("a reload, a tab and Back return to the place", () => room.visit("/read?work=longum", async (page) => {
  await line(page, "1.1").waitFor();
  await page.locator(".page").evaluate((pane) => (pane.scrollTop = 5000));
  await page.reload();
  await isScrolledTo(page, 5000);
  for (const comeBack of [() => page.getByRole("link", { name: "Read", exact: true }).click(), () => page.goBack()]) {
    await page.getByRole("link", { name: "Kept", exact: true }).click();
    await page.getByText("Your parallels").waitFor();
    await comeBack();
    await isScrolledTo(page, 5000);
  }
}));

test("Back does not open a closed sheet again", () => room.visit("/read?work=exemplum.milites&at=2.17", async (page) => {
  await line(page, "2.17").click();
  await press(page, "See why");
  await press(page, "Close");
  await page.waitForFunction(() => !history.state?.opensSheet);
  await page.goBack();
  await page.waitForURL((url) => !url.searchParams.has("q"));
  assert.equal(param(page, "why"), null);
}));

test("an empty list offers to lift its filter, and a new search starts afresh", () => room.visit(`${LINE}&filter=pastor&in=exemplum.nautae`, async (page) => {
  await press(page, "Not only with “pastor”");
  await page.locator(".hit").first().waitFor();
  await type(page, "tacitas silvas");
  await page.locator(".hit", { hasText: "Longum" }).first().waitFor();
  assert.equal(param(page, "in"), null);
}));

test("a typed book opens, and a selection crosses the turn of a page", () => room.visit("/", async (page) => {
  await type(page, "longum 1");
  await line(page, "1.599").click();
  await settled(page);
  await page.locator(".leaf .next").click();
  await page.waitForFunction(() => document.activeElement.dataset.locus === "2.1");
  await settled(page);
  await line(page, "2.2").click({ modifiers: ["Shift"] });
  assert.equal(param(page, "lines"), "longum:1.599-2.2");
}));

test("a mistyped line in Constructions can be typed again", () => room.visit("/find?like=Naut.+9.99", async (page) => {
  await page.getByLabel("The line to build from").fill("Naut. 1.3");
  await press(page, "Build from it");
  await page.getByText("Built like").waitFor();
}));

test("an unknown lemma is queried, and a correction is marked and undone", () => room.visit(LINE, async (page) => {
  const word = line(page, "2.17").locator(".word").first();
  const correct = async () => {
    await line(page, "2.17").focus();
    await page.keyboard.press("ArrowRight");
    await page.getByRole("tooltip").waitFor();
    const note = await page.getByRole("tooltip").innerText();
    await page.keyboard.press("c");
    return note;
  };
  await settled(page);
  await correct();
  await page.getByLabel("Lemma").fill("quii");
  await press(page, "Save");
  await page.getByText("The dictionary has no “quii”").waitFor();
  await press(page, "Save");
  await word.and(page.locator(".corrected")).waitFor();
  await settled(page);
  assert.match(await correct(), /it was matrona/);
  await press(page, "Undo the correction");
  await page.locator(".corrected").waitFor({ state: "detached" });
  assert.equal(room.rows("show", "exemplum.milites:2.17")[0].words[0].lemma, "matrona");
}));

test("a parallel is added by its references, shows at its line, and its unsaved note stays in sight", () => room.visit("/kept", async (page) => {
  await page.getByText("Add a parallel by its references").click();
  await page.getByLabel("This passage").fill("Naut. 1.3");
  await page.getByLabel("has behind it").fill("Hom. Od. 5.306");
  await press(page, "Add");
  await press(page, "Add a note");
  await page.getByLabel("Your note").fill("a storm");
  await page.getByLabel("Rejected").check();
  assert.equal((await texts(page, ".panel li")).length, 1);
  page.once("dialog", (dialog) => dialog.dismiss());
  await press(page, "Discard");
  await press(page, "Save note");
  await page.locator(".own-note", { hasText: "a storm" }).waitFor();
  await page.goto("/read?work=exemplum.nautae");
  assert.equal(await line(page, "1.3").getAttribute("data-kept"), "kept: Hom. Od. 5.306");
}));
