// Unpacking the match. data.rs, beliefs.rs, panels.rs and records.rs say what each field means.
/* exported HOTTEST, cellAt, indexOf, readDrawing, readSummary, readMoment */

/**
 * @typedef {[number, number, number]} Rgb
 * @typedef {{name: string, glyph: string, colour: Rgb}} Kind
 * @typedef {{name: string, colour: Rgb, role: string | null}} Agent
 * @typedef {{position: number, actor: number | null, verb: string, target: number | null, major: boolean,
 *   seenBy: number}} News
 * @typedef {{game: string, maze: string | null, seed: string | null, last: number, width: number,
 *   height: number, walls: string, legend: Kind[], statistics: string[], agents: Agent[], news: News[],
 *   warning: string | null, has_lines: boolean, axes: {origin: {x: number, y: number}, is_y_up: boolean} | null,
 *   shows_visits: boolean, reports: Beliefs[], colours: Rgb[]}} Summary
 * @typedef {{draws: boolean, ends: number | null, times: (number | null)[], limits: (number | null)[],
 *   numbers: [string, (number | null)[]][]}} Beliefs
 * @typedef {{size: number[], dropped: number, heatRange: number[] | null, marks: Map<number, number>,
 *   heat: Map<number, number>, labels: Map<number, string>, paths: {colour: number, cells: number[][]}[]}} Drawing
 * @typedef {{x: number, y: number, kind: number, seenBy: number}} Thing
 * @typedef {{id: number, x: number, y: number, heading: number}} Token
 * @typedef {{id: number, x: number, y: number, heading: number, length: number, hit: number}} Beam
 * @typedef {{rank: number, score: number, statistics: number[]}} Tally
 * @typedef {{name: string, value: number, full: number | null}} Gauge
 * @typedef {{cells: number[], wholeBoard: boolean, allTokens: boolean}} Sight
 * @typedef {{x: number, y: number, piece: number | null, isMarked: boolean}} Square
 * @typedef {{glyph: string, name: string, owner: number | null, fill: Rgb | null}} Piece
 * @typedef {{kind: "grid", title: string, columns: string[], rows: string[], block: [number, number] | null,
 *   holes: [number, number][], squares: Square[], pieces: Piece[]}} Grid
 * @typedef {{kind: "cards", title: string, cards: {face: string | null, isRed: boolean}[]}} Hand
 * @typedef {{cells: string[], left: number | null, isNew: boolean}} Row
 * @typedef {{kind: "table", title: string, rows: Row[], left_out: number}} Table
 * @typedef {{kind: "text", title: string, paragraphs: string[]}} Prose
 * @typedef {{colours: number[], black: number, white: number}} Guess
 * @typedef {{kind: "pegs", title: string, length: number, rows: number, code: number[] | null,
 *   boards: {seat: number, guesses: (Guess | null)[]}[]}} Pegs
 * @typedef {Grid | Pegs | Hand | Table | Prose} Panel
 * @typedef {{tally: Tally, out?: string, gauges: Gauge[], badges: string[], sight: Sight,
 *   items: {kind: number, count: number}[], panels?: Panel[], hides_scores?: boolean, lines: string}} SeatState
 * @typedef {{turn: number, things: Thing[], tokens: Token[], beams: Beam[],
 *   bursts: {x: number, y: number}[], panels: Panel[], time?: number, seats: SeatState[]}} Moment
 */

/** Makes a function that turns an array into an object. @param {string[]} fields @returns {(values: any[]) => any} */
function record(...fields) {
  return (values) => Object.fromEntries(fields.map((field, index) => [field, values[index]]));
}

// The fields are in the same order as in records.rs.
const RECORDS = {
  agent: record("name", "colour", "role"),
  news: record("position", "actor", "verb", "target", "major", "seenBy"),
  thing: record("x", "y", "kind", "seenBy"),
  token: record("id", "x", "y", "heading"),
  beam: record("id", "x", "y", "heading", "length", "hit"),
  burst: record("x", "y"),
  tally: record("rank", "score", "statistics"),
  gauge: record("name", "value", "full"),
  carried: record("kind", "count"),
  square: record("x", "y", "piece", "isMarked"),
  piece: record("glyph", "name", "owner", "fill"),
  row: record("cells", "left", "isNew"),
  card: record("face", "isRed"),
  sight: record("cells", "wholeBoard", "allTokens"),
};

