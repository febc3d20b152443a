// Selecting lines, and reading two scenes side by side. What the page shows is held against the command line.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { openRoom, param, settled, texts } from "./room.js";

const BOOK = "/read?work=exemplum.nautae";
const FUNERAL = "exemplum.nautae:1.27-1.31";

let room;
before(async () => {
  const moved = [1, 4, 2, 3, 5, 6].map((number) => `<mot. 1.${number}> nauta ${"undas ".repeat(number)}videt\n`);
  room = await openRoom({ "motum.tess": moved.join("") });
});
after(() => room?.close());

const line = (page, locus) => page.locator(`.line[data-locus="${locus}"]`);
const openings = (page) => texts(page, ".scene .excerpt > span:first-child");
const expected = (...args) => room.rows("query", ...args).map((row) => row.text.split("\n")[0]);
const press = async (page, ...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};

test("a click with Shift finds scenes, the controls narrow them, and Back returns", () => room.visit(BOOK, async (page) => {
  await line(page, "1.31").click();
  await settled(page);
  await line(page, "1.27").click({ modifiers: ["Shift"] });
  assert.equal(param(page, "lines"), FUNERAL);
  assert.deepEqual(await openings(page), expected(FUNERAL));
  assert.equal(await page.locator(".line.in-scene").count(), 5);

  const pane = page.getByRole("region", { name: "Scenes" });
  await pane.getByLabel("Search in").selectOption("exemplum.milites");
  await pane.getByLabel("Manner").check();
  await pane.getByLabel("Ignore shared words").check();
  assert.deepEqual(await openings(page), expected(FUNERAL, "--in", "exemplum.milites", "--lean", "manner", "--ignore", "shared"));
  await page.goBack();
  assert.deepEqual(await openings(page), expected(FUNERAL, "--in", "exemplum.milites", "--lean", "manner"));

  await line(page, "1.3").click();
  await settled(page);
  assert.ok(await pane.isHidden());
  assert.equal(await page.locator(".line.in-scene").count(), 0);
}));

test("dragging selects text to copy, and only offers to find scenes", () => room.visit(`${BOOK}&at=1.29`, async (page) => {
  await settled(page);
  const [from, to] = await Promise.all([line(page, "1.27").locator(".word").first().boundingBox(), line(page, "1.31").boundingBox()]);
  await page.mouse.move(from.x + 1, from.y + from.height / 2);
  await page.mouse.down();
  await page.mouse.move(to.x + to.width - 20, to.y + to.height / 2, { steps: 4 });
  await page.mouse.up();
  const offer = page.getByRole("button", { name: "Find scenes like these 5 lines" });
  await offer.waitFor();
  assert.equal((await page.evaluate(() => getSelection().toString())).trim().split("\n").length, 5);
  assert.deepEqual([param(page, "lines"), param(page, "q")], [null, null]);
  await offer.click();
  assert.deepEqual(await openings(page), expected(FUNERAL));
}));

test("two taps select a scene on a touch screen", () => room.visit(BOOK, async (page) => {
  await page.getByRole("button", { name: "Select a scene" }).tap();
  await line(page, "1.27").tap();
  assert.match(await page.locator(".offer").textContent(), /Now choose its last line/);
  await line(page, "1.31").tap();
  assert.deepEqual(await openings(page), expected(FUNERAL));
}, { hasTouch: true, viewport: { width: 820, height: 1100 } }));

test("a typed range opens its text and its scenes", () => room.visit("/", async (page) => {
  await page.getByLabel("A reference, or any Latin").fill("nautae 1.27-31");
  await press(page, "Enter");
  await page.locator(".line.in-scene").first().waitFor();
  assert.equal(param(page, "lines"), FUNERAL);
  assert.deepEqual(await openings(page), expected(FUNERAL));

  await page.getByLabel("A reference, or any Latin").fill("nautae 1.31-27");
  await press(page, "Enter");
  await page.getByText("runs backwards").waitFor();
}));

test("by keyboard alone, lines are selected and two scenes read with their events joined", () => room.visit(`${BOOK}&at=1.27`, async (page) => {
  await settled(page);
  await line(page, "1.27").focus();
  await press(page, "Shift+ArrowUp", "Escape");
  assert.equal(await page.locator(".line.selected").count(), 0);
  await press(page, "ArrowDown", ...Array(4).fill("Shift+ArrowDown"), "Enter");
  assert.deepEqual(await openings(page), expected(FUNERAL));

  const hits = room.rows("query", FUNERAL, "--explain");
  const hit = hits.find(({ explain }) => explain.events.length > 1);
  const opener = page.getByRole("button", { name: "Read side by side" }).nth(hit.rank - 1);
  await opener.focus();
  await press(page, "Enter");
  await page.locator(".band[d]").first().waitFor();
  assert.equal(await page.locator(".joined .column").last().locator("p").count(), hit.lines);
  assert.equal(await page.locator(".band").count(), hit.explain.events.length);

  await press(page, "Tab", "Tab", "Tab", "ArrowDown", "ArrowRight");
  await page.getByRole("tooltip").waitFor();
  await press(page, "Escape");
  assert.ok(param(page, "why"), "the first Escape closes only the word's note");
  await press(page, "Tab", "Enter");
  const { query, hit: answer } = hit.explain.events[0];
  const band = await page.locator(".band.chosen").boundingBox();
  for (const [side, { places: [[row, word]] }] of [query, answer].entries()) {
    const verb = await page.locator(".joined .column").nth(side).locator("p").nth(row).locator(".word").nth(word).boundingBox();
    assert.ok(Math.abs(verb.y - band.y) < 5 && band.height < verb.height + 10, "the band lies level under both verbs");
  }

  const why = param(page, "why");
  await press(page, "Escape");
  assert.equal(param(page, "why"), null);
  assert.ok(await opener.evaluate((element) => element === document.activeElement));
  await page.waitForFunction(() => !history.state?.opensSheet);
  await page.goto(`/read?lines=${FUNERAL}&why=${why}`);
  await page.locator(".band[d]").first().waitFor();
  assert.equal(param(page, "work"), "exemplum.nautae");
}));

test("where an editor has moved a line, what is shaded is what is searched", () => room.visit("/read?work=motum", async (page) => {
  const shaded = () => page.locator(".line.in-scene").evaluateAll((lines) => lines.map((it) => it.dataset.locus));
  await line(page, "1.4").click();
  await settled(page);
  await line(page, "1.5").click({ modifiers: ["Shift"] });
  await line(page, "1.5").and(page.locator(".in-scene")).waitFor();
  assert.deepEqual(await shaded(), ["1.4", "1.2", "1.3", "1.5"]);
  assert.deepEqual(room.rows("show", "motum:1.4-5").length, 2);
  const searched = await page.evaluate(async (q) => (await (await fetch(`/api/scenes?${new URLSearchParams({ q })}`)).json()).query, param(page, "lines"));
  assert.deepEqual(searched.map(({ locus }) => locus), await shaded());

  await page.goto("/read?work=motum&lines=motum:1.4-1.5");
  await line(page, "1.5").and(page.locator(".in-scene")).waitFor();
  assert.deepEqual(await shaded(), ["1.4", "1.5"]);
}));
