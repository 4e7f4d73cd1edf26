// The hunt-arena kit for Node.js 18 and later. Copy this file next to your agent.
//
//     const { Action, WALL, run } = require("./arena.js");
//     run((percept) => (percept.ahead[0] === WALL ? Action.TURN_RIGHT : Action.FORWARD));
//
// A cell is one character, as in PROTOCOL.txt: EMPTY, WALL, an Item, or an agent's digit.
//
// For the other games, start at runSnake, runWumpus or runMastermind, and for a described game, such
// as tic-tac-toe, at runDescribed. In every game, draw shows what you believe, and timeLeft says how
// long you may think.
"use strict";

const fs = require("node:fs");
const net = require("node:net");

const EMPTY = " ";
const WALL = "x";

const Item = Object.freeze({
  FIRST_AID: "H",
  ARMOR_REPAIR: "A",
  AMMO: "a",
  ACUITY: "V",
  MAP: "M",
  RADAR: "R",
  TELEPORT_TRAP: "T",
  CONFUSION_TRAP: "C",
});

/** @typedef {"N" | "F" | "l" | "r" | "L" | "R" | "S" | `U ${string}`} HuntAction */

const Action = Object.freeze({
  WAIT: "N",
  FORWARD: "F",
  TURN_LEFT: "l",
  TURN_RIGHT: "r",
  STEP_LEFT: "L",
  STEP_RIGHT: "R",
  SHOOT: "S",
  /** @type {(item: string) => HuntAction} */
  use: (item) => `U ${item}`,
});

/** Everything in one HUNT message. */
class Percept {
  id = 0;
  /** In the first message only.
   * @type {{killPoints: number, deathPoints: number, agents: number, turns: number} | null} */
  start = null;
  /** From the next cell to the first wall. */
  ahead = WALL;
  left = EMPTY;
  right = EMPTY;
  aheadLeft = EMPTY;
  aheadRight = EMPTY;
  health = 0;
  armor = 0;
  /** The first letter of the action that failed. @type {string | null} */
  failed = null;
  /** T or C, if you just stepped on one. @type {string | null} */
  trap = null;
  confused = false;
  /** @type {{killer: number, victim: number}[]} */
  kills = [];
  /** @type {string | null} */
  pickedUp = null;
  /** @type {string | null} */
  used = null;
  /** The nearest agent ahead. It faces T (towards you), A (away), L or R.
   * @type {{id: number, health: number, armor: number, facing: string} | null} */
  enemy = null;
  /** Negative is behind you, and to your right.
   * @type {{forward: number, left: number, id: number}[]} */
  radar = [];
  /** North up, without agents. You stand on rows[y][x].
   * @type {{width: number, height: number, x: number, y: number, rows: string[]} | null} */
  map = null;
  /** In the last message only. @type {{rank: number, score: number} | null} */
  end = null;

  /**
   * @param {string[]} lines
   * @param {number} id Only the first message says what it is.
   */
  constructor(lines, id = 0) {
    this.id = id;
    for (const line of lines) this.#read(line.slice(0, 2), line.slice(2));
  }

  /** How far away the enemy ahead is: 1 for the next cell. @returns {number | null} */
  get enemyDistance() {
    return this.ahead.search(/\d/) + 1 || null;
  }

  /** Whether you were just killed, and now stand somewhere new with nothing. @returns {boolean} */
  get died() {
    return this.kills.some((kill) => kill.victim === this.id);
  }

  /** @param {string} tag @param {string} body */
  #read(tag, body) {
    const cell = body[0] ?? EMPTY;
    if (tag === "#F") this.ahead = body.split(WALL)[0] + WALL;
    else if (tag === "#L") this.left = cell;
    else if (tag === "#R") this.right = cell;
    else if (tag === "#l") this.aheadLeft = cell;
    else if (tag === "#r") this.aheadRight = cell;
    else this.#readFields(tag, body);
  }

  /** @param {string} tag @param {string} body */
  #readFields(tag, body) {
    const words = body.trim().split(/\s+/);
    const { 0: a, 1: b, 2: c, 3: d, 4: e } = words.map(Number);
    if (tag === "#H") this.health = a;
    else if (tag === "#A") this.armor = a;
    else if (tag === "#f") this.failed = words[0];
    else if (tag === "#T") this.trap = words[0];
    else if (tag === "#C") this.confused = true;
    else if (tag === "#K") this.kills.push({ killer: a, victim: b });
    else if (tag === "#P") this.pickedUp = words[0];
    else if (tag === "#U") this.used = words[0];
    else if (tag === "#e") this.enemy = { id: a, health: b, armor: c, facing: words[3] };
    else if (tag === "#o") this.radar.push({ forward: a, left: b, id: c });
    else if (tag === "#M") this.map = { width: a, height: b, x: 0, y: 0, rows: [] };
    else if (tag === "#a" && this.map) Object.assign(this.map, { x: a, y: b });
    else if (tag === "#m") this.map?.rows.push(body.slice(0, this.map.width));
    else if (tag === "#G") this.end = { rank: a, score: b };
    else if (tag === "#I") {
      this.id = a;
      this.start = { killPoints: b, deathPoints: c, agents: d, turns: e };
    }
  }
}

