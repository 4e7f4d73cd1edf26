"use strict";

const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { runPlain } = require("./arena.js");

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "agent-"));
fs.copyFileSync("note.txt", path.join(folder, "note.txt"));
const note = fs.readFileSync(path.join(folder, "note.txt"), "utf8").trim();
fs.rmSync(folder, { recursive: true });
console.log("shows:", process.memoryUsage().rss > 0, os.cpus().length > 0, !!os.userInfo().username, note);
runPlain(() => "N");
