// Minimax with alpha-beta pruning on the JavaScript kit, for two roles that take turns.
"use strict";

const arena = require("./arena.js");

/**
 * @param {string} me @param {arena.State} state @param {number} low @param {number} high
 * @returns {Promise<{value: number, move: string}>}
 */
async function search(me, state, low, high) {
  if (state.over) return { value: state.scores[me], move: "" };
  const mover = Object.keys(state.legal).find((role) => state.legal[role].length > 1) ?? me;
  let best = state.legal[mover][0];
  for (const move of state.legal[mover]) {
    const { value } = await search(me, await state.next({ [mover]: move }), low, high);
    if (mover === me && value > low) [low, best] = [value, move];
    if (mover !== me && value < high) high = value;
    if (low >= high) break;
  }
  return { value: mover === me ? low : high, move: best };
}

arena.runDescribed(async (turn) => {
  const state = await turn.now();
  return state ? (await search(turn.role, state, 0, 100)).move : turn.legal[0];
});
