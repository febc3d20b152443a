// A scratch index, the real binary serving it on loopback, and a headless browser.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium, firefox } from "playwright-core";

const FLAGS = [
  "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
  "--disable-component-update", "--disable-sync",
];

const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));

/** With `VESTIGIA_ASSETS=src/web/assets`, a change to a script or a style is tried with no new build. */
function fromFolder(route) {
  return route.fulfill({ path: resolve(REPOSITORY, process.env.VESTIGIA_ASSETS, basename(route.request().url())) });
}

/** The program's name on `PATH`: `chromium`, `firefox` or `firefox-esr`. */
const BROWSER = process.env.VESTIGIA_BROWSER ?? "chromium";
const isFirefox = BROWSER.startsWith("firefox");
/** Playwright cannot grant Firefox the clipboard. From 1.65 it also needs a newer one than Debian's. */
const permissions = isFirefox ? [] : ["clipboard-read", "clipboard-write"];

export function launch() {
  const executablePath = process.env.PATH.split(delimiter).map((folder) => join(folder, BROWSER)).find(existsSync);
  assert.ok(executablePath, `there is no ${BROWSER} on PATH`);
  return isFirefox ? firefox.launch({ executablePath, channel: "moz-firefox" }) : chromium.launch({ executablePath, args: FLAGS });
}

/**
 * Serves the bundled sample and any further `files`, given by name; or else an `index` that is there
 * already. `flags` go to `vestigia serve`.
 */
export async function openRoom(files = {}, { index, flags = [] } = {}) {
  const binary = process.env.VESTIGIA_BINARY;
  assert.ok(binary, "set VESTIGIA_BINARY to the path of the vestigia binary");
  const cwd = mkdtempSync(join(tmpdir(), "vestigia-"));
  const env = { HOME: cwd };
  const place = index ? ["--index", index] : [];
  const run = (...args) => execFileSync(binary, [...args, ...place], { cwd, env, encoding: "utf8", stdio: "pipe" });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  if (!index) run("index", join(REPOSITORY, "sample"), ...Object.keys(files));

  const server = spawn(binary, ["serve", "--port", "0", ...place, ...flags], { cwd, env, stdio: ["ignore", "pipe", "ignore"] });
  const [origin] = await once(createInterface(server.stdout), "line", { signal: AbortSignal.timeout(60_000) });
  const browser = await launch();

  return {
    /** The scratch folder, in which `run` runs the command line. */
    folder: cwd,
    run,

    /** What the command line says, to hold the page against. */
    rows: (...args) => run(...args, "--format", "jsonl").trim().split("\n").map((line) => JSON.parse(line)),

    /** Runs a journey in a new window. Any script error, breach of the policy or call to another host fails it. */
    async visit(path, journey, options = {}) {
      const context = await browser.newContext({ baseURL: origin, viewport: { width: 1280, height: 800 }, permissions, ...options });
      if (process.env.VESTIGIA_ASSETS) await context.route("**/assets/*", fromFolder);
      const page = await context.newPage();
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
      page.on("request", (request) => request.url().startsWith(origin) || faults.push(request.url()));
      try {
        await page.goto(path);
        await journey(page);
      } finally {
        await context.close();
        assert.deepEqual(faults, []);
      }
    },

    async close() {
      server.kill();
      await browser.close();
      rmSync(cwd, { recursive: true });
    },
  };
}

/** Waits until the page has drawn its view and no part of it is loading. */
export function settled(page) {
  return page.waitForFunction(() => document.querySelector("main .panel") && !document.querySelector("[aria-busy]"));
}

/** The texts of all that `selector` finds, once the page has settled. */
export async function texts(page, selector) {
  await settled(page);
  return page.locator(selector).allTextContents();
}

export function param(page, name) {
  return new URL(page.url()).searchParams.get(name);
}
