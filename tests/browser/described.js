"use strict";

const assert = require("node:assert/strict");
const { inBrowser, shoot, url } = require("./browser.js");

inBrowser(async (page) => {
  const texts = (selector) => page.locator(selector).allTextContents();
  await page.goto(url("page.html"));
  await page.waitForURL(/#turn=0&agent=0$/);
  assert.ok(await page.isHidden("#board"));
  assert.deepEqual(await texts(".grid td"), ["", "", "<s", ""]);
  const size = await page.locator(".grid").boundingBox();

  await page.keyboard.press("ArrowRight");
  await page.waitForURL(/#turn=1&/);
  assert.deepEqual(await page.locator(".grid").boundingBox(), size);
  assert.equal(await page.getAttribute(".grid .changed", "title"), "名前");
  assert.deepEqual(await texts(".hand .red"), ["A♥"]);
  assert.deepEqual(await texts(".table .new bdi"), ["step", "1"]);
  assert.deepEqual(await texts(".role"), ["<img/src=x/onerror=a>", "名前"]);
  const everything = await page.textContent("main");
  for (const text of ["</ul><b>gold", "<script>window.hacked=1</script>", "(say plot)", "random (say dice)"]) {
    assert.ok(everything.includes(text), text);
  }
  await shoot(page, "described.png");
  await page.setViewportSize({ width: 360, height: 740 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 360);
  await shoot(page, "described-phone.png");

  await page.check("#sight");
  await page.waitForSelector(".prose");
  assert.deepEqual(await texts(".prose p"), ["1. played (say <i>hello); saw <u>smoke"]);
  assert.deepEqual(await texts(".score"), ["?", "?"]);
  assert.doesNotMatch(await page.textContent("main"), /gold|plot|dice|A♥/);
  assert.equal(await page.locator("img, i, u").count(), 0);
  assert.equal(await page.evaluate("window.hacked"), undefined);
});
