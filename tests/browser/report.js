"use strict";

const assert = require("node:assert/strict");
const fs = require("node:fs");
const zlib = require("node:zlib");
const { inBrowser, read, shoot, url } = require("./browser.js");

const HOSTILE = "=cmd|<img src=x>[2J;=1";
const { standings } = JSON.parse(read("o/standings.json"));

inBrowser(async (page) => {
  const noMarkup = async () => assert.equal(await page.locator("img").count(), 0);
  await page.goto(url("o/index.html"));
  assert.deepEqual(await page.locator("#standings bdi").allTextContents(), standings.map((row) => row.name));
  assert.equal(await page.locator("#cross td").count(), standings.length ** 2);
  const bars = await page.locator(".interval span").evaluateAll((spans) =>
    spans.map((span) => ["::before", "::after"].map((part) => parseFloat(getComputedStyle(span, part).left))),
  );
  assert.equal(bars.length, standings.length - 1);
  assert.ok(bars.every(([low, rating], index) => low < rating && rating <= (bars[index - 1]?.[1] ?? Infinity)));
  await noMarkup();
  await shoot(page, "report.png");

  await page.locator("#standings").getByRole("link", { name: HOSTILE }).click();
  assert.equal(await page.textContent("h1"), HOSTILE);
  assert.match(await page.locator(".fault").first().textContent(), /ZeroDivisionError/);
  assert.match(await page.textContent("#log"), /<img src=x> private words 90/);
  await noMarkup();
  await shoot(page, "entry.png");
  await page.locator(".watch").first().click();
  await page.waitForSelector("#lines .printed");
  assert.ok((await page.locator(".name").allTextContents()).includes(HOSTILE), "it cannot rename itself");
  await noMarkup();

  await page.goto(url("o/public/index.html"));
  await page.locator("#standings a").first().click();
  await page.locator(".watch").first().click();
  await page.waitForSelector(".agent");
  assert.match(await page.locator(".name").first().textContent(), /^(\w+ \w+ \d+|random)$/);

  const secrets = ["private", "cmd|", "middling", "Traceback", "987654321", "agent.py"];
  secrets.push(...read("o/matches.jsonl").match(/(?<="seed":")\d+/g));
  for (const name of fs.readdirSync(new URL(url("o/public")), { recursive: true })) {
    let text = name.includes(".") ? name + read(`o/public/${name}`) : name;
    for (const [, packed] of text.matchAll(/type="text\/plain"[^>]*>([^<]+)/g)) {
      text += zlib.inflateSync(Buffer.from(packed, "base64"));
    }
    assert.deepEqual(secrets.filter((secret) => text.includes(secret)), [], name);
  }
});
