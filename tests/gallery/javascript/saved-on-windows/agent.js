"use strict";

const word = require("./word");
const { runPlain } = require("./arena.js");

console.log("shows: café", word);
runPlain(() => "N");
