// Plays the part of games.txt that PART names.
"use strict";

const arena = require("./arena.js");

const { DIRECTIONS, draw } = arena;
let turns = 0;

/** @param {(object | null)[]} items */
function pairs(items) {
  return items.flatMap((item) => (item ? [Object.values(item).join(",")] : [])).join("/") || "-";
}

/** @param {unknown[]} words */
function print(...words) {
  console.log(words.join(" "));
}

function nextDirection() {
  draw.number("turn", turns);
  return DIRECTIONS[turns++ % 4];
}

/** @param {arena.SnakePercept} p */
function snake(p) {
  const beside = p.body.length ? DIRECTIONS.map((way) => p.step(p.body[0], way)) : [];
  print(
    p.id, p.width, p.height, p.targetLength, p.agents, p.turns, "vitamin", pairs([p.vitamin]),
    "snakes", ...[...p.snakes].map(([id, cells]) => `${id}:${pairs(cells)}`), "body", pairs(p.body),
    "free", pairs(beside.filter((cell) => p.isFree(cell))), "failed", p.failed ?? "-",
    "end", pairs([p.end]),
  );
  return nextDirection();
}

/** @param {arena.WumpusPercept} p */
function wumpus(p) {
  print(
    p.id, p.agents, p.turns, "room", pairs([p.room]),
    "beside", pairs(DIRECTIONS.map((way) => p.step(p.room, way))),
    "senses", [p.stench, p.breeze, p.glitter].map(Number).join(""), "failed", p.failed ?? "-",
    "killed", p.killedBy ?? "-", "end", pairs([p.end]),
  );
  return nextDirection();
}

/** @param {arena.MastermindPercept} p */
function mastermind(p) {
  print(
    p.id, p.length, p.guesses, p.agents, "pegs", pairs([p.pegs]), "failed", p.failed ?? "-",
    "end", pairs([p.end]),
  );
  nextDirection();
  return arena.CODE_COLOURS;
}

/** @param {arena.Percept} percept @returns {arena.HuntAction} */
function drawing(percept) {
  const [turn, least] = [turns++, -(2 ** 31)];
  /** @param {number} length */
  const upTo = (length) => Array.from({ length }, (_, x) => x);
  if (turn === 0) {
    draw.at(3, -4, 1, 0);
    draw.at(0, 0, 0, -1, true);
    draw.mark([[5, 0], { x: -3, y: 1 }]);
    draw.path(new Set([[5, -0], [NaN, 1], [2 ** 31, 0], [-3.2, 0.5]]));
    /** @type {arena.Colour[]} */
    const colours = ["red", "orange", "yellow", "green", "blue", "purple", "white", "grey"];
    for (const colour of colours) draw.mark([[5, 0]], colour);
    draw.label(4, -1, "ammo");
    draw.heat([3, -0.25, 0.1, NaN, -Infinity, -0, 1e-7, 1e300].map((value, x) => [x, 0, value]));
    draw.number("a third", 1 / 3);
    draw.number("big", 123456789012);
  } else if (turn === 1) {
    for (const text of ["a;b\r\n#T\0S", "名".repeat(5000), "😀".repeat(33), "", " \n"]) {
      draw.label(0, 0, text);
    }
    draw.number(";".repeat(40), 1);
    draw.number("nothing", NaN);
    draw.number("too much", Infinity);
    draw.mark([]);
    // @ts-expect-error A mistake is printed, and the match goes on.
    draw.path(null);
  } else if (turn === 2) {
    draw.mark(upTo(80).map((x) => [x, 0]), "red");
    draw.path(upTo(161).map((x) => [x, 0]), "red");
    draw.mark(upTo(81).map(() => [least, 2 ** 31 - 1]), "red");
    draw.heat(upTo(81).map((x) => [least + x, least, -1.2345678901234568e-300]));
  } else if (turn === 3 || percept.end) {
    upTo(33000).forEach(() => draw.label(0, 0, "eighteen letters.."));
  }
  return arena.Action.WAIT;
}

/** @param {unknown} what */
async function tellTime(what) {
  /** @param {number} seconds */
  const whole = (seconds) => (seconds === Infinity ? "infinity" : Math.ceil(seconds));
  const clock = await arena.clock();
  const before = (await arena.timeLeft()) + clock.bank;
  await new Promise((resolve) => setTimeout(resolve, 2));
  const change = clock.left + clock.bank < before ? "falling" : "still";
  print(`${what}:`, whole(clock.left / 100), whole(clock.limit), whole(clock.bank / 100), change);
  return "a";
}

/** @param {number} count */
function timed(count) {
  nextDirection();
  return tellTime(count);
}

async function main() {
  draw.label(0, 0, "unconnected");
  const part = process.env.PART;
  if (part === "snake") await arena.runSnake(snake);
  else if (part === "wumpus") await arena.runWumpus(wumpus);
  else if (part === "mastermind") await arena.runMastermind(mastermind);
  else if (part === "drawing") await arena.run(drawing);
  else if (part === "time") {
    await tellTime("unconnected");
    await arena.runPlain((lines) => timed(lines.length));
    await tellTime("unconnected");
  } else print("end", pairs([(await arena.runDescribed((turn) => timed(turn.steps.length))).end]));
}

main();
