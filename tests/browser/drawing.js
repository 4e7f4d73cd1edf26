"use strict";

const assert = require("node:assert/strict");
const { inBrowser, shoot, url } = require("./browser.js");

inBrowser(async (page) => {
  const texts = (selector) => page.locator(selector).allTextContents();
  const at = (turn, agent) => page.waitForURL(new RegExp(`#turn=${turn}&agent=${agent}$`));
  const picture = () => page.locator("#board").evaluate((canvas) => canvas.toDataURL());
  const becomes = (same, other) =>
    page.waitForFunction(([same, other]) => (document.getElementById("board").toDataURL() === other) === same, [same, other]);
  await page.goto(url("hunt.html"));
  await at(0, 0);
  assert.match(await page.textContent("#remarks"), /Choose an agent that draws/);
  await page.keyboard.press("b");
  await at(0, 1);
  assert.deepEqual(await texts("#plots bdi"), ["answer time", "<i>square"]);

  const plot = page.locator("#plots canvas").last();
  await plot.click({ position: { x: (await plot.boundingBox()).width / 4, y: 9 } });
  await at(10, 1);
  const [time, square] = await texts("#plots b");
  assert.match(time, /ms of 20000 ms$/);
  assert.equal(square, "100");
  assert.equal(await page.textContent("#remarks"), "heat08");
  const drawn = await picture();
  await shoot(page, "drawing.png");
  await page.uncheck("#drawing");
  await becomes(false, drawn);
  await page.keyboard.press("b");
  await becomes(true, drawn);
  await page.keyboard.press("End");
  await at(40, 1);
  assert.equal((await texts("#plots b"))[1], String(39 * 39));
  const marks = (turn) => page.evaluate(`readDrawing(${turn}, 1).then((drawing) => drawing.marks.size)`);
  assert.deepEqual([await marks(0), await marks(17)], [1, 1], "old marks are rubbed out");

  await page.goto(`${url("mastermind.html")}#turn=2&agent=1`);
  await page.waitForSelector(".grid canvas");
  assert.deepEqual(await texts(".boards figcaption"), ["1 drawer", "2 idle"]);
  assert.equal((await texts(".code .peg")).join(""), "BBLP");
  const row = page.locator(".boards li").first();
  assert.equal(await row.textContent(), "1BLBB");
  assert.deepEqual([await row.locator(".black").count(), await row.locator(".white").count()], [1, 2]);
  assert.equal(await page.locator(".grid td").last().getAttribute("title"), "<img src=x>");
  assert.equal(await page.locator("img, i:not(.key)").count(), 0);
  await page.setViewportSize({ width: 360, height: 740 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 360);
  await shoot(page, "pegs-phone.png");
  await page.check("#sight");
  await page.waitForFunction(() => document.querySelector(".code").textContent.endsWith("????"));
  assert.deepEqual(await texts(".boards figcaption"), ["1 drawer"]);
});
