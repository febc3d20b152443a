// The main journeys through the reading room. What the page shows is held against the command line.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { openRoom, param, settled, texts } from "./room.js";

const LINE = "exemplum.milites:1.3";
const VERSE = "ferox hostis altam portam ferreo ariete frangit.";
const READING = `/read?work=exemplum.milites&at=1.3&q=${LINE}&rank=grammar`;
const COMPARING = "/compare?target=exemplum.milites&source=exemplum.nautae";
const STYLING = "/style?first=exemplum.nautae&second=exemplum.milites";

/** A composed work with markup in its name, a locus and its text. */
const MARKED = { work: "<u>notae", locus: "<i>1", text: 'nauta <img src="x" onerror="f()"> portum videt' };

/** Two books that are long enough for a page each. */
const BOOKS = Array.from({ length: 100 }, (_, at) => `<ex. lib. ${at < 50 ? 1 : 2}.${(at % 50) + 1}> Agricola ${at % 2 ? "agros" : "hortum"} colit.`);

let room;
before(async () => {
  const tree = "(event (trip (subj nauta) (obj <img>) (act (act-verb videt))))";
  room = await openRoom({ "notae.jsonl": JSON.stringify({ ...MARKED, tree }), "exemplum.libri.tess": BOOKS.join("\n") });
});
after(() => room?.close());

const hits = (page) => texts(page, ".hit .latin");
const papersList = (...args) => room.rows("query", ...args, "-k", "20").filter((row) => row.heading === "same story grammar");
const expected = (...args) => (args.includes("--rank") ? room.rows("query", ...args, "-k", "20") : papersList(...args)).map((row) => row.text);
const bestOfEachKind = (...args) => room.rows("query", ...args, "--rank", "all", "-k", "2").map((row) => row.text);
const press = async (page, ...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};

test("a click on a line shows its parallels, and Back returns", () => room.visit("/", async (page) => {
  await page.getByLabel("Find a work").fill("milit");
  assert.deepEqual(await texts(page, ".library li a"), ["Milites"]);
  await page.getByRole("link", { name: "Milites" }).click();
  await page.locator('[data-locus="1.3"]').click();
  assert.deepEqual(await hits(page), bestOfEachKind(LINE));
  await page.getByRole("radio", { name: "Paper’s score" }).check();
  assert.deepEqual(await hits(page), expected(LINE));
  assert.equal(await page.locator(".hit").first().locator(".context").count(), 2);

  await page.locator('[data-locus="1.4"]').click();
  assert.deepEqual(await hits(page), expected("exemplum.milites:1.4"));
  await page.goBack();
  assert.deepEqual(await hits(page), expected(LINE));
  await page.reload();
  assert.deepEqual(await texts(page, ".line[aria-current]"), [`3${VERSE}`]);
}));

test("books are turned, and a far line is brought into sight", () => room.visit("/read?work=exemplum.libri", async (page) => {
  await page.getByLabel("Book", { exact: true }).selectOption({ label: "Book 2" });
  assert.deepEqual(await texts(page, ".leaf header p"), ["Exemplum", "Book 2"]);
  assert.deepEqual((await texts(page, ".number.marked")).slice(0, 2), ["5", "10"]);
  await page.getByRole("button", { name: "Book 1" }).click();
  assert.deepEqual(await texts(page, ".leaf header p"), ["Exemplum", "Book 1"]);

  await page.getByLabel("A reference, or any Latin").fill("exemplum.libri:2.48");
  await press(page, "Enter");
  const { y } = await page.locator('.line[aria-current][data-locus="2.48"]').boundingBox();
  assert.ok(y > 0 && y < page.viewportSize().height, `the line is at ${y}`);
}));

test("a typed reference opens its text, and typed Latin is searched", () => room.visit("/", async (page) => {
  await settled(page);
  await press(page, "/");
  await page.keyboard.type("ex. mil. 1.3\n");
  await page.locator('.line[aria-current][data-locus="1.3"]').waitFor();
  assert.equal(param(page, "q"), LINE);

  await page.getByLabel("A reference, or any Latin").fill("nautae portum petunt");
  await press(page, "Enter");
  assert.deepEqual(await hits(page), bestOfEachKind("nautae portum petunt"));
}));

