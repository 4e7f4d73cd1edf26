// An agent for snake, which answers at random. PROTOCOL.txt explains the lines.
"use strict";

const { runPlain, seededRandom } = require("./arena.js");

const ANSWERS = ["N", "E", "S", "W"];
const random = seededRandom();

/**
 * Called once a turn. What you print here shows beside that turn in a replay.
 * @param {string[]} lines
 * @returns {string}
 */
function answer(lines) {
  console.log(lines.length, "lines received");
  return ANSWERS[Math.floor(random() * ANSWERS.length)];
}

runPlain(answer);