/**
 * Plays one match of HUNT. `act` also sees the last message; that answer is not sent.
 * @param {(percept: Percept) => HuntAction | Promise<HuntAction>} act
 * @param {string} name
 * @returns {Promise<void>}
 */
function run(act, name = "") {
  let id = 0;
  return runPlain((lines) => {
    if (!id) expect("HUNT", lines);
    const percept = new Percept(lines, id);
    id = percept.id;
    return act(percept);
  }, name);
}

/**
 * Plays one match of any game: `answer` turns a message's lines into the text after #T.
 *
 * The server is the one in the arguments ([HOST] [PORT], or --host and --port), else in ARENA_HOST
 * and ARENA_PORT, else the default one on this machine. Other arguments are the agent's own, and
 * all are when the arena launches it. The password is ARENA_PASSWORD.
 * @param {(lines: string[]) => string | Promise<string>} answer
 * @param {string} name
 * @returns {Promise<void>}
 */
async function runPlain(answer, name = "") {
  const link = new Link(await join(name), true);
  for (;;) {
    const lines = await link.takeMessage();
    const isLast = lines.some((line) => line.startsWith("#G"));
    link.beginTurn();
    const action = await answer(lines);
    if (isLast) return link.leave();
    if (typeof action !== "string") {
      throw new TypeError(`the agent must return an action, such as Action.WAIT, not ${action}`);
    }
    link.answer(action);
  }
}

/**
 * A generator of numbers from 0 up to 1, like Math.random, but fixed by the seed that the arena
 * gave this agent.
 * @returns {() => number}
 */
function seededRandom() {
  let state = Number(process.env.ARENA_AGENT_SEED || Math.random() * 2 ** 32);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 0x9e3779b1) >>> 0) / 2 ** 32;
  };
}

/** @returns {{host: string, port: number}} */
function findServer() {
  // Each is kept under how sure it is, and the surest wins.
  const hosts = [process.env.ARENA_HOST || "127.0.0.1"];
  const ports = [Number(process.env.ARENA_PORT || 4868)];
  // A person may have set one or two of these, but the arena sets them all.
  const launched = ["HOST", "PORT", "AGENT_SEED", "GAME"].every((n) => process.env[`ARENA_${n}`]);
  const words = launched ? [] : process.argv.slice(2);
  for (const [index, whole] of words.entries()) {
    const joined = /^(--host|--port)=(.*)$/.exec(whole);
    const [before, word] = joined ? joined.slice(1) : [words[index - 1] ?? "", whole];
    const isValue = /^--?[A-Za-z][^=]*$/.test(before);
    const port = /^\d{1,5}$/.test(word) && Number(word) < 65536 ? Number(word) : 0;
    if (before === "--host") hosts[3] = word;
    else if (before === "--port") ports[3] = port;
    else if (/^(localhost|(\d+\.){3}\d+|[\da-f:]*::[\da-f:]*)$/.test(word)) hosts[2] = word;
    else if (port && before === hosts[hosts.length - 1]) ports[2] = port;
    else if (port >= 1024 && !isValue) ports[1] = port;
    else if (!isValue && mayBeHost(word)) hosts[1] = word;
  }
  return { host: hosts[hosts.length - 1], port: ports[ports.length - 1] };
}

/** @param {string} word @returns {boolean} */
function mayBeHost(word) {
  return !/^[-.]|^[\d.e-]*$|[/\\=, ]/.test(word) && !(word.includes(".") && fs.existsSync(word));
}

/** @returns {Promise<net.Socket>} */
function connect() {
  const { host, port } = findServer();
  return new Promise((resolve) => {
    const server = net.connect({ host, port, noDelay: true });
    /** @param {Error} error */
    const fail = (error) =>
      quit(`cannot connect to ${host}:${port}: ${error}. Start \`arena serve --clients N\` first`);
    server.once("error", fail).once("connect", () => resolve(server.off("error", fail)));
  });
}

/** @param {string} name @returns {Promise<net.Socket>} */
async function join(name) {
  const server = await connect();
  if (process.env.ARENA_PASSWORD) server.write(`#W ${process.env.ARENA_PASSWORD}\0`);
  if (name) server.write(`#N ${name}\0`);
  return server;
}

