// Unpacking the match. data.rs says what each field means.
/* exported readSummary, readMoment */

/**
 * @typedef {[number, number, number]} Rgb
 * @typedef {{name: string, glyph: string, colour: Rgb}} Kind
 * @typedef {[number, number, string, number | null, boolean]} News
 * @typedef {{game: string, maze: string | null, seed: string | null, last: number, width: number,
 *   height: number, walls: string, legend: Kind[], agents: [string, Rgb][], news: News[],
 *   warning: string | null, has_lines: boolean}} Summary
 * @typedef {{tally: number[], out?: string, gauges: [string, number, number | null][],
 *   badges: string[], sight: [number[], boolean, boolean], lines: string}} SeatState
 * @typedef {{turn: number, things: number[][], tokens: number[][], beams: number[][],
 *   bursts: number[][], seats: SeatState[]}} Moment
 */

const CHUNKS = Array.from(document.querySelectorAll("script.chunk"), (node) => ({
  node,
  first: Number(node.getAttribute("data-first")),
}));
const KEPT_CHUNKS = 6;
/** @type {Map<number, Promise<Moment[]>>} */
const unpacked = new Map();

/** @param {Element | null} node @returns {Promise<any>} */
function unpack(node) {
  const bytes = Uint8Array.from(atob(node?.textContent ?? ""), (char) => char.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

/** @returns {Promise<Summary>} */
function readSummary() {
  return unpack(document.getElementById("summary"));
}

/** @param {Moment[]} moments @returns {Moment[]} */
function fillInThings(moments) {
  moments.forEach((moment, index) => (moment.things ??= moments[index - 1].things));
  return moments;
}

/** @param {number} position @returns {Promise<Moment>} */
async function readMoment(position) {
  const { node, first } = CHUNKS.findLast((chunk) => chunk.first <= position) ?? CHUNKS[0];
  const moments = unpacked.get(first) ?? unpack(node).then(fillInThings);
  unpacked.delete(first);
  unpacked.set(first, moments);
  if (unpacked.size > KEPT_CHUNKS) unpacked.delete([...unpacked.keys()][0]);
  return (await moments)[position - first];
}