test("each control narrows the search as its option does", () => room.visit(`/read?q=${LINE}&rank=hybrid`, async (page) => {
  await settled(page);
  await page.getByLabel("Other works only").check();
  assert.deepEqual(await hits(page), expected(LINE, "--rank", "hybrid", "--not-in", "exemplum.milites"));
  await page.getByLabel("Other works only").uncheck();
  await page.getByLabel("Search in").selectOption("exemplum.nautae");
  await page.getByLabel("No shared words").check();
  await page.getByLabel("With the words").pressSequentially("et");
  await press(page, "Enter");
  const options = [LINE, "--shared", "0..0", "--rank", "hybrid", "--filter", "et"];
  assert.deepEqual(await hits(page), expected(...options, "--in", "exemplum.nautae"));
  await page.getByLabel("Remove Exemplum, Nautae").click();
  assert.deepEqual(await hits(page), expected(...options));
  await page.getByRole("button", { name: "More parallels" }).click();
  assert.ok((await hits(page)).length > 20);
}));

test("the keyboard reaches lines, words and reasons", () => room.visit("/read?work=exemplum.milites", async (page) => {
  await settled(page);
  await page.getByRole("link", { name: "Library" }).focus();
  await press(page, "Tab", "Tab", "ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight");
  assert.match(await page.getByRole("tooltip").innerText(), /porta noun\s+accusative singular feminine/);
  await press(page, "Enter");
  assert.deepEqual(await hits(page), bestOfEachKind(LINE));

  const opener = page.getByRole("button", { name: "See why" }).first();
  await opener.press("Enter");
  await page.getByRole("dialog").waitFor();
  await press(page, "Escape");
  await page.getByRole("dialog").waitFor({ state: "hidden" });
  assert.equal(param(page, "why"), null);
  assert.ok(await opener.evaluate((element) => element === document.activeElement));
}));

test("a hit opens to two trees, shared lemmas and the parts of its score", () => {
  const asked = "exemplum.milites:1.7";
  const [best] = room.rows("query", asked, "--rank", "hybrid", "--explain");
  return room.visit(`/read?q=${asked}&rank=hybrid`, async (page) => {
    await page.getByRole("button", { name: "See why" }).first().click();
    await page.reload();
    await page.getByRole("dialog").waitFor();
    assert.deepEqual(await texts(page, ".tree:last-of-type .form"), best.words.map((word) => word.form));
    assert.ok(best.explain.shared_lemmas.length > 0);
    assert.equal(await page.locator(".tree:last-of-type .echo").count(), best.explain.shared_lemmas.length);
    assert.ok((await page.locator(".tie.echo").count()) >= best.explain.shared_lemmas.length);
    assert.equal(await page.locator(".parts tbody tr").count(), best.explain.parts.length);
    assert.deepEqual(await texts(page, ".parts tfoot .figure"), [best.score.toFixed(3)]);
    await page.getByRole("button", { name: "Next" }).click();
    await page.getByRole("heading", { name: "Parallel 2" }).waitFor();
  });
});

test("parallels can be cited and downloaded", () => room.visit(`${READING}&in=exemplum.nautae`, async (page) => {
  const [best] = papersList(LINE, "--in", "exemplum.nautae");
  await page.getByRole("button", { name: "Copy citation" }).first().click();
  await page.getByRole("button", { name: "Copied" }).waitFor();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  assert.equal(copied, `Exemplum, Milites 1.3 “${VERSE}”; cf. Exemplum, Nautae ${best.locus} “${best.text}”`);

  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download CSV").click()]);
  const rows = readFileSync(await download.path(), "utf8").trim().split("\r\n");
  assert.equal(rows.length, 21);
  assert.ok(rows[1].includes(best.text));
}));

test("a cell of the heat map leads to its pairs", () => room.visit("/compare", async (page) => {
  await page.getByLabel("Target, the later text").selectOption("exemplum.milites");
  await page.getByLabel("Source, the earlier text").selectOption("exemplum.nautae");
  await page.getByLabel("Keep").selectOption("200");
  const pairs = room.rows("compare", "--target", "exemplum.milites", "--source", "exemplum.nautae", "--rank", "hybrid", "--top", "200");
  assert.deepEqual(await hits(page), pairs.slice(0, 25).flatMap((pair) => [pair.target.text, pair.source.text]));
  const counts = (await texts(page, ".heat td button")).map(Number);
  assert.equal(counts.reduce((a, b) => a + b), 200);

  await page.locator(".heat td button").first().click();
  assert.equal((await texts(page, ".pair")).length, counts[0]);
  await press(page, "ArrowRight", "ArrowDown", "Enter");
  assert.deepEqual([param(page, "row"), param(page, "column")], ["1", "1"]);
  await settled(page);
  await page.getByRole("button", { name: "See why" }).first().click();
  await page.getByRole("dialog").getByRole("link").first().click();
  await page.locator(".line[aria-current]").waitFor();
}));