/**
 * Makes a function that gives each message in turn, and then nothing.
 * @param {net.Socket} server @param {BufferEncoding} encoding
 * @returns {() => string[] | undefined | Promise<string[] | undefined>}
 */
function messages(server, encoding) {
  /** @type {string[][]} */
  const ready = [];
  /** @type {string[]} */
  let lines = [];
  let rest = "";
  let wake = () => {};
  server.setEncoding(encoding).on("error", () => {}).on("close", () => wake());
  server.on("data", (chunk) => {
    const whole = (rest + chunk).split("\0");
    rest = whole.pop() ?? "";
    for (const line of whole) {
      if (line.startsWith("#E")) {
        ready.push(lines);
        lines = [];
      } else {
        lines.push(line.includes(";") ? line.split(";")[0] : line);
      }
    }
    if (ready.length) wake();
  });
  return () =>
    ready.length || server.destroyed
      ? ready.shift()
      : new Promise((resolve) => (wake = () => resolve(ready.shift())));
}

const DESCRIBED = "a described game";
const SIGNS = [
  ["#O", DESCRIBED], ["#F", "HUNT"], ["#a", "Wumpus"], ["#s", "Snake"], ["#v", "Snake"],
  ["#I", "MasterMind"],
];

/** The game that has such a first message. @param {string[]} first @returns {string | undefined} */
function gameOf(first) {
  return SIGNS.find(([tag]) => first.some((line) => line.startsWith(tag)))?.[1];
}

/** @param {string} game @param {string[]} first */
function expect(game, first) {
  const found = gameOf(first);
  if (!found || found === game) return;
  quit(
    `this agent is for ${game}, but this match is ${found}: add \`--game ${game.toLowerCase()}\` ` +
      "to the command, or start another agent with `arena new javascript DIR --game GAME`",
  );
}

/** @param {string} reason @returns {never} */
function quit(reason) {
  console.error(reason);
  process.exit(1);
}

/** The link whose agent was called last. @type {Link | null} */
let current = null;

/** Keeps the replies to questions apart from the messages that come between them. */
class Link {
  answers = 0;
  over = false;
  drawing = "";
  #server;
  #plain;
  #isLost = false;
  #isAnswerDue = false;
  /** This turn's times. @type {Promise<Clock> | null} */
  #told = null;
  /** @type {string[][]} */
  #news = [];
  /** Who waits for a reply, in the order of the questions. @type {((lines?: string[]) => void)[]} */
  #askers = [];
  #wake = () => {};
  #readOn = () => {};

