// Opens the HTML scores of a folder in headless Chromium. The page's request for abcjs is answered
// from the npm package, so the integrity hash is checked with no network. Then it edits a script
// under `musikla --watch`, and sees the open page follow.
//
// Usage: node page.mjs FOLDER PROGRAM

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const require = createRequire(import.meta.url);
const script = readFileSync(require.resolve("abcjs/dist/abcjs-basic-min.js"), "utf8");
const address = `/abcjs@${require("abcjs/package.json").version}/dist/abcjs-basic-min.js`;
const file = (name) => join(process.argv[2], name);
const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });

async function newPage(body) {
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  await page.route(/^https?:/, (route) =>
    body && route.request().url().endsWith(address)
      ? route.fulfill({ body, contentType: "text/javascript", headers: { "access-control-allow-origin": "*" } })
      : route.abort(),
  );
  return page;
}

async function open(page, name, shown = "#score svg") {
  await page.goto(pathToFileURL(file(name)).href);
  await page.waitForSelector(shown);
}

const notesAre = (page, count) =>
  page.waitForFunction((count) => document.querySelectorAll('[data-name="note"]').length === count, count);

let watcher;
try {
  for (const body of [null, `${script};tampered = true`]) {
    const page = await newPage(body);
    await open(page, "long.html", "#problem");
    assert.match(await page.innerText("body"), /did not load[^]*X:1/);
    assert.equal(await page.evaluate("typeof tampered"), "undefined");
  }

  const page = await newPage(script);
  for (const name of readdirSync(file(".")).filter((name) => name.endsWith(".html"))) {
    await open(page, name);
    const warnings = await page.evaluate(() => ABCJS.parseOnly(document.getElementById("abc").textContent)[0].warnings);
    // It has no tuplets above nine, whose notes it spaces rightly but draws with a near value.
    assert.deepEqual(warnings?.filter((warning) => !warning.includes("Duration not representable")) ?? [], [], name);
    const [written, drawn] = await page.evaluate(() => {
      const abc = document.getElementById("abc").textContent;
      const staves = ABCJS.parseOnly(abc)[0].lines.flatMap(({ staff }) => staff?.[0] ?? []);
      const meters = staves.flatMap(({ meter, voices }) => [meter, ...voices[0].filter((item) => item.el_type === "meter")]);
      return [abc.match(/(?<=M:)\d+\/\d+/g), meters.filter(Boolean).map(({ value: [{ num, den }] }) => `${num}/${den}`)];
    });
    assert.deepEqual(new Set(drawn), new Set(written), name);
    assert.ok(await page.isHidden("#problem"));
  }

  await open(page, "changes.html");
  const systems = await page.evaluate(() =>
    ABCJS.parseOnly(document.getElementById("abc").textContent)[0].lines.map(({ staff }) =>
      staff.map(({ clef, key }) => `${clef.type} ${key.accidentals.filter(({ acc }) => acc !== "natural").length}`),
    ),
  );
  assert.deepEqual(systems[0], ["treble 2", "treble 2", "perc 0"]);
  assert.deepEqual(systems.at(-1), ["treble 3", "bass 3", "perc 0"]);

  await open(page, "awkward.html");
  const words = '<b> & "q" 100% $1 \\n --> </pre>';
  assert.equal(await page.title(), `${words} K:Eb`);
  assert.equal(await page.textContent('[data-name="title"]'), words);
  assert.equal(await page.locator("b").count(), 0);

  await open(page, "long.html");
  await notesAre(page, 120 * 10);
  const pdf = await page.pdf({ path: file("long.pdf"), preferCSSPageSize: true });
  assert.ok(pdf.toString("latin1").match(/\/Type \/Page\b/g).length > 1);

  writeFileSync(file("live.mkl"), "L/4 C D E");
  watcher = spawn(process.argv[3], [file("live.mkl"), "--watch", "-o", file("live.html")], { stdio: "ignore" });
  for (let tries = 0; tries < 900 && !existsSync(file("live.html")); tries++) await sleep(100);
  await open(page, "live.html");
  await notesAre(page, 3);
  await page.evaluate("window.wasNotReloaded = true");
  for (const count of [5, 8]) {
    writeFileSync(file("live.mkl"), `L/4 ${"G ".repeat(count)}`);
    await notesAre(page, count);
  }
  assert.ok(await page.evaluate("window.wasNotReloaded"));
} finally {
  watcher?.kill();
  await browser.close();
}
