// A MasterMind agent. It keeps its best guess so far, and changes one place of it at random.
//
// So it wastes most of what the pegs say. To improve it, keep every guess with its pegs, and play only
// a code that would have given all of them. Find one by trying every code, or by evolution.
"use strict";

const { CODE_COLOURS, draw, runMastermind, seededRandom } = require("./arena.js");

const random = seededRandom();
const randomColour = () => CODE_COLOURS[Math.floor(random() * CODE_COLOURS.length)];

/** @type {string[]} */
let guess = [];
/** @type {string[]} */
let best = [];
let bestFitness = 0;

/**
 * Called once a turn. What you print or report here shows beside that turn in a replay.
 * @param {import("./arena.js").MastermindPercept} percept
 * @returns {string}
 */
function act(percept) {
  if (!best.length) best = Array.from({ length: percept.length }, randomColour);
  if (percept.pegs) {
    const fitness = 2 * percept.pegs.black + percept.pegs.white;
    draw.number("fitness", fitness);
    if (fitness >= bestFitness) [best, bestFitness] = [guess, fitness];
  }
  guess = [...best];
  guess[Math.floor(random() * percept.length)] = randomColour();
  return guess.join("");
}

runMastermind(act);
