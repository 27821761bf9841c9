// Times an edit in the built playground, from the key press to the JSON on the page, and sizes it.
// Usage: npm run bench:playground
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { openPlayground } from "../test/support/browser.ts";

const ROUNDS = 15;

/** Runs in the page. Resolves at the frame that shows the next change to the JSON. */
function timeNextEdit() {
  const { document, MutationObserver, requestAnimationFrame } = globalThis;
  globalThis.elapsed = new Promise((resolve) => {
    let pressed;
    document.addEventListener("keydown", (event) => (pressed = event.timeStamp), {
      once: true,
      capture: true,
    });
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => resolve(performance.now() - pressed));
    });
    observer.observe(document.querySelector("#output .cm-content"), {
      subtree: true,
      childList: true,
      characterData: true,
    });
  });
}

const { browser, url, close } = await openPlayground();
const page = await browser.newPage();
await page.goto(url);
await page.waitForSelector("#status:not(.busy)");

console.log("| Example | Median, ms | Slowest, ms |\n| --- | --- | --- |");
for (const example of await page.locator("#examples option:not([hidden])").allInnerTexts()) {
  await page.selectOption("#examples", example);
  // The edit is to a doc comment on the first namespace, whose output is the file being shown.
  await page.getByLabel("TypeSpec source").focus();
  await page.keyboard.press("ControlOrMeta+Home");
  for (const key of ["ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  await page.keyboard.insertText("/** x */ ");
  for (let step = 0; step < 4; step++) await page.keyboard.press("ArrowLeft");
  await page.waitForTimeout(1000);

  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    await page.evaluate(timeNextEdit);
    await page.keyboard.press("x");
    times.push(await page.evaluate(() => globalThis.elapsed));
    await page.waitForTimeout(200);
  }
  times.sort((a, b) => a - b);
  console.log(`| ${example} | ${times[ROUNDS >> 1].toFixed(0)} | ${times.at(-1).toFixed(0)} |`);
}
await close();

const dist = new URL("../playground/dist/", import.meta.url);
const files = readdirSync(dist, { recursive: true }).filter((name) => name.includes("."));
const total = (size) =>
  Math.round(files.reduce((sum, name) => sum + size(readFileSync(new URL(name, dist))), 0) / 1000);
console.log(
  `\nDownload: ${total((bytes) => bytes.length)} kB, or ${total((bytes) => gzipSync(bytes).length)} kB with gzip.`,
);
