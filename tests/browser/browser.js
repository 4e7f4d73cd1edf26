// Usage of each script here: node SCRIPT FOLDER CHROMIUM. With SCREENSHOTS=DIR, pictures go there.
"use strict";

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("../../.ci/node_modules/playwright-core");

const [folder, executablePath] = process.argv.slice(2);

/** Runs a test on one tab, and fails on any error in a page or any request that is not for a file. */
async function inBrowser(test) {
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
  try {
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, offline: true });
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (entry) => entry.type() === "error" && problems.push(entry.text()));
    page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || problems.push(request.url()));
    await test(page);
    assert.deepEqual(problems, []);
  } finally {
    await browser.close();
  }
}

module.exports = {
  inBrowser,
  url: (name) => pathToFileURL(path.join(folder, name)).href,
  read: (name) => fs.readFileSync(path.join(folder, name), "utf8"),
  shoot: (page, name) =>
    process.env.SCREENSHOTS && page.screenshot({ path: path.join(process.env.SCREENSHOTS, name), fullPage: true }),
};
