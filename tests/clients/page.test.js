// The page that `ronri trace` writes, in headless Chromium. RONRI names the executable.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const programs = fileURLToPath(new URL("../debugger", import.meta.url));
// It only keeps a broken page from hanging the test.
const PATIENCE = 120_000;

test("the page of a trace", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "ronri-"));
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE);
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => request.isNavigationRequest() || complaints.push(request.url()));

  async function open(file, goal, ...options) {
    const output = join(folder, "run.html");
    execFileSync(process.env.RONRI, ["trace", file, "-q", "-g", goal, "-o", output, ...options], { cwd: programs });
    await page.goto(pathToFileURL(output).href);
  }
  const text = (selector) => page.locator(selector).textContent();
  const texts = (selector) => page.locator(selector).allTextContents();

  await context.test("nests procedure and clause boxes, which fold", async () => {
    await open("figure4.pl", "p(1,Y)");
    assert.equal(await text("#outcome"), "succeeded");
    assert.ok(await page.locator("#cut").isHidden());
    const rows = "#boxes > * > * > .procedure > .clause";
    assert.deepEqual(await texts(`${rows} > * > .head > .title`), ["p(X,X)", "p(X,[])"]);
    const goals = await texts(`${rows} > * > .procedure > .title`);
    assert.deepEqual(goals.map((goal) => goal.slice(2)), ["q(1)", "r(1)", "s(1)", "t(1)"]);
    assert.deepEqual(await texts(".why"), ["argument 1 does not match", "argument 1 does not match"]);
    await page.getByRole("button", { name: "q(1)" }).click();
    assert.equal(await page.locator(".head").count(), 5);
    await page.click("#fold");
    assert.equal(await page.locator(".procedure").count(), 1);
    await page.click("#unfold");
    assert.equal(await page.locator(".head").count(), 7);
  });

  await context.test("steps through the ports of the trace, beside the source", async () => {
    await page.click("#fold");
    for (const line of readFileSync(join(programs, "figure4.out"), "utf8").trimEnd().split("\n")) {
      const port = line.split("  %")[0].trim().replace(/ +/g, " ");
      assert.ok((await text("#port")).startsWith(port), port);
      assert.ok(port.includes(` ${await text(".port.current")}: `), port);
      await page.keyboard.press("ArrowRight");
    }
    await page.locator(".procedure .procedure > .ports > .Redo").first().click();
    assert.deepEqual([await text("mark"), await text("#variables")], ["q(X)", "X = 1"]);
    await page.click("#skip");
    assert.match(await text("#port"), /Fail: q\(1\)/);
  });

  await context.test("keeps program text as text", async () => {
    await open("sums.pl", "odd(X, Y), throw('<b>bold</b>')");
    await page.click("#last");
    assert.equal(await page.locator("img, #outcome *, #goal *").count(), 0);
    assert.equal(await text("#outcome"), "raised '<b>bold</b>'");
    assert.ok((await text("#variables")).includes(`X = '</script><img src=x onerror="document.title=1">'Y = 山田`));
    assert.ok((await text("#source")).includes("odd('</script><img"));
  });

  await context.test("cuts a long trace and says so", async () => {
    await open("sums.pl", "count(-1)", "--limit", "3000");
    assert.match(await text("#cut"), /cut at the limit of 3,000 ports/);
    await page.click("#last");
    assert.equal(await text("#position"), "Port 3000 of 3000");
    assert.ok((await page.locator(".port.current").isVisible()) && (await page.locator("#outer").isVisible()));
  });

  await context.test("is written however the goal ends", async () => {
    await open("sums.pl", "sum([1], 2)");
    assert.equal(await text("#outcome"), "failed");
    await open("sums.pl", "sum([], _), halt");
    assert.equal(await text("#outcome"), "halted the process");
    await open("sums.pl", "true");
    assert.equal(await page.locator(".procedure").count(), 0);
  });

  await browser.close();
  rmSync(folder, { recursive: true });
  assert.deepEqual(complaints, []);
});
