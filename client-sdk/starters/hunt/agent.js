// A HUNT agent. Change act() to make it better.
"use strict";

const { Action, WALL, run, seededRandom } = require("./arena.js");

const random = seededRandom();

/**
 * Called once a turn. What you print here shows beside that turn in a replay.
 * @param {import("./arena.js").Percept} percept
 * @returns {import("./arena.js").HuntAction}
 */
function act(percept) {
  if (percept.enemy && percept.failed !== "S") {
    console.log("I see agent", percept.enemy.id, "at distance", percept.enemyDistance);
    return Action.SHOOT;
  }
  if (percept.pickedUp) return Action.use(percept.pickedUp);
  if (percept.ahead[0] !== WALL && random() < 0.8) return Action.FORWARD;
  return random() < 0.5 ? Action.TURN_LEFT : Action.TURN_RIGHT;
}

run(act);
