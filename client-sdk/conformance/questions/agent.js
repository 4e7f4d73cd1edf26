// Prints what the JavaScript kit makes of questions.txt. Numbers are in thousandths.
"use strict";

const arena = require("./arena.js");

/** @type {(terms: string[]) => string} */
const join = (terms) => terms.join(",") || "-";

/** @type {(value: number | null) => string} */
const number = (value) =>
  value === null ? "-" : value === arena.FOREVER ? "forever" : (value * 1000).toFixed(0);

/** @param {arena.Turn | arena.State} of */
function showFacts({ time, facts, lifetimes }) {
  console.log("at", number(time), "facts", join(facts), "lifetimes", join(lifetimes.map(number)));
}

/** @param {arena.Turn} turn @param {arena.State} state */
function show(turn, state) {
  console.log(`state over ${state.over}`);
  showFacts(state);
  for (const role of turn.roles) {
    const [legal, percepts] = [join(state.legal[role]), join(state.percepts[role])];
    const score = number(state.scores[role] ?? null);
    console.log(role, "legal", legal, "percepts", percepts, "score", score);
  }
}

/** @param {arena.Turn} turn @returns {Promise<string>} */
async function act(turn) {
  const { role, roles, hidden, refused, legal } = turn;
  console.log(`turn ${role} of ${join(roles)} hidden ${hidden} refused ${refused ?? "-"}`);
  for (const step of turn.steps) {
    const moves = join(roles.map((mover) => step.moves[mover] ?? "-"));
    const percepts = join(step.percepts);
    console.log(`step ${step.number} at ${number(step.time)} moves ${moves} percepts ${percepts}`);
  }
  showFacts(turn);
  const parts = join(arena.parts(legal[0]));
  console.log("percepts", join(turn.percepts), "legal", join(legal), "parts", parts);
  try {
    const state = await turn.now();
    if (!state) {
      console.log("none");
      return arena.waitFor(arena.FOREVER);
    }
    show(turn, state);
    const after = await state.next({ [role]: legal[0] }, 1.5);
    show(turn, after);
    const result = await after.play(7);
    console.log(`games ${result.games} mean ${number(result.scores[role])}`);
    return legal[0];
  } catch (error) {
    if (!(error instanceof arena.LookAheadError)) throw error;
    console.log("error:", error.message);
    return arena.moveAfter(legal[0], -1);
  }
}

arena.runDescribed(act, "kit").then(({ end, percepts }) => {
  console.log(`end ${end?.rank} ${end?.score} percepts ${join(percepts)}`);
});