  /** @param {net.Socket} server @param {boolean} plain */
  constructor(server, plain) {
    this.#server = server;
    this.#plain = plain;
    this.#listen().catch(() => {}).then(() => {
      this.#isLost = !this.over;
      this.over = true;
      for (const asker of this.#askers.splice(0)) asker();
      this.#wake();
    });
  }

  /** @returns {Promise<string[]>} */
  async takeMessage() {
    if (!this.#news.length) await this.#waitForNews();
    return this.#news.shift() ?? [];
  }

  /** @returns {Promise<string[][]>} */
  async takeMessages() {
    if (!this.#news.length) await this.#waitForNews();
    // Node reads the socket between two rounds of its loop, and not while the agent computes.
    for (let round = 0; round < 2; round++) await new Promise(setImmediate);
    return this.#news.splice(0);
  }

  beginTurn() {
    current = this;
    this.#isAnswerDue = true;
  }

  leave() {
    if (current === this) current = null;
  }

  /** @param {string} question @param {number} answers @returns {Promise<string[][]>} */
  async ask(question, answers) {
    if (answers !== this.answers) {
      throw new LookAheadError("this state is from an earlier turn: start again from turn.now()");
    }
    const lines = await this.#replyTo(question);
    if (!lines) throw new LookAheadError("the match is over");
    const refusal = /^#A\s+error\s*(.*)/.exec(lines[0]);
    if (refusal) throw new LookAheadError(refusal[1].trim());
    return lines.map(fields);
  }

  /** @returns {Clock | Promise<Clock>} */
  clock() {
    if (this.over || !this.#isAnswerDue) return new Clock(0, 0, 0);
    return (this.#told ??= this.#askTime());
  }

  /** @param {string} answer */
  answer(answer) {
    const text = `${this.drawing}#T ${answer}\0#E\0`;
    this.answers++;
    [this.drawing, this.#isAnswerDue, this.#told] = ["", false, null];
    if (!this.over) this.#server.write(text);
  }

  /** @returns {Promise<Clock>} */
  async #askTime() {
    const then = process.uptime();
    const lines = await this.#replyTo("time");
    if (!lines) return new Clock(0, 0, 0);
    const [, kind, ...words] = fields(lines[0]);
    const [left, limit, bank] = words.map((word) => readTime(word) / 1000);
    return kind === "time" ? new Clock(left, limit, bank, then) : new Clock(FOREVER, FOREVER, 0);
  }

  /** @param {string} question @returns {Promise<string[] | undefined>} */
  async #replyTo(question) {
    if (this.over) return undefined;
    this.#server.write(`#Q ${question}\0`);
    this.#readOn();
    /** @type {string[] | undefined} */
    const lines = await new Promise((done) => this.#askers.push(done));
    current = this;
    return lines;
  }

  async #waitForNews() {
    this.#readOn();
    if (!this.#isLost) await new Promise((resolve) => (this.#wake = () => resolve(null)));
    if (!this.#news.length) quit("the connection ended before the match did");
  }

  async #listen() {
    const next = messages(this.#server, this.#plain ? "latin1" : "utf8");
    for (let lines = await next(); lines; lines = await next()) {
      if (lines[0]?.startsWith("#X")) quit(`the server refused this agent:${lines[0].slice(2)}`);
      if (lines[0]?.startsWith("#A")) {
        this.#askers.shift()?.(lines);
        continue;
      }
      this.#news.push(lines);
      this.#wake();
      this.over = lines.some((line) => line.startsWith("#G"));
      if (this.over) return void this.#server.destroy();
      // Plain messages are answered one by one, so the next can wait until it is wanted.
      if (this.#plain && !this.#askers.length) {
        await new Promise((resolve) => (this.#readOn = () => resolve(null)));
      }
    }
  }
}

// ---- Time ----

/** Your times, in seconds. It counts down by itself, so a search can read it with no `await`. */
class Clock {
  /** For each turn. It is Infinity if you have no limit. @type {number} */
  limit;
  #deadline;
  #bank;

  /** @param {number} left @param {number} limit @param {number} bank @param {number} then */
  constructor(left, limit, bank, then = process.uptime()) {
    this.limit = limit;
    this.#deadline = then + left;
    this.#bank = bank;
  }

  /** What is left for this answer, before the bank is used. @returns {number} */
  get left() {
    return Math.max(this.#deadline - process.uptime(), 0);
  }

  /** What is left of the bank. @returns {number} */
  get bank() {
    return Math.max(this.#bank + Math.min(this.#deadline - process.uptime(), 0), 0);
  }
}

/**
 * Your times in this turn. Only the first call in a turn asks the arena.
 *
 * All are 0 when no answer is due, as at the last message. With no connection there is no limit.
 * @returns {Promise<Clock>}
 */
async function clock() {
  return current ? current.clock() : new Clock(FOREVER, FOREVER, 0);
}

/** The seconds left for this answer, as in clock(). @returns {Promise<number>} */
async function timeLeft() {
  return (await clock()).left;
}

// ---- Drawing ----

/** @typedef {{x: number, y: number}} Cell */
/** @typedef {Iterable<Cell | readonly number[]>} Cells */
/** @typedef {"red" | "orange" | "yellow" | "green" | "blue" | "purple" | "white" | "grey"} Colour */

const CELLS_IN_A_LINE = 80; // so many of the longest, with their values, fit
const MAX_DRAWING = 1 << 20; // characters, which is more than the arena keeps

/**
 * What you draw goes with your next answer, and the viewers show it beside that answer.
 *
 * A cell is [x, y] or {x, y}. No call throws: NaN and Infinity are left out, and any other mistake
 * is printed once.
 */
const draw = Object.freeze({
  /**
   * In HUNT, says that you stand at x, y, and that a step forward adds dx, dy. With x to the right,
   * y grows downwards as in a map, unless yUp.
   * @param {number} x @param {number} y @param {number} dx @param {number} dy
   */
  at(x, y, dx, dy, yUp = false) {
    forgive("at(3, 0, 1, 0)", () => {
      const [place, step] = [writeCell([x, y]), writeCell([dx, dy])];
      if (place && step) addLine(`at ${place} ${step}${yUp ? " up" : ""}`);
    });
  },

  /** Marks these cells. @param {Cells} cells @param {Colour} colour */
  mark(cells, colour = "blue") {
    forgive('mark([[3, 0], [4, 1]], "blue")', () => {
      addLines(`mark ${writeColour(colour)}`, cells, writeCell, false);
    });
  },

  /** Draws a line through these cells, in order. @param {Cells} cells @param {Colour} colour */
  path(cells, colour = "green") {
    forgive('path([[3, 0], [4, 0]], "green")', () => {
      addLines(`path ${writeColour(colour)}`, cells, writeCell, true);
    });
  },

  /** Writes up to 32 characters at a cell. @param {number} x @param {number} y @param {unknown} text */
  label(x, y, text) {
    forgive('label(3, 0, "ammo")', () => {
      const [place, words] = [writeCell([x, y]), writeText(text)];
      if (place && words) addLine(`label ${place} ${words}`);
    });
  },

  /** Shades each cell by its value. @param {Iterable<readonly number[]>} values Each is [x, y, value]. */
  heat(values) {
    /** @param {readonly number[]} entry */
    const write = ([x, y, value]) => {
      const [place, number] = [writeCell([x, y]), writeValue(value)];
      return place && number && `${place} ${number}`;
    };
    forgive("heat([[3, 0, 0.25]])", () => addLines("heat", values, write, false));
  },

  /** Reports a number, which the page plots over the match. @param {string} name @param {number} value */
  number(name, value) {
    forgive('number("depth", 7)', () => {
      const [words, number] = [writeText(name), writeValue(value)];
      if (words && number) addLine(`number ${number} ${words}`);
    });
  },
});

/** @type {Set<string>} */
const explained = new Set();

/** @param {string} example @param {() => void} work */
function forgive(example, work) {
  try {
    work();
  } catch (error) {
    if (!explained.has(example)) console.error(`cannot draw: ${error}. Write it like draw.${example}`);
    explained.add(example);
  }
}

/** @param {string} line @returns {boolean} Whether there was room for it. */
function addLine(line) {
  if (!current || current.drawing.length >= MAX_DRAWING) return false;
  current.drawing += `#D ${line}\0`;
  return true;
}

/**
 * If the cells are joined, each line starts with the last cell of the one before.
 * @template T
 * @param {string} head @param {Iterable<T>} cells @param {(cell: T) => string} write
 * @param {boolean} joined
 */
function addLines(head, cells, write, joined) {
  /** @type {string[]} */
  let words = [];
  for (const cell of cells) {
    const word = write(cell);
    if (!word) continue;
    if (words.length === CELLS_IN_A_LINE) {
      if (!addLine(`${head} ${words.join(" ")}`)) return;
      words = joined ? words.slice(-1) : [];
    }
    words.push(word);
  }
  if (words.length) addLine(`${head} ${words.join(" ")}`);
}

/** The nearest cell, or "" if there is none. @param {Cell | readonly number[]} cell @returns {string} */
function writeCell(cell) {
  const [x, y] = "x" in cell ? [cell.x, cell.y] : cell;
  const whole = [Math.round(asNumber(x)), Math.round(asNumber(y))];
  return whole.every((number) => number === (number | 0)) ? whole.join(" ") : "";
}

/** @param {number} value @returns {string} */
function writeValue(value) {
  const number = asNumber(value);
  return Number.isFinite(number) ? String(number) : "";
}

/** @param {unknown} value @returns {number} */
function asNumber(value) {
  if (["number", "bigint", "boolean"].includes(typeof value)) return Number(value);
  throw new TypeError(`${String(value).slice(0, 32)} is not a number`);
}

/** @param {unknown} text @returns {string} */
function writeText(text) {
  const letters = Array.from(String(text).slice(0, 64)).slice(0, 32);
  const safe = letters.map((letter) => (letter < " " || letter === "\x7f" ? " " : letter)).join("");
  return /[^ ]/.test(safe) ? safe.replaceAll(";", ",") : "";
}

/** One word. The arena's log explains one that is not a colour. @param {string} colour @returns {string} */
function writeColour(colour) {
  return writeText(colour).replace(/\s/g, "") || "?";
}

// ---- Snake, Wumpus and MasterMind ----

/** @typedef {"N" | "E" | "S" | "W"} Way */
/** @typedef {{rank: number, score: number}} End */

/** What an agent does in one turn of Snake or Wumpus. */
const Direction = Object.freeze({ NORTH: "N", EAST: "E", SOUTH: "S", WEST: "W" });
/** @type {readonly Way[]} */
const DIRECTIONS = Object.freeze(["N", "E", "S", "W"]);
const STEPS = { N: [0, -1], E: [1, 0], S: [0, 1], W: [-1, 0] }; // with y downwards
const CODE_COLOURS = "BALVMP";

/** What you know in one turn of Snake. Cells count from 0 at the top left. */
class SnakePercept {
  id = 0;
  width = 0;
  height = 0;
  targetLength = 0;
  agents = 0;
  turns = 0;
  /** It is null if no cell is free. @type {Cell | null} */
  vitamin = null;
  /** By ID, each from the head to the tail. @type {Map<number, Cell[]>} */
  snakes = new Map();
  /** The direction that failed, or "?". @type {string | null} */
  failed = null;
  /** In the last message only. @type {End | null} */
  end = null;

  /** Your cells, from the head to the tail. There are none once you are out. @returns {Cell[]} */
  get body() {
    return this.snakes.get(this.id) ?? [];
  }

  /** Whether a cell is in the grid, and no snake is on it. @param {Cell} cell @returns {boolean} */
  isFree({ x, y }) {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return false;
    return ![...this.snakes.values()].some((snake) => snake.some((it) => it.x === x && it.y === y));
  }

  /**
   * The next cell in a direction. North subtracts 1 from y.
   * @param {Cell} cell @param {Way} direction @returns {Cell}
   */
  step({ x, y }, direction) {
    return { x: x + STEPS[direction][0], y: y + STEPS[direction][1] };
  }
}

/** What you know in one turn of Wumpus. The entrance is at 1, 1. */
class WumpusPercept {
  id = 0;
  agents = 0;
  turns = 0;
  /** @type {Cell} */
  room = { x: 1, y: 1 };
  /** The Wumpus is in one of the four rooms beside this one. */
  stench = false;
  /** So is a pit. */
  breeze = false;
  /** The treasure is here. */
  glitter = false;
  /** The direction that failed, or "?". @type {string | null} */
  failed = null;
  /** P for a pit, or W for the Wumpus. @type {string | null} */
  killedBy = null;
  /** In the last message only. @type {End | null} */
  end = null;

  /**
   * The next room in a direction. North adds 1 to y.
   * @param {Cell} room @param {Way} direction @returns {Cell}
   */
  step({ x, y }, direction) {
    return { x: x + STEPS[direction][0], y: y - STEPS[direction][1] };
  }
}

/** What you know in one turn of MasterMind. */
class MastermindPercept {
  id = 0;
  /** Of the code. */
  length = 0;
  /** For the whole match. */
  guesses = 0;
  agents = 0;
  /** For your last guess, if it was played. @type {{black: number, white: number} | null} */
  pegs = null;
  /** Set if your last answer was late, or not a guess. @type {string | null} */
  failed = null;
  /** In the last message only. @type {End | null} */
  end = null;
}

/**
 * Plays one match of Snake. `act` also sees the last message; that answer is not sent.
 * @param {(percept: SnakePercept) => Way | Promise<Way>} act
 * @returns {Promise<void>}
 */
function runSnake(act, name = "") {
  return runNative("Snake", SnakePercept, act, name, (p, tag, n) => {
    if (tag === "#I") [p.id, p.width, p.height, p.targetLength, p.agents, p.turns] = n;
    else if (tag === "#v") p.vitamin = { x: n[0], y: n[1] };
    else if (tag === "#s") {
      const length = Math.floor((n.length - 1) / 2);
      p.snakes.set(n[0], Array.from({ length }, (_, i) => ({ x: n[2 * i + 1], y: n[2 * i + 2] })));
    }
  });
}

/**
 * Plays one match of Wumpus. `act` also sees the last message; that answer is not sent.
 * @param {(percept: WumpusPercept) => Way | Promise<Way>} act
 * @returns {Promise<void>}
 */
function runWumpus(act, name = "") {
  return runNative("Wumpus", WumpusPercept, act, name, (p, tag, n, letter) => {
    if (tag === "#I") [p.id, p.agents, p.turns] = n;
    else if (tag === "#a") p.room = { x: n[0], y: n[1] };
    else if (tag === "#s") p.stench = true;
    else if (tag === "#b") p.breeze = true;
    else if (tag === "#g") p.glitter = true;
    else if (tag === "#T") p.killedBy = letter;
  });
}

/**
 * Plays one match of MasterMind. `act` returns a guess in CODE_COLOURS, such as "BLBB". It also sees
 * the last message; that answer is not sent.
 * @param {(percept: MastermindPercept) => string | Promise<string>} act
 * @returns {Promise<void>}
 */
function runMastermind(act, name = "") {
  return runNative("MasterMind", MastermindPercept, act, name, (p, tag, n) => {
    if (tag === "#I") [p.id, p.length, p.guesses, p.agents] = n;
    else if (tag === "#p") p.pegs = { black: n[0], white: n[1] };
  });
}

/**
 * @template {{failed: string | null, end: End | null}} P
 * @param {string} game
 * @param {new () => P} Kind
 * @param {(percept: P) => string | Promise<string>} act
 * @param {string} name
 * @param {(percept: P, tag: string, numbers: number[], letter: string) => void} read
 * @returns {Promise<void>}
 */
function runNative(game, Kind, act, name, read) {
  let start = "";
  return runPlain(async (lines) => {
    if (!start) expect(game, lines);
    start ||= lines.find((line) => line.startsWith("#I")) ?? "";
    const percept = new Kind();
    for (const line of [start, ...lines]) {
      const [tag, body] = [line.slice(0, 2), line.slice(2).trim()];
      const numbers = fields(/^[-\d\s]*/.exec(body)?.[0] ?? "").map(Number);
      if (tag === "#f") percept.failed = body[0];
      else if (tag === "#G") percept.end = { rank: numbers[0], score: numbers[1] };
      else read(percept, tag, numbers, body[0]);
    }
    const action = await act(percept);
    if (percept.end || typeof action === "string") return action;
    const wanted = game === "MasterMind" ? 'a guess, such as "BLBB"' : "a Direction";
    throw new TypeError(`the agent must return ${wanted}, not ${action}`);
  }, name);
}

// ---- Described games ----
//
// Roles, moves, facts and percepts are terms, and a term is its text: "noop" or "(mark 1 2)".
// Times are seconds of the game.

const FOREVER = Infinity;

/**
 * Takes a term apart: "(at 1 (row 2))" gives ["at", "1", "(row 2)"], and "noop" gives ["noop"].
 * @param {string} term
 * @returns {string[]}
 */
function parts(term) {
  return fields(term.startsWith("(") ? term.slice(1, -1) : term);
}

/**
 * In real time, the answer that plays a move this long after your last message.
 * @param {string} move
 * @param {number} seconds
 * @returns {string}
 */
function moveAfter(move, seconds) {
  return `${move} after ${writeTime(seconds)}`;
}

/**
 * In real time, the answer that does nothing until something happens, or for this long.
 * @param {number} seconds
 * @returns {string}
 */
function waitFor(seconds) {
  return `wait ${writeTime(seconds)}`;
}

/** A question got no answer: it was wrong, the settings forbid it, or the match is over. */
class LookAheadError extends Error {
  name = "LookAheadError";
}

/**
 * A step that has been played. Its moves are by role; with hidden information, only your own.
 * @typedef {{number: number, time: number | null, moves: Record<string, string>,
 *   percepts: string[]}} Step
 */

/** What you know when it is your move. */
class Turn {
  role = "";
  /** "random" is chance. @type {string[]} */
  roles = [];
  /** If so, there are no facts. */
  hidden = false;
  /** Since your last turn. @type {Step[]} */
  steps = [];
  /** Of all those steps. @type {string[]} */
  percepts = [];
  /** @type {string[]} */
  facts = [];
  /** In real time it may be empty. @type {string[]} */
  legal = [];
  /** In real time only. @type {number | null} */
  time = null;
  /** In real time, the time that each fact has left. @type {number[]} */
  lifetimes = [];
  /** Your move that was not played, or "?". @type {string | null} */
  refused = null;
  /** Only in the turn that runDescribed returns. @type {{rank: number, score: number} | null} */
  end = null;
  #link;

  /** @param {Link} link @param {string[][]} news @param {Turn} [before] */
  constructor(link, news, before) {
    this.#link = link;
    if (before) [this.role, this.roles, this.hidden] = [before.role, before.roles, before.hidden];
    for (const lines of news) this.#read(lines);
  }

  /**
   * The present state, to look ahead from. With hidden information, each call draws a state that
   * agrees with what you know, and gives null if the arena finds none.
   * @returns {Promise<State | null>}
   */
  async now() {
    const answers = this.#link.answers;
    /** @type {Ask} */
    const ask = (question) => this.#link.ask(question, answers);
    const lines = await ask("now");
    return lines[0][1] === "none" ? null : new State(ask, this.roles, lines);
  }

  /** @param {string[]} lines */
  #read(lines) {
    [this.facts, this.lifetimes, this.legal] = [[], [], []];
    const timed = lines.some((line) => line.startsWith("#C"));
    for (const [tag, a, b] of lines.map(fields)) {
      const step = this.steps[this.steps.length - 1];
      if (tag === "#R") this.role = a;
      else if (tag === "#O") this.roles.push(a);
      else if (tag === "#H") this.hidden = true;
      else if (tag === "#f") this.refused = a;
      else if (tag === "#M") step.moves[a] = b;
      else if (tag === "#C") this.time = readTime(a);
      else if (tag === "#L") this.legal.push(a);
      else if (tag === "#G") this.end = { rank: Number(a), score: Number(b) };
      else if (tag === "#t") {
        const time = timed ? readTime(b) : null;
        this.steps.push({ number: Number(a), time, moves: {}, percepts: [] });
      } else if (tag === "#P") {
        step.percepts.push(a);
        this.percepts.push(a);
      } else if (tag === "#S") {
        this.facts.push(a);
        if (timed) this.lifetimes.push(readTime(b));
      }
    }
  }
}

/** @typedef {(question: string) => Promise<string[][]>} Ask */

/** A state that the game could reach. You can look ahead from it until you answer. */
class State {
  /** @type {string[]} */
  facts = [];
  over = false;
  /** By role. @type {Record<string, string[]>} */
  legal;
  /** By role. @type {Record<string, string[]>} */
  percepts;
  /** By role. Before the end, a role may have none. @type {Record<string, number>} */
  scores = {};
  /** In real time only. @type {number | null} */
  time = null;
  /** In real time, the time that each fact has left. @type {number[]} */
  lifetimes = [];
  #ask;
  #roles;
  #number;

  /** @param {Ask} ask @param {string[]} roles @param {string[][]} lines */
  constructor(ask, roles, lines) {
    this.#ask = ask;
    this.#roles = roles;
    this.#number = lines[0][1];
    this.legal = Object.fromEntries(roles.map((role) => [role, []]));
    this.percepts = Object.fromEntries(roles.map((role) => [role, []]));
    for (const [tag, a, b] of lines) {
      if (tag === "#L") this.legal[a].push(b);
      else if (tag === "#P") this.percepts[a].push(b);
      else if (tag === "#V") this.scores[a] = Number(b);
      else if (tag === "#C") this.time = readTime(a);
      else if (tag === "#D") this.over = true;
      else if (tag === "#S") {
        this.facts.push(a);
        if (this.time !== null) this.lifetimes.push(readTime(b));
      }
    }
  }

  /**
   * The state after these moves, by role. A role that you leave out plays at random.
   *
   * In real time it does nothing instead, and `after` seconds pass before the moves. With no moves
   * and no delay, the game goes on to its next event.
   * @param {Record<string, string>} moves
   * @param {number} [after]
   * @returns {Promise<State>}
   */
  async next(moves = {}, after) {
    const delay = after === undefined ? [] : ["after", writeTime(after)];
    const words = ["next", this.#number, ...Object.entries(moves).flat(), ...delay];
    return new State(this.#ask, this.#roles, await this.#ask(words.join(" ")));
  }

  /**
   * Plays up to this many random games from here: as many as fit into about 20 ms. Returns how
   * many those were, and each role's mean score.
   * @param {number} games
   * @returns {Promise<{games: number, scores: Record<string, number>}>}
   */
  async play(games) {
    const lines = await this.#ask(`play ${this.#number} ${games}`);
    const means = lines.filter(([tag]) => tag === "#V");
    return {
      games: Number(lines.find(([tag]) => tag === "#n")?.[1]),
      scores: Object.fromEntries(means.map(([, role, mean]) => [role, Number(mean)])),
    };
  }
}

/**
 * Plays one match of a described game, and returns its end, which `act` does not see.
 *
 * `act` returns one of turn.legal, or in real time also moveAfter(...) or waitFor(...). On the wall
 * clock, the messages that come while it thinks are joined into its next turn. The server is found
 * as in runPlain.
 * @param {(turn: Turn) => string | Promise<string>} act
 * @param {string} name
 * @returns {Promise<Turn>}
 */
async function runDescribed(act, name = "") {
  const link = new Link(await join(name), false);
  const news = await link.takeMessages();
  if (gameOf(news[0]) !== DESCRIBED) {
    quit(
      "this agent is for a described game, but this match is of another kind, such as HUNT: " +
        "add `--game GAME` to the command, or set `game` in agent.toml",
    );
  }
  let turn = new Turn(link, news);
  while (!turn.end) {
    try {
      link.beginTurn();
      const move = await act(turn);
      if (typeof move !== "string") {
        throw new TypeError(`the agent must return a move, such as turn.legal[0], not ${move}`);
      }
      link.answer(move);
    } catch (error) {
      if (!(error instanceof LookAheadError && link.over)) throw error;
    }
    turn = new Turn(link, await link.takeMessages(), turn);
  }
  link.leave();
  return turn;
}

/** Splits at the spaces that are outside brackets. @param {string} text @returns {string[]} */
function fields(text) {
  const found = [];
  for (let at = 0, start = 0, depth = 0; at <= text.length; at++) {
    const letter = text[at];
    if (letter === "(") depth++;
    else if (letter === ")") depth--;
    else if (at === text.length || (depth === 0 && letter <= " ")) {
      if (at > start) found.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return found;
}

/** @param {string} text @returns {number} */
function readTime(text) {
  return text === "infinity" ? FOREVER : Number(text);
}

/** @param {number} seconds @returns {string} */
function writeTime(seconds) {
  return seconds === FOREVER ? "infinity" : Math.max(seconds, 0).toFixed(6);
}

module.exports = {
  Action, EMPTY, Item, Percept, WALL, run, runPlain, seededRandom,
  FOREVER, LookAheadError, State, Turn, moveAfter, parts, runDescribed, waitFor,
  Clock, clock, draw, timeLeft,
  CODE_COLOURS, DIRECTIONS, Direction, MastermindPercept, SnakePercept, WumpusPercept,
  runMastermind, runSnake, runWumpus
};
