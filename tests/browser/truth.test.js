// What the page says belongs to what was asked, and can be seen on a small screen. The Latin is composed.

import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { openRoom, param, settled, texts } from "./room.js";

const VERSES = ["Iam redit e campis vacuo sub vespere pastor", "parva sub antiqua fumant magalia quercu", "nox ruit et tacitas involvit frigore silvas"];
const rows = (loci) => loci.map((locus, at) => `<x ${locus}> ${VERSES[at % 3]}`).join("\n");
const numbered = (start, from, count) => Array.from({ length: count }, (_, at) => `${start}${from + at}`);
const LINE = "/read?work=exemplum.milites&at=1.3&q=exemplum.milites:1.3";

let room;
before(async () => {
  // Composed lines, under the names of real works so that they are cited as those are.
  room = await openRoom({
    "terence.andria.tess": rows([...numbered("1.1.", 1, 60), ...numbered("2.1.", 61, 60)]),
    "prudentius.psychomachia.tess": rows([...numbered("pr.", 1, 45), ...numbered("1.", 1, 45)]).replaceAll("sub", "pro"),
    "catullus.carmina.tess": rows([...numbered("57.", 1, 3), ...numbered("58.", 1, 3)]).replaceAll("sub", "ab"),
    ...Object.fromEntries(numbered("poeta", 1, 60).map((poet) => [`${poet}.lusus.tess`, "<x 1> venit"])),
  });
});
after(() => room?.close());

const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();
const line = (page, locus) => page.locator(`.line[data-locus="${locus}"]`);
async function type(page, q) {
  await page.getByLabel("A reference, or any Latin").fill(q);
  await page.keyboard.press("Enter");
}
async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name, exact: true }).first().click()]);
  return readFileSync(await download.path(), "utf8");
}

/** Holds back the answers of a route until the function that it gives is called. */
async function holdBack(page, route) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(route, (request) => released.then(() => request.continue()));
  return release;
}

test("a line is cited as editors cite it, and an act is no book", () => room.visit("/", async (page) => {
  await type(page, "Ter. An. 70");
  await line(page, "2.1.70").waitFor();
  assert.deepEqual(await texts(page, ".asked h2"), ["Parallels to Terence, Andria 70"]);
  assert.deepEqual(await texts(page, ".edition select option"), ["Act 1", "Act 2"]);
  await type(page, "Psych. 1");
  await line(page, "1.1").waitFor();
  assert.deepEqual(await texts(page, ".asked h2"), ["Parallels to Prudentius, Psychomachia 1"]);
  assert.deepEqual(await texts(page, ".edition select option"), ["Preface", "1–45"]);
}));

test("a typed poem is marked, and so is a hit on a page's first line", () => room.visit("/", async (page) => {
  await type(page, "Catullus 58");
  await page.locator(".line.in-scene").first().waitFor();
  assert.deepEqual(await page.locator(".line.in-scene").evaluateAll((all) => all.map((it) => it.dataset.locus)), numbered("58.", 1, 3));
  await page.goto("/read?work=terence.andria&at=2.1.61");
  await line(page, "2.1.61").and(page.locator(".coloured")).waitFor();
}));

test("Back returns to the place in the library, and a list's next page opens at its top", () => room.visit("/", async (page) => {
  const last = page.getByRole("link", { name: "Andria" });
  await last.scrollIntoViewIfNeeded();
  const { y } = await last.boundingBox();
  await last.click();
  await line(page, "1.1.1").waitFor();
  await page.goBack();
  await page.waitForFunction((top) => [...document.querySelectorAll(".library a")].some((it) => it.textContent === "Andria" && Math.abs(it.getBoundingClientRect().y - top) < 2), y);

  await page.goto("/style?first=exemplum.nautae&pattern=act-verb");
  await page.getByRole("link", { name: "Next ›" }).click();
  await page.getByText(/^26–/).waitFor();
  assert.equal(await page.locator(".listing").evaluate((list) => list.scrollTop), 0);
}, { viewport: { width: 1100, height: 500 } }));

test("during a slow search the heading is the new line's, and offers no old download", () => room.visit(LINE, async (page) => {
  await settled(page);
  const release = await holdBack(page, "**/api/kinds*");
  await line(page, "1.4").click();
  await page.locator(".asked h2", { hasText: "Milites 1.4" }).waitFor();
  assert.equal(await page.locator(".asked a[download]").count(), 0);
  release();
  assert.match(await page.locator(".asked a[download]").getAttribute("href"), /milites:1\.4/);
}));

test("another scope searches for the pattern as it has been edited", () => room.visit("/find?pattern=[noun]", async (page) => {
  await settled(page);
  await page.locator("#pattern").fill("[lemma:pastor]");
  await page.getByLabel("Search in").selectOption("catullus.carmina");
  await page.waitForURL((url) => url.searchParams.has("in"));
  assert.deepEqual(await texts(page, ".occurrence .matched"), ["pastor", "pastor"]);
}));