const CHUNKS = Array.from(document.querySelectorAll("script.chunk"), (node) => ({
  node,
  first: Number(node.getAttribute("data-first")),
}));
const KEPT_CHUNKS = 6;
const HOTTEST = 16;
const STRIDE = 4096;
/** @type {Map<number, Promise<any[]>>} */
const unpacked = new Map();

/** @param {Element | null} node @returns {Promise<any>} */
function unpack(node) {
  const bytes = Uint8Array.from(atob(node?.textContent ?? ""), (char) => char.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

/** @returns {Promise<Summary>} */
async function readSummary() {
  const summary = await unpack(document.getElementById("summary"));
  return { ...summary, agents: summary.agents.map(RECORDS.agent), news: summary.news.map(RECORDS.news) };
}

/** @param {any[]} moments @returns {any[]} */
function fillInThings(moments) {
  moments.forEach((moment, index) => (moment.things ??= moments[index - 1].things));
  return moments;
}

/** @param {any} panel @returns {Panel} */
function namePanelFields(panel) {
  switch (panel.kind) {
    case "grid":
      return { ...panel, squares: panel.squares.map(RECORDS.square), pieces: panel.pieces.map(RECORDS.piece) };
    case "cards":
      return { ...panel, cards: panel.cards.map(RECORDS.card) };
    case "table":
      return { ...panel, rows: panel.rows.map(RECORDS.row) };
    default:
      return panel;
  }
}

/** @param {any} seat @returns {SeatState} */
function nameSeatFields(seat) {
  return {
    ...seat,
    tally: RECORDS.tally(seat.tally),
    gauges: seat.gauges.map(RECORDS.gauge),
    items: (seat.items ?? []).map(RECORDS.carried),
    sight: RECORDS.sight(seat.sight),
    panels: seat.panels?.map(namePanelFields),
  };
}

/** @param {any} moment @returns {Moment} */
function nameMomentFields(moment) {
  return {
    turn: moment.turn,
    things: moment.things.map(RECORDS.thing),
    tokens: moment.tokens.map(RECORDS.token),
    beams: moment.beams.map(RECORDS.beam),
    bursts: moment.bursts.map(RECORDS.burst),
    panels: (moment.panels ?? []).map(namePanelFields),
    time: moment.time,
    seats: moment.seats.map(nameSeatFields),
  };
}

/** The moments of a chunk, and where a position is among them. @param {number} position @returns {Promise<[any[], number]>} */
async function readChunk(position) {
  const { node, first } = CHUNKS.findLast((chunk) => chunk.first <= position) ?? CHUNKS[0];
  const moments = unpacked.get(first) ?? unpack(node).then(fillInThings);
  unpacked.delete(first);
  unpacked.set(first, moments);
  if (unpacked.size > KEPT_CHUNKS) unpacked.delete([...unpacked.keys()][0]);
  return [await moments, position - first];
}

/** @param {number} position @returns {Promise<Moment>} */
async function readMoment(position) {
  const [moments, index] = await readChunk(position);
  return nameMomentFields(moments[index]);
}

/** @param {number} index @returns {number[]} */
function cellAt(index) {
  return [index % STRIDE, Math.floor(index / STRIDE)];
}

/** @param {number} x @param {number} y @returns {number} */
function indexOf(x, y) {
  return y * STRIDE + x;
}

/** @param {Map<number, any>} cells @param {[number[], any[]]} changes */
function applyChanges(cells, [steps, values]) {
  let index = 0;
  steps.forEach((step, count) => {
    index += step;
    if (values[count] === null) cells.delete(index);
    else cells.set(index, values[count]);
  });
}

/** Adds up an agent's changes since the start of the chunk. @param {number} position @param {number} id @returns {Promise<Drawing | undefined>} */
async function readDrawing(position, id) {
  const [moments, index] = await readChunk(position);
  const latest = moments[index].seats[id - 1]?.drawing;
  if (!latest) return undefined;
  const layers = { marks: new Map(), heat: new Map(), labels: new Map() };
  /** @type {[number, number[]][]} */
  let lines = [];
  for (const { seats } of moments.slice(0, index + 1)) {
    const { drawing } = seats[id - 1];
    if (!drawing) continue;
    for (const [name, cells] of Object.entries(layers)) applyChanges(cells, drawing[name]);
    lines = drawing.paths ?? lines;
  }
  const paths = lines.map(([colour, steps]) => {
    let cell = 0;
    return { colour, cells: steps.map((step) => cellAt((cell += step))) };
  });
  return { size: latest.size, dropped: latest.dropped, heatRange: latest.heat_range, ...layers, paths };
}
