"use strict";

const fs = require("node:fs");
const pad = require("pad");
const { runPlain } = require("./arena.js");

console.log("shows:", process.argv[2], pad, fs.readFileSync("data/depth.txt", "utf8").trim());
runPlain(() => "N");
