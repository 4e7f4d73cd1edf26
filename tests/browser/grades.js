"use strict";

const assert = require("node:assert/strict");
const { inBrowser, read, shoot, url } = require("./browser.js");

const { grades } = JSON.parse(read("o/grades.json"));

inBrowser(async (page) => {
  const isSound = async (picture) => {
    assert.equal(await page.locator("img").count(), 0);
    const overflow = await page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth);
    assert.ok(overflow <= 0, `${page.url()} is ${overflow} pixels too wide`);
    await shoot(page, picture);
  };
  for (const width of [1200, 360]) {
    await page.setViewportSize({ width, height: 800 });
    await page.goto(url("o/index.html"));
    assert.deepEqual(await page.locator("#grades td > b").allTextContents(), grades.map((grade) => `${grade.score}`));
    assert.deepEqual(await page.locator("#distribution b").allTextContents(), ["1", "", "", "", "", "", "", "1", "", "4"]);
    const box = await page.locator("#grades td > b").first().boundingBox();
    assert.ok(box.x + box.width <= width, "the grade shows without scrolling");
    await isSound(`grades-${width}.png`);

    await page.locator("#grades").getByRole("link", { name: "author" }).click();
    assert.match(await page.textContent("#grade"), /^73\.25/);
    assert.match(await page.textContent(".figures"), /2 days late/);
    assert.match(await page.textContent("#points"), /finished 2 of 2 matches[^]*Set by the teacher: <img>/);
    assert.equal(await page.locator("#matches tbody tr").count(), 2);
    await isSound(`student-${width}.png`);

    await page.getByRole("link", { name: /own code is in the other/ }).click();
    assert.deepEqual(await page.locator(".sides h2").allTextContents(), ["author", "copier"]);
    assert.ok((await page.locator(".shared").count()) > 60);
    await isSound(`evidence-${width}.png`);
  }
  await page.goto(url("o/public/index.html"));
  assert.doesNotMatch(await page.content(), /73\.25|review/);
});
