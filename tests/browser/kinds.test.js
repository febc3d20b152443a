// A line's parallels of each kind, the margin, and the library, among works that have dates.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { openRoom, param, settled, texts } from "./room.js";

/** Composed. The second line is taken over from the sample, and the others are not. */
const ECHO = [
  "<ex. ech. 1.1> Puella laeta rosas carpit.",
  "<ex. ech. 1.2> ferox hostis altam portam ferreo ariete frangit.",
  "<ex. ech. 1.3> Senex fabulam narrat.",
];
const LINE = "exemplum.echo:1.2";

const WORKS = [
  "work,author,title,date",
  "exemplum.milites,Zeno,De militibus,50-40 BC",
  "exemplum.echo,Medius,Echo,AD 20",
  "exemplum.nautae,Albius,De nautis,AD 200",
];

let room;
before(async () => {
  room = await openRoom({ "exemplum.echo.tess": ECHO.join("\n") });
  writeFileSync(join(room.folder, "index", "works.csv"), WORKS.join("\n"));
});
after(() => room?.close());

const hits = (page) => texts(page, ".hit .latin");
const sections = (k, ...args) => room.rows("query", LINE, "--rank", "all", "-k", k, ...args);
const marked = async (page) => {
  await page.locator(".margin-switch .count", { hasText: /^\d+$/ }).waitFor();
  return page.$$eval(".line[data-echoed]", (lines) => lines.map((line) => line.dataset.locus));
};

test("a click shows each kind among earlier authors, and later ones are one switch away", () => room.visit("/read?work=exemplum.echo", async (page) => {
  await page.locator('[data-locus="1.2"]').click();
  await page.locator(".kind").first().waitFor();
  const earlier = sections("2", "--earlier");
  assert.deepEqual(await hits(page), earlier.map((row) => row.text));
  assert.deepEqual(await texts(page, ".kind h3"), ["Shared words", "Same event in other words", "Same build", "Same story grammar"]);
  assert.deepEqual((await texts(page, ".hit .reason")).map((text) => text.toLowerCase()), earlier.map((row) => row.reason.toLowerCase()));
  assert.deepEqual(new Set(await texts(page, ".hit .date")), new Set(["50–40 BC"]));
  assert.equal((await texts(page, ".hit .strength"))[0], "strong");
  assert.equal((await texts(page, ".hit .place"))[0], "Zeno, De militibus 1.3");

  await page.getByRole("radio", { name: "Later" }).check();
  assert.deepEqual(await hits(page), sections("2", "--later").map((row) => row.text));
  await page.getByLabel("Search in").selectOption("exemplum.milites");
  assert.deepEqual(await hits(page), sections("2", "--in", "exemplum.milites").map((row) => row.text));
  assert.equal(param(page, "era"), "all");
}));

test("the keyboard alone opens a kind's longer list, and changes the authors", () => room.visit("/", async (page) => {
  await settled(page);
  await page.keyboard.press("/");
  await page.keyboard.type(`${LINE}\n`);
  const more = page.getByRole("button", { name: "More: Same event in other words" });
  await more.waitFor();
  for (let tabs = 0; tabs < 60 && !(await more.evaluate((it) => it === document.activeElement)); tabs++) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.locator(".place:focus").waitFor();
  const events = (era) => sections("20", era).filter((row) => row.heading.includes("event")).map((row) => row.text);
  assert.deepEqual(await hits(page), events("--earlier"));

  const earlier = page.getByRole("radio", { name: "Earlier" });
  for (let tabs = 0; tabs < 9 && !(await earlier.evaluate((it) => it === document.activeElement)); tabs++) await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await hits(page), events("--later"));
}));

test("each kind has its own reasons, and all kinds download together", () => room.visit(`/read?q=${LINE}`, async (page) => {
  await page.locator('.kind[data-kind="build"]').getByRole("button", { name: "See why" }).first().click();
  await page.reload();
  const [best] = sections("2", "--earlier").filter((row) => row.heading === "same build");
  assert.deepEqual(await texts(page, ".parts tfoot .figure"), [best.score.toFixed(3)]);
  await page.keyboard.press("Escape");
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download CSV").click()]);
  assert.equal(readFileSync(await download.path(), "utf8"), room.run("query", LINE, "--rank", "all", "-k", "2", "--earlier", "--format", "csv"));
}));

test("the margin marks the lines with a strong parallel among the chosen authors", () => room.visit("/read?work=exemplum.echo", async (page) => {
  assert.deepEqual(await marked(page), ["1.2"]);
  assert.equal(await page.locator("[data-echoed]").getAttribute("aria-description"), "Strong parallel: Zeno, De militibus 1.3");
  await page.getByLabel("Strong parallels").uncheck();
  assert.equal(await page.locator("[data-echoed]").count(), 0);
  await page.goto("/read?work=exemplum.echo&era=later");
  assert.deepEqual(await marked(page), []);

  await page.route("**/api/margin*", (route) => route.abort());
  await page.reload();
  assert.match(await page.getByRole("alert").innerText(), /the server does not answer/);
}));

test("the library lists authors by name or by date, under proper titles", () => room.visit("/", async (page) => {
  assert.deepEqual(await texts(page, ".library h2"), ["Albius", "Medius", "Zeno"]);
  await page.getByRole("radio", { name: "By name" }).press("ArrowRight");
  await page.reload();
  assert.deepEqual(await texts(page, ".library li a"), ["De militibus", "Echo", "De nautis"]);
  assert.deepEqual(await texts(page, ".library .date"), ["50–40 BC", "AD 20", "AD 200"]);
  await page.getByLabel("Find a work").fill("zeno");
  assert.deepEqual(await texts(page, ".library li a"), ["De militibus"]);
}));
