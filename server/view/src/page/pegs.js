// A code, and a board of guesses for each agent.
/* global css, make, tinted */
/* exported drawPegs */

/** The least and the most pixels for a row. */
const PEG_ROW = { least: 22, most: 44 };

/** The pegs, with `empty` in each hole that has none. @param {number} length @param {number[]} colours @param {Kind[]} legend @param {string} empty @returns {HTMLElement[]} */
function codePegs(length, colours, legend, empty) {
  return Array.from({ length }, (_, hole) => {
    const kind = legend[colours[hole]];
    const peg = make("span", kind ? "peg" : "peg empty", kind?.glyph.trim() ?? empty);
    if (kind) peg.style.background = css(kind.colour);
    return peg;
  });
}

/** @param {number} length @param {Guess | null | undefined} guess @returns {HTMLElement} */
function keyPegs(length, guess) {
  const { black, white } = guess ?? { black: 0, white: 0 };
  const kind = (/** @type {number} */ hole) => (hole < black ? "black" : hole < black + white ? "white" : "");
  const tray = make("span", "keys", ...Array.from({ length }, (_, hole) => make("i", `key ${kind(hole)}`)));
  if (guess) Object.assign(tray, { role: "img", title: `${black} black, ${white} white` });
  return tray;
}

/** @param {Pegs} pegs @param {Summary} summary @param {number} width @param {number} height @returns {HTMLElement} */
function drawPegs({ length, rows, code, boards }, { agents, legend }, width, height) {
  const drawBoard = (/** @type {Pegs["boards"][number]} */ { seat, guesses }) => {
    const row = (/** @type {unknown} */ _, /** @type {number} */ index) => {
      const guess = guesses[index];
      const pegs = codePegs(length, guess?.colours ?? [], legend, guess === null ? "–" : "");
      return make("li", guess?.black === length ? "solved" : "", make("small", "", String(index + 1)), ...pegs, keyPegs(length, guess));
    };
    const { name, colour } = agents[seat - 1];
    const title = make("figcaption", "", tinted("bdi", `${seat} ${name}`, colour));
    return make("figure", "", title, make("ol", "", ...Array.from({ length: rows }, row)));
  };
  const meaning = (/** @type {string} */ kind, /** @type {string} */ text) => make("li", "row", make("span", "keys", make("i", `key ${kind}`)), text);
  const node = make(
    "div",
    "pegs",
    make("div", "code", make("span", "faint", "The code"), ...codePegs(length, code ?? [], legend, "?")),
    make("div", "boards", ...boards.map(drawBoard)),
    make("ul", "legend", meaning("black", "black: right colour, right place"), meaning("white", "white: right colour, wrong place")),
  );
  const across = (width / Math.min(boards.length, 6) - 14) / (1.2 * length + 1.4);
  node.style.setProperty("--row", `${Math.floor(Math.max(PEG_ROW.least, Math.min(PEG_ROW.most, across, (height - 90) / (rows + 1.4))))}px`);
  node.style.setProperty("--keys", String(Math.ceil(length / 2)));
  return node;
}
