"use strict";

const assert = require("node:assert/strict");
const { inBrowser, read, shoot, url } = require("./browser.js");

const turns = read("transcript.txt").split(/^--- .*\n/m).slice(1);
const result = JSON.parse(read("result.json"));

inBrowser(async (page) => {
  const at = (turn, agent) => page.waitForURL(new RegExp(`#turn=${turn}&agent=${agent}$`));
  const picture = () => page.locator("#board").evaluate((canvas) => canvas.toDataURL());
  await page.goto(url("page.html"));
  await at(0, 0);
  assert.ok((await page.locator("script.chunk").count()) > 1, "the seeks below cross chunks");

  await page.click('[data-follow="2"]');
  for (const turn of [2999, 0, 1500, 3000, 7]) {
    await page.fill("#seek", String(turn));
    await at(turn, 2);
    const shown = (await page.locator("#lines pre").allTextContents()).join("");
    assert.equal(shown, turns[turn].replace(/^. /gm, ""));
  }
  assert.equal(await page.locator("img").count(), 0);
  assert.equal(await page.evaluate("window.hacked"), undefined);
  assert.ok((await page.title()).includes(result.agents[1].name));
  assert.equal(await page.textContent('[data-follow="2"] .name'), "</title><img src=x onerror=a()>");

  const seventh = await picture();
  await page.keyboard.press("ArrowRight");
  await at(8, 2);
  assert.notEqual(await picture(), seventh);
  await page.click("#back");
  await at(7, 2);
  assert.equal(await picture(), seventh);

  await page.click("#next");
  await page.waitForSelector("#feed button:has-text('killed')");
  assert.equal(await page.inputValue("#turn"), await page.locator("#feed .when").first().textContent());
  await page.fill("#turn", "1200");
  await page.press("#turn", "Enter");
  await page.click("#previous");
  await page.keyboard.press("1");
  await page.waitForURL(/agent=1$/);
  await shoot(page, "replay.png");
  const everything = await picture();
  await page.check("#sight");
  await page.waitForFunction((before) => document.getElementById("board").toDataURL() !== before, everything);
  await shoot(page, "replay-sight.png");

  await page.goto(`${url("page.html")}#turn=2950&agent=0`);
  await page.waitForFunction(() => document.getElementById("turn").value === "2950");
  await page.selectOption("#speed", "300");
  await page.click("#play");
  await at(3000, 0);
  const scores = await page.locator(".score").allTextContents();
  assert.deepEqual(scores.map(Number), result.agents.map((agent) => agent.score));

  await page.setViewportSize({ width: 400, height: 800 });
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 400), "it fits a phone");
  await shoot(page, "replay-phone.png");
});