test("a cancelled comparison does not start again by itself", () => room.visit("/compare", async (page) => {
  await holdBack(page, "**/api/compare?*");
  await page.goto("/compare?target=exemplum.milites&source=exemplum.nautae");
  await press(page, "Cancel");
  await page.getByRole("link", { name: "Kept", exact: true }).click();
  await page.getByText("Your parallels").waitFor();
  await page.goBack();
  await page.getByRole("button", { name: "Compare again" }).waitFor();
  assert.equal(await page.getByRole("progressbar").count(), 0);
}));

test("Style gives times and lines, and a cell of Compare its density", () => room.visit("/style?first=exemplum.nautae&pattern=act-verb", async (page) => {
  const { count } = room.rows("stats", "exemplum.nautae").find(({ label }) => label === "act-verb");
  const lines = room.rows("patterns", "exemplum.nautae", "--find", "act-verb").length;
  assert.ok(count > lines);
  assert.deepEqual(await texts(page, ".listing header span:has-text('times')"), [`${count} times, in ${lines} lines`]);
  await page.goto("/compare?target=exemplum.milites&source=exemplum.nautae");
  assert.match(await page.locator(".heat td button").first().getAttribute("title"), /\d pairs?, [\d,]+ in a million$/);
}));

test("a scene is kept, and the downloads have what is shown", () => room.visit("/read?lines=exemplum.nautae:1.27-1.31", async (page) => {
  await press(page, "Keep");
  await settled(page);
  await page.getByRole("button", { name: "Reject" }).nth(1).click();
  await settled(page);
  assert.deepEqual(room.rows("kept").map(({ target_place }) => target_place.end), ["1.31", "1.31"]);
  await page.goto("/kept?show=kept");
  await press(page, "Add a note");
  await page.getByLabel("Your note").fill("ἀρχή & 100%\n\nsecond");
  page.once("dialog", (dialog) => dialog.dismiss());
  await Promise.all([page.waitForEvent("dialog"), page.getByText("Download CSV").click()]);
  await press(page, "Save note");
  await page.locator(".own-note").waitFor();
  const csv = await downloaded(page, "Download CSV");
  assert.ok(csv.includes("ἀρχή & 100%\n\nsecond") && !csv.includes("rejected"), csv);
  assert.match(await downloaded(page, "LaTeX"), /ἀρχή.* \\& 100\\%/);
  assert.ok((await downloaded(page, "Word")).includes("word/document.xml"));
}));

test("a letter of a note draws only its own entry, however long the list", async () => {
  const file = join(room.folder, "index.kept.csv");
  rmSync(join(room.folder, "index.kept-history.jsonl"), { force: true });
  writeFileSync(file, `verdict,target,source\n${numbered("kept,exemplum.nautae:1.3,Hom. Il. 1.", 1, 520).join("\n")}\n`);
  await room.visit("/kept", async (page) => {
    await press(page, "Add a note");
    await page.evaluate(() => {
      globalThis.touched = new Set();
      const note = (changes) => changes.forEach(({ target }) => globalThis.touched.add(target.closest("li")));
      new MutationObserver(note).observe(document.querySelector(".kept ol"), { subtree: true, attributes: true, childList: true });
    });
    await page.keyboard.type("twenty letters typed");
    assert.equal(await page.evaluate(() => globalThis.touched.size), 1);
  });
  rmSync(file);
});

test("a small laptop shows two hits that share words", () => room.visit(LINE, async (page) => {
  assert.equal((await texts(page, '.kind[data-kind="words"] .hit:visible')).length, 2);
  const { y, height } = await page.locator(".kind .hit").nth(1).boundingBox();
  assert.ok(y + height <= 657, `the second hit ends at ${y + height}`);
}, { viewport: { width: 1366, height: 657 } }));

test("a phone shows several verses, and buttons that a finger can press", () => room.visit(LINE, async (page) => {
  await settled(page);
  const [pane, verse] = [await page.locator(".page").boundingBox(), await line(page, "1.4").boundingBox()];
  assert.ok(pane.height >= 3 * verse.height, `${pane.height} for verses of ${verse.height}`);
  assert.ok((await page.locator(".hit .latin").first().boundingBox()).y < 650, "the first parallel is in sight");
  for (const name of ["See why", "Keep", "Reject"]) {
    const { x, width, height } = await page.getByRole("button", { name }).first().boundingBox();
    assert.ok(x >= 0 && x + width <= 375 && height >= 32, `${name}: ${x} ${width} ${height}`);
  }
  await press(page, "See why");
  await page.getByRole("dialog").waitFor();
  assert.ok(param(page, "why"));
  assert.ok(await page.getByRole("dialog").evaluate((sheet) => sheet.scrollWidth <= 375));
}, { viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true }));
