// Keeping parallels, a second tab, new commits, and cancelling.

import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, beforeEach, test } from "node:test";
import { openRoom, settled, texts } from "./room.js";

const READ = "/read?work=exemplum.milites&q=exemplum.milites:1.3&rank=grammar&in=exemplum.nautae";
const ROW = "verdict,target,source,note\nkept,exemplum.milites:1.3,exemplum.nautae:1.3,first\n";

let room;
let file;
before(async () => {
  room = await openRoom();
  file = join(room.folder, "index.kept.csv");
});
beforeEach(() => [file, join(room.folder, "index.kept-history.jsonl")].forEach((path) => rmSync(path, { force: true })));
after(() => room.close());

function decisions() {
  return room.rows("kept").map(({ verdict, note }) => [verdict, note]);
}

/** Clicks the first button of this name, and waits for what it does. */
async function press(page, name) {
  await page.getByRole("button", { name, exact: true }).first().click();
  await settled(page);
}

/** Goes by Tab to the next button of this name, and presses Enter. */
async function pressByKeys(page, name) {
  await settled(page);
  for (let tabs = 0; await page.evaluate(() => document.activeElement.textContent) !== name; tabs++) {
    assert.ok(tabs < 100, `no ${name} to reach`);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Enter");
  await settled(page);
}

function comeBack(page) {
  return page.evaluate(() => dispatchEvent(new Event("focus")));
}

test("a parallel is kept with a note, listed, removed, restored and exported", () => room.visit(READ, async (page) => {
  const note = "<img src=x> a/b\n=second";
  await press(page, "Keep");
  await press(page, "Add a note");
  await page.keyboard.type(note);
  await press(page, "Save note");
  await page.getByRole("button", { name: "Reject" }).nth(1).click();
  await settled(page);
  await page.getByRole("link", { name: "Kept" }).click();
  assert.deepEqual(await texts(page, ".kept > header p:visible"), ["1 kept, 1 rejected"]);
  await page.getByRole("radio", { name: "Kept" }).check();
  assert.deepEqual(await texts(page, ".own-note"), [note]);

  await press(page, "Remove");
  assert.deepEqual(decisions(), [["rejected", ""]]);
  await press(page, "Undo");
  assert.deepEqual(decisions().sort(), [["kept", note], ["rejected", ""]]);
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Apparatus to print").click()]);
  assert.match(readFileSync(await download.path(), "utf8"), /&lt;img src=x&gt; a\/b<br>=second/);
}));

test("the keyboard alone keeps, annotates, removes and undoes", () => room.visit(READ, async (page) => {
  await pressByKeys(page, "Keep");
  await pressByKeys(page, "Add a note");
  await page.keyboard.type("by keys");
  await page.keyboard.press("Control+Enter");
  await settled(page);
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Shift+Tab");
  page.once("dialog", (question) => question.dismiss());
  await pressByKeys(page, "Keep");
  assert.deepEqual(decisions(), [["kept", "by keys"]]);
  page.once("dialog", (question) => question.accept());
  await pressByKeys(page, "Keep");
  assert.equal(room.run("kept"), "");
  await pressByKeys(page, "Undo");
  assert.deepEqual(decisions(), [["kept", "by keys"]]);
}));

test("a stale note is refused, with the other text shown and the typed one retained", () => {
  writeFileSync(file, ROW);
  return room.visit("/kept", async (page) => {
    await press(page, "Edit note");
    await page.getByLabel("Your note").fill("mine");
    const other = await page.context().newPage();
    await other.goto("/kept");
    await press(other, "Edit note");
    await other.getByLabel("Your note").fill("theirs");
    await press(other, "Save note");

    // That the page has learnt of the other note is no leave to replace it.
    await comeBack(page);
    await page.getByText("theirs").waitFor();
    await press(page, "Save note");
    assert.match((await texts(page, ".trouble"))[0], /^Not saved.*another tab/);
    assert.deepEqual(await texts(page, ".own-note:visible"), ["theirs"]);
    assert.equal(await page.getByLabel("Your note").inputValue(), "mine");
    assert.deepEqual(decisions(), [["kept", "theirs"]]);
    await press(page, "Save note");
    assert.deepEqual(decisions(), [["kept", "mine"]]);
  });
});

test("a bad row is named where the reader tries to write", () => {
  writeFileSync(file, `${ROW}kpt,a 1,b 1,\n`);
  return room.visit(READ, async (page) => {
    await settled(page);
    assert.deepEqual(await texts(page, '.choice[aria-pressed="true"]'), ["Keep"]);
    await press(page, "Reject");
    assert.match((await texts(page, ".trouble"))[0], /Not saved.*index\.kept\.csv:3/);
    await page.getByRole("link", { name: "Kept" }).click();
    await page.getByText(/index\.kept\.csv:3: in row 3/).waitFor();
    assert.equal(await page.locator(".kept li").count(), 1);
  });
});

test("an open page notices a new work, and a change to its text", () => room.visit("/read", async (page) => {
  await settled(page);
  writeFileSync(join(room.folder, "nova.fabula.tess"), "<fab. 1> rex arma capit\n");
  room.run("index", "nova.fabula.tess");
  await comeBack(page);
  await page.getByRole("link", { name: "Fabula" }).click();
  await page.getByText("capit").waitFor();
  writeFileSync(join(room.folder, "nova.fabula.tess"), "<fab. 1> rex arma ponit\n");
  room.run("index", "nova.fabula.tess");
  await page.getByRole("link", { name: "Read", exact: true }).click();
  await page.getByText("ponit").waitFor();
  await page.getByRole("link", { name: "Compare" }).click();
  assert.equal(await page.locator('option[value="nova.fabula"]').count(), 2);
}));

test("a long comparison is cancelled by keys", () => {
  const lines = Array.from({ length: 2000 }, (_, n) => `<long. ${n + 1}> rex arma capit et miles ad urbem currit\n`);
  writeFileSync(join(room.folder, "long.tess"), lines.join(""));
  room.run("index", "long.tess");
  return room.visit("/compare?target=long&source=long", async (page) => {
    await page.getByRole("button", { name: "Cancel" }).focus();
    await page.waitForResponse(/wait=/);
    const [response] = await Promise.all([page.waitForResponse(/cancel/), page.keyboard.press("Enter")]);
    assert.deepEqual(await response.json(), { cancelled: true });
    assert.deepEqual(await texts(page, ".overview h3"), ["Cancelled"]);
    assert.deepEqual(await texts(page, ":focus"), ["Compare again"]);
  });
});

test("a read-only room shows the list, and says why it takes no change", async () => {
  writeFileSync(file, ROW);
  const closed = await openRoom({}, { index: join(room.folder, "index"), flags: ["--read-only"] });
  await closed.visit(READ, async (page) => {
    assert.deepEqual(await texts(page, ".own-note:visible"), ["first"]);
    assert.equal(await page.locator(".verdict-buttons button:visible").count(), 0);
    await page.getByRole("link", { name: "Read-only" }).click();
    assert.match((await texts(page, ".kept .note"))[0], /started with --read-only/);
  }).finally(closed.close);
});

test("a double click on Keep keeps, and the buttons stay where they were", () => room.visit("/read?work=exemplum.milites&q=exemplum.milites:1.3", async (page) => {
  await settled(page);
  const keep = page.getByRole("button", { name: "Keep", exact: true }).first();
  const place = await keep.boundingBox();
  await keep.dblclick({ delay: 120 });
  await settled(page);
  assert.deepEqual(decisions(), [["kept", ""]]);
  assert.deepEqual(await keep.boundingBox(), place);
}));

test("an entry that a spreadsheet saved over is offered back", () => room.visit(READ, async (page) => {
  await press(page, "Keep");
  writeFileSync(file, "verdict,target,source,note\nkept,exemplum.milites:1.5-7,exemplum.nautae:1.5,mine\n");
  await page.goto("/kept");
  await press(page, "Put back");
  await page.locator(".lost").waitFor({ state: "detached" });
  assert.deepEqual(decisions(), [["kept", ""], ["kept", "mine"]]);
  assert.match((await texts(page, ".kept li h2"))[2], /1\.5–7$/);
}));
