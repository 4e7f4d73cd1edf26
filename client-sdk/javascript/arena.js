// The hunt-arena kit for Node.js 18 and later. Copy this file next to your agent.
//
//     const { Action, WALL, run } = require("./arena.js");
//     run((percept) => (percept.ahead[0] === WALL ? Action.TURN_RIGHT : Action.FORWARD));
//
// A cell is one character, as in PROTOCOL.txt: EMPTY, WALL, an Item, or an agent's digit.
//
// For a described game, such as tic-tac-toe, start at runDescribed.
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
    if (!id && namesRoles(lines)) {
      const fix = "start an agent for it with `arena new javascript DIR --game GAME`";
      quit(`this agent is for HUNT, but this match is a described game: ${fix}`);
    }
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
  const server = await join(name);
  for await (const lines of messages(server, "latin1")) {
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

/** @param {string} name @returns {Promise<net.Socket>} */
async function join(name) {
  const server = await connect();
  if (process.env.ARENA_PASSWORD) server.write(`#W ${process.env.ARENA_PASSWORD}\0`);
  if (name) server.write(`#N ${name}\0`);
  return server;
}

/** @param {net.Socket} server @param {BufferEncoding} encoding @returns {AsyncGenerator<string[]>} */
async function* messages(server, encoding) {
  /** @type {string[]} */
  let lines = [];
  let rest = "";
  for await (const chunk of server.setEncoding(encoding)) {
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

/** Only the first message of a described game does. @param {string[]} lines @returns {boolean} */
function namesRoles(lines) {
  return lines.some((line) => line.startsWith("#O"));
}

/** @param {string} reason @returns {never} */
function quit(reason) {
  console.error(reason);
  process.exit(1);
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
  const link = new Link(await join(name));
  const news = await link.takeMessages();
  if (!namesRoles(news[0])) {
    quit(
      "this agent is for a described game, but this match is of another kind, such as HUNT: " +
        "add `--game GAME` to the command, or set `game` in agent.toml",
    );
  }
  let turn = new Turn(link, news);
  while (!turn.end) {
    try {
      link.answer(await act(turn));
    } catch (error) {
      if (!(error instanceof LookAheadError && link.over)) throw error;
    }
    turn = new Turn(link, await link.takeMessages(), turn);
  }
  return turn;
}

/** Keeps the replies to questions apart from the messages that come between them. */
class Link {
  answers = 0;
  over = false;
  #server;
  /** @type {string[][]} */
  #news = [];
  /** Who waits for a reply, in the order of the questions. @type {((lines?: string[]) => void)[]} */
  #askers = [];
  #wake = () => {};

  /** @param {net.Socket} server */
  constructor(server) {
    this.#server = server;
    this.#listen().catch((error) => quit(`the connection ended before the match did: ${error}`));
  }

  /** @returns {Promise<string[][]>} */
  async takeMessages() {
    if (!this.#news.length) await new Promise((resolve) => (this.#wake = () => resolve(null)));
    // Node reads the socket between two rounds of its loop, and not while the agent computes.
    for (let round = 0; round < 2; round++) await new Promise(setImmediate);
    return this.#news.splice(0);
  }

  /** @param {string} question @param {number} answers @returns {Promise<string[][]>} */
  async ask(question, answers) {
    if (answers !== this.answers) {
      throw new LookAheadError("this state is from an earlier turn: start again from turn.now()");
    }
    if (!this.over) this.#server.write(`#Q ${question}\0`);
    /** @type {string[] | undefined} */
    const lines = this.over ? undefined : await new Promise((done) => this.#askers.push(done));
    if (!lines) throw new LookAheadError("the match is over");
    const refusal = /^#A\s+error\s*(.*)/.exec(lines[0]);
    if (refusal) throw new LookAheadError(refusal[1].trim());
    return lines.map(fields);
  }

  /** @param {unknown} answer */
  answer(answer) {
    if (typeof answer !== "string") {
      throw new TypeError(`the agent must return a move, such as turn.legal[0], not ${answer}`);
    }
    this.answers++;
    if (!this.over) this.#server.write(`#T ${answer}\0#E\0`);
  }

  async #listen() {
    for await (const lines of messages(this.#server, "utf8")) {
      if (lines[0]?.startsWith("#X")) quit(`the server refused this agent:${lines[0].slice(2)}`);
      if (lines[0]?.startsWith("#A")) {
        this.#askers.shift()?.(lines);
        continue;
      }
      this.#news.push(lines);
      this.#wake();
      this.over = lines.some((line) => line.startsWith("#G"));
      if (this.over) return this.#askers.splice(0).forEach((asker) => asker());
    }
    quit("the connection ended before the match did");
  }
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
  FOREVER, LookAheadError, State, Turn, moveAfter, parts, runDescribed, waitFor
};
