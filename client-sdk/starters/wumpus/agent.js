// A Wumpus agent. It explores, and steps back when a new room has a breeze or a stench.
//
// But it forgets the warning, and takes the risk when it comes again. To improve it, remember what
// each room told you, and work out which rooms must be safe. When none is left, take the least risk.
"use strict";

const { DIRECTIONS, draw, runWumpus, seededRandom } = require("./arena.js");

/** @typedef {import("./arena.js").Cell} Cell */

const random = seededRandom();
/** @type {Map<string, Cell>} */
const visited = new Map();

/** A map tells objects apart even if they look the same, so the key is text. @param {Cell} room */
const key = (room) => `${room.x} ${room.y}`;

/**
 * Called once a turn. What you print or draw here shows beside that turn in a replay.
 * @param {import("./arena.js").WumpusPercept} percept
 * @returns {import("./arena.js").Way}
 */
function act(percept) {
  const isScared = (percept.breeze || percept.stench) && !visited.has(key(percept.room));
  visited.set(key(percept.room), percept.room);
  draw.mark(visited.values(), "green");
  const known = DIRECTIONS.filter((way) => visited.has(key(percept.step(percept.room, way))));
  const unknown = DIRECTIONS.filter((way) => !known.includes(way));
  let choices = isScared ? known : unknown;
  // It has met the cave's edge, or has no such room.
  if (percept.failed || !choices.length) choices = [...DIRECTIONS];
  return choices[Math.floor(random() * choices.length)];
}

runWumpus(act);
