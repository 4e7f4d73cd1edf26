// Prints each percept as wire-examples.txt describes it, and answers with each action in turn.
"use strict";

const { Action, Item, run } = require("./arena.js");

const actions = [...Object.values(Action).slice(0, 7), ...Object.values(Item).map(Action.use)];
let turn = 0;

function show(value) {
  if (value === null) return "-";
  if (Array.isArray(value)) return value.map((part) => `(${show(part)})`).join("");
  return typeof value === "object" ? Object.values(value).join(",") : value;
}

run((p) => {
  const maze = p.map && { ...p.map, rows: p.map.rows.join("/") };
  const sides = p.left + p.right + p.aheadLeft + p.aheadRight;
  const fields = [p.id, p.start, p.ahead, sides, p.health, p.armor, p.failed, p.trap, +p.confused];
  fields.push(p.kills, +p.died, p.pickedUp, p.used, p.enemy, p.enemyDistance, p.radar, maze, p.end);
  console.log(fields.map(show).join("|"));
  return actions[turn++ % actions.length];
}, "kit");
