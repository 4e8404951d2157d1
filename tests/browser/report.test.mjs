// Uses the reports of synthetic recordings in a real browser. `.ci/browser` runs this.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";

import { chromium } from "playwright-core";

const QUICK = "--shuffles 99 --surrogates 19 --robustness false --sensitivity false";
const ODD_NAME = "</script><b>it's $(1)";

const folder = mkdtempSync(join(tmpdir(), "a lab's data-"));
const read = (name) => readFileSync(join(folder, name), "utf8");
const rowsOf = (name) => read(name).trim().split("\n").slice(1).map((line) => line.split(","));
const shell = (command) => execFileSync("sh", ["-c", `spikecast() { "$SPIKECAST" "$@" --quiet; }; ${command}`], { cwd: folder });
let browser;

before(async () => {
  shell("spikecast synth --n-units 12 --n-trials 30 -o data");
  writeFileSync(join(folder, "data/spikes.csv"), read("data/spikes.csv").replace(/^3,/gm, `${ODD_NAME},`));
  shell(`spikecast analyze data/spikes.csv --events data/events.csv --unit-filter 'unit!=5' ${QUICK} -o spikes`);
  shell(`spikecast synth --n-units 230 --n-stimuli 4 --n-trials 10 --activity counts --bin 10 -o bins && spikecast analyze bins ${QUICK} -o binned`);
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-quic"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Runs `use` on a result's report, which must give no error and ask for nothing but itself. */
async function withReport(result, use) {
  const page = await browser.newPage();
  const url = pathToFileURL(join(folder, result, "report.html")).href;
  const troubles = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.stack));
  page.on("request", (request) => request.url() !== url && troubles.push(request.url()));
  await page.goto(url);
  await use(page);
  assert.deepEqual(troubles, []);
  await page.close();
}

async function explore(page) {
  await page.getByText("Explore the units").click();
  await page.locator("#unit-table [aria-selected]").waitFor();
}

const chosen = (page) => page.locator("#unit-name").textContent();
const raster = (page) => page.locator("[data-key=raster]").evaluate((canvas) => canvas.toDataURL());
const column = (page, number) => page.locator(`#unit-table td:nth-child(${number})`).allTextContents();

test("the page opens short, and the rest opens on demand", () =>
  withReport("spikes", async (page) => {
    const nWords = () => page.evaluate(() => document.body.innerText.split(/\s+/).length);
    assert.ok((await nWords()) < 900);
    await page.getByText("Open all").click();
    assert.ok((await nWords()) > 2000);
  }));

test("units are sorted, and chosen by mouse and by keyboard", () =>
  withReport("spikes", async (page) => {
    await explore(page);
    const heading = page.locator("#unit-table").getByRole("button", { name: /^Spikes/ });
    await heading.click();
    await heading.press("Enter");
    const counts = (await column(page, 3)).map((cell) => Number(cell.replaceAll(",", "")));
    assert.deepEqual(counts, counts.toSorted((a, b) => b - a));
    assert.ok(counts[0] > counts.at(-1));

    const names = await column(page, 2);
    await page.locator("#unit-table tbody tr").nth(1).click();
    assert.equal(await chosen(page), `Unit ${names[1]}`);
    const earlier = await raster(page);
    await page.keyboard.press("ArrowDown");
    assert.equal(await chosen(page), `Unit ${names[2]}`);
    assert.notEqual(await raster(page), earlier);
  }));

test("an odd name stays text, and ticking its unit off gives a command that works", () =>
  withReport("spikes", async (page) => {
    await explore(page);
    await page.getByLabel("Search the units").fill("<b>");
    assert.deepEqual(await column(page, 2), [ODD_NAME]);
    assert.equal(await page.locator("b").count(), 0);
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Space");
    await page.getByLabel("Search the units").fill("");
    await page.getByLabel("Keep unit 7", { exact: true }).click();

    shell(await page.locator("#rerun-command").textContent());
    const names = (result) => rowsOf(`${result}/units.csv`).map(([name]) => name);
    assert.deepEqual(names("without-units"), names("spikes").filter((name) => ![ODD_NAME, "7"].includes(name)));
  }));

test("a point leads to its unit, also far down a long table of binned units", () =>
  withReport("binned", async (page) => {
    await page.locator("#change summary").click();
    await page.locator("#change [data-unit='215']").dispatchEvent("click");
    const name = rowsOf("binned/units.csv")[215][0];
    assert.equal(await chosen(page), `Unit ${name}`);
    assert.equal(await page.locator("#unit-table [aria-selected] td").nth(1).textContent(), name);
  }));

test("the page's code reads back the spikes of the recording", () => {
  const { units, figure } = JSON.parse(read("spikes/explorer.json"));
  const [start, end] = figure.panels[0].x.limits;
  const spikesOf = runInNewContext(`${readFileSync("plot.js", "utf8")}; spikesOf`, { atob });
  const drawn = Array.from(spikesOf(units[0].series.trials.data, start, end), ([time]) => time).sort((a, b) => a - b);

  const times = rowsOf("data/spikes.csv").filter(([unit]) => unit === units[0].name).map(([, time]) => Number(time));
  const lags = rowsOf("data/events.csv").flatMap(([onset]) => times.map((time) => Math.round(1e9 * (time - onset)) / 1e6));
  const expected = lags.filter((lag) => lag >= start && lag < end).sort((a, b) => a - b);
  assert.ok(expected.length > 100);
  assert.equal(drawn.length, expected.length);
  assert.ok(drawn.every((time, index) => Math.abs(time - expected[index]) < (end - start) / 2048));
});
