// An agent for any described game. It plays at random, and looks ahead only to print a value.
// To make it stronger, take the move with the best value. The end of arena.js says what it can ask.
"use strict";

const arena = require("./arena.js");

const GAMES = 50; // random games for one value
const random = arena.seededRandom();

/**
 * The mean score after a move. With hidden information, each call starts from a new guess.
 * @param {arena.Turn} turn
 * @param {string} move
 * @returns {Promise<number>}
 */
async function value(turn, move) {
  const state = await turn.now();
  if (!state?.legal[turn.role].includes(move)) return 0;
  const after = await state.next({ [turn.role]: move });
  return (await after.play(GAMES)).scores[turn.role];
}

/**
 * Called once a turn. What you print here shows beside that turn in a replay.
 * @param {arena.Turn} turn
 * @returns {Promise<string>}
 */
async function act(turn) {
  if (turn.legal.length === 0) return arena.waitFor(arena.FOREVER); // only in real time
  const move = turn.legal[Math.floor(random() * turn.legal.length)];
  try {
    console.log(`I expect ${(await value(turn, move)).toFixed(0)} from ${move}`);
  } catch (error) {
    if (!(error instanceof arena.LookAheadError)) throw error;
    console.log("I cannot look ahead:", error.message);
  }
  return turn.time === null ? move : arena.moveAfter(move, random());
}

arena.runDescribed(act);
