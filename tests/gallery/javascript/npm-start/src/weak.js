"use strict";

const { runPlain } = require("./arena.js");

console.log("shows: weak");
runPlain(() => "N");
