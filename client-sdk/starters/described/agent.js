// An agent for any described game. It tries each move, plays random games from there, and takes
// the move with the best mean score. The end of arena.js says what a turn and a state hold.
"use strict";

const arena = require("./arena.js");

const GAMES = 50; // random games after each try
const THINKING = 0.1; // seconds for a turn
const BEAT = 0.25; // in real time, it moves at each multiple of this
const random = arena.seededRandom();

/**
 * The mean score after a move. With hidden information, each try starts from a new guess.
 * @param {arena.Turn} turn
 * @param {string} move
 * @param {number} delay
 * @returns {Promise<number>}
 */
async function value(turn, move, delay) {
  const tries = turn.hidden ? 5 : 1;
  let total = 0;
  for (let i = 0; i < tries; i++) {
    let state = await turn.now();
    if (state && delay && !state.over) state = await state.next({}, delay);
    if (state?.legal[turn.role].includes(move)) {
      const after = await state.next({ [turn.role]: move });
      total += (await after.play(GAMES)).scores[turn.role];
    }
  }
  return total / tries;
}

/**
 * Called once a turn. What you print here shows beside that turn in a replay.
 * @param {arena.Turn} turn
 * @returns {Promise<string>}
 */
async function act(turn) {
  if (turn.legal.length === 0) return arena.waitFor(arena.FOREVER); // only in real time
  const delay = turn.time === null ? 0 : BEAT - (turn.time % BEAT);
  const stop = performance.now() + 1000 * THINKING;
  const first = Math.floor(random() * turn.legal.length);
  const moves = [...turn.legal.slice(first), ...turn.legal.slice(0, first)];
  let [best, bestValue] = [moves[0], -1];
  try {
    for (const move of moves) {
      const found = await value(turn, move, delay);
      if (found > bestValue) [best, bestValue] = [move, found];
      if (performance.now() > stop) break;
    }
    console.log(`I expect ${bestValue.toFixed(0)} from ${best}`);
  } catch (error) {
    if (!(error instanceof arena.LookAheadError)) throw error;
    console.log("I cannot look ahead:", error.message);
  }
  return delay ? arena.moveAfter(best, delay) : best;
}

arena.runDescribed(act);