test("a role or a pattern leads to its lines", () => room.visit(STYLING, async (page) => {
  const found = (work, run) => room.rows("patterns", work, "--find", run).slice(0, 25).map((row) => row.text);
  await page.getByRole("button", { name: "negation" }).click();
  await page.locator(".tabs a").first().click();
  assert.deepEqual(await texts(page, ".occurrence .latin"), found("exemplum.nautae", "act-neg"));
  assert.match((await texts(page, ".occurrence .word:not(.aside)")).join(" "), /^(n\w+ ?)+$/i);

  await page.getByRole("radio", { name: "Telling patterns" }).check();
  await settled(page);
  await page.locator(".chart [data-pattern]").first().click();
  const work = param(page, "side") ? "exemplum.milites" : "exemplum.nautae";
  assert.deepEqual(await texts(page, ".occurrence .latin"), found(work, param(page, "pattern")));
}));

test("mistakes, empty results, waiting and a lost server are explained", () => room.visit("/read?q=exemplum.milites:9.9", async (page) => {
  assert.match(await page.getByRole("alert").innerText(), /^[^.]*Exemplum, Milites has no passage 9\.9; did you mean Exemplum, Milites \d/);
  await page.getByRole("alert").getByRole("link").click();
  await page.locator(".line[aria-current]").waitFor();
  await page.goto(`${READING}&filter=elephantus`);
  await page.getByText("No passage passes these filters").waitFor();

  let lose;
  const lost = new Promise((resolve) => (lose = resolve));
  await page.route("**/api/kinds*explain*", (route) => lost.then(() => route.abort()), { times: 1 });
  await page.goto(READING);
  await page.getByRole("progressbar", { name: "Looking for parallels…" }).waitFor();
  lose();
  await page.getByRole("button", { name: "Try again" }).click();
  assert.deepEqual(await hits(page), expected(LINE));
}));

test("markup in a text, a locus or a work's name stays text", () => room.visit("/", async (page) => {
  const [stored] = room.rows("export", MARKED.work);
  assert.match(stored.text, /<img/);
  const staysText = async (selector, text) => {
    assert.ok((await texts(page, selector)).some((shown) => shown.includes(text)), `${text} in ${selector}`);
    assert.equal(await page.locator("img, u, .number i, .citation i").count(), 0);
  };
  await staysText(".library", MARKED.work);
  await page.getByRole("link", { name: MARKED.work }).click();
  await page.locator(".line").click();
  await staysText(".line", stored.text);
  await staysText(".asked h2", `${MARKED.work} ${MARKED.locus}`);
  await page.getByRole("button", { name: "See why" }).first().click();
  await staysText(".trees", "<img>");
  await page.goto(`/read?work=${encodeURIComponent("<img src=x>")}`);
  await staysText("[role=alert]", "<img src=x>");
}));

test("every view fits a narrow window, in dark and in light", () => room.visit("/", async (page) => {
  for (const path of ["/", READING, `/read?q=${LINE}`, `${COMPARING}&row=0&column=0`, `${STYLING}&pattern=act-neg`]) {
    await page.goto(path);
    await settled(page);
    const spills = await page.$$eval("html, main, .page, .parallels", (all) => all.filter((it) => it.scrollWidth > it.clientWidth).length);
    assert.equal(spills, 0, path);
  }
  const isDark = () => page.evaluate(() => Number(getComputedStyle(document.documentElement).backgroundColor.match(/\d+/)[0]) < 128);
  const prefersDark = await page.evaluate(() => matchMedia("(prefers-color-scheme: dark)").matches);
  assert.equal(await isDark(), prefersDark);
  await page.getByLabel("Switch between light and dark").click();
  await page.reload();
  await settled(page);
  assert.equal(await isDark(), !prefersDark);
}, { viewport: { width: 380, height: 740 }, colorScheme: "dark" }));
