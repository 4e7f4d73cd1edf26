// A Snake agent. It goes to the vitamin only if it sees it in a straight line, and else wanders.
//
// To improve it, search for a route around the snakes, with breadth-first search or A*. Then think
// about the others: who reaches the vitamin first, and whose tail can you bite?
"use strict";

const { DIRECTIONS, Direction, draw, runSnake, seededRandom } = require("./arena.js");

/** @typedef {import("./arena.js").SnakePercept} SnakePercept */
/** @typedef {import("./arena.js").Way} Way */

const random = seededRandom();

/**
 * The free cells in a straight line from the head.
 * @param {SnakePercept} percept
 * @param {Way} direction
 * @returns {import("./arena.js").Cell[]}
 */
function look(percept, direction) {
  const line = [];
  let cell = percept.step(percept.body[0], direction);
  for (; percept.isFree(cell); cell = percept.step(cell, direction)) line.push(cell);
  return line;
}

/**
 * Called once a turn. What you print or draw here shows beside that turn in a replay.
 * @param {SnakePercept} percept
 * @returns {Way}
 */
function act(percept) {
  if (!percept.body.length) return Direction.NORTH; // the snake is out of the match
  /** @type {Way[]} */
  const safe = [];
  for (const direction of DIRECTIONS) {
    const line = look(percept, direction);
    const found = line.findIndex(({ x, y }) => x === percept.vitamin?.x && y === percept.vitamin.y);
    if (found >= 0) {
      draw.path([percept.body[0], ...line.slice(0, found + 1)]);
      return direction;
    }
    if (line.length) safe.push(direction);
  }
  const choices = safe.length ? safe : DIRECTIONS;
  return choices[Math.floor(random() * choices.length)];
}

runSnake(act);
