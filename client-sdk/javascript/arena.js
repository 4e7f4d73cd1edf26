// The hunt-arena kit for Node.js 18 and later. Copy this file next to your agent.
//
//     const { Action, WALL, run } = require("./arena.js");
//     run((percept) => (percept.ahead[0] === WALL ? Action.TURN_RIGHT : Action.FORWARD));
//
// A cell is one character, as in PROTOCOL.txt: EMPTY, WALL, an Item, or an agent's digit.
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
    const words = body.trim().split(/\s+/);
    const [a, b, c, d, e] = words.map(Number);
    const cell = body[0] ?? EMPTY;
    if (tag === "#F") this.ahead = body.split(WALL)[0] + WALL;
    else if (tag === "#L") this.left = cell;
    else if (tag === "#R") this.right = cell;
    else if (tag === "#l") this.aheadLeft = cell;
    else if (tag === "#r") this.aheadRight = cell;
    else if (tag === "#H") this.health = a;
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
  const server = await connect();
  if (process.env.ARENA_PASSWORD) server.write(`#W ${process.env.ARENA_PASSWORD}\0`);
  if (name) server.write(`#N ${name}\0`);
  for await (const lines of messages(server)) {
    if (lines[0]?.startsWith("#X")) quit(`the server refused this agent:${lines[0].slice(2)}`);
    const action = await answer(lines);
    if (lines.some((line) => line.startsWith("#G"))) return;
    if (typeof action !== "string") {
      throw new TypeError(`the agent must return an action, such as Action.WAIT, not ${action}`);
    }
    server.write(`#T ${action}\0#E\0`);
  }
  quit("the connection ended before the match did");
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

/** @param {net.Socket} server @returns {AsyncGenerator<string[]>} */
async function* messages(server) {
  /** @type {string[]} */
  let lines = [];
  let rest = "";
  for await (const chunk of server.setEncoding("latin1")) {
    const whole = (rest + chunk).split("\0");
    rest = whole.pop() ?? "";
    for (const line of whole) {
      if (line.startsWith("#E")) {
        yield lines;
        lines = [];
      } else {
        lines.push(line.split(";")[0]);
      }
    }
  }
}

/** @param {string} reason @returns {never} */
function quit(reason) {
  console.error(reason);
  process.exit(1);
}

module.exports = { Action, EMPTY, Item, Percept, WALL, run, runPlain, seededRandom };
