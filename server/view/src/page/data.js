// Unpacking the match. data.rs, panels.rs and records.rs say what each field means.
/* exported readSummary, readMoment */

/**
 * @typedef {[number, number, number]} Rgb
 * @typedef {{name: string, glyph: string, colour: Rgb}} Kind
 * @typedef {{name: string, colour: Rgb, role: string | null}} Agent
 * @typedef {{position: number, actor: number | null, verb: string, target: number | null, major: boolean,
 *   seenBy: number}} News
 * @typedef {{game: string, maze: string | null, seed: string | null, last: number, width: number,
 *   height: number, walls: string, legend: Kind[], statistics: string[], agents: Agent[], news: News[],
 *   warning: string | null, has_lines: boolean}} Summary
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
 * @typedef {Grid | Hand | Table | Prose} Panel
 * @typedef {{tally: Tally, out?: string, gauges: Gauge[], badges: string[], sight: Sight,
 *   panels?: Panel[], hides_scores?: boolean, lines: string}} SeatState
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

/** @param {number} position @returns {Promise<Moment>} */
async function readMoment(position) {
  const { node, first } = CHUNKS.findLast((chunk) => chunk.first <= position) ?? CHUNKS[0];
  const moments = unpacked.get(first) ?? unpack(node).then(fillInThings);
  unpacked.delete(first);
  unpacked.set(first, moments);
  if (unpacked.size > KEPT_CHUNKS) unpacked.delete([...unpacked.keys()][0]);
  return nameMomentFields((await moments)[position - first]);
}
