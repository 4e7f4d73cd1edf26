// What the followed agent reported: the times of its answers, and its numbers.
/* global HOTTEST, byId, css, fitCanvas, heatColour, make */
/* exported answeredPosition, milliseconds, showBeliefs, showPlots */

/**
 * @typedef {{name: string, values: (number | null)[], low: number, high: number, limit: number | null,
 *   range: string, describe: (value: number, position: number) => string}} Plot
 */

/** Nobody answers at the last position, so there the answers before it stay. @param {Summary} summary @param {number} position @returns {number} */
function answeredPosition({ last }, position) {
  return Math.max(0, Math.min(position, last - 1));
}

/** @param {number} value @returns {string} */
function shortNumber(value) {
  if (value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e9)) return value.toExponential(4).replace(/\.?0*e\+?/, "e");
  return String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5)));
}

/** @param {number} time @returns {string} */
function milliseconds(time) {
  return `${time === 0 ? "<0.1" : time < 100 ? time : Math.round(time)} ms`;
}

/** @param {(number | null)[]} values @returns {number[]} */
function extremes(values) {
  const known = values.filter((value) => value !== null);
  return [Math.min, Math.max].map((pick) => known.reduce((best, value) => pick(best, value), known[0] ?? 0));
}

/** The first answer includes a program's start, so it does not set the scale. @param {Beliefs} report @returns {Plot} */
function timePlot({ times, limits }) {
  const first = times.findIndex((time) => time !== null);
  const [, slowest] = extremes(times.slice(first + 1));
  const limit = limits[1] !== null && limits[1] <= 2 * slowest ? limits[1] : null;
  /** @type {Plot["describe"]} */
  const describe = (time, position) => {
    const allowed = limits[position === first ? 0 : 1];
    return milliseconds(time) + (allowed === null ? "" : ` of ${milliseconds(allowed)}`);
  };
  const later = first + 1 < times.length ? `, then at most ${milliseconds(slowest)}` : "";
  const range = `${milliseconds(times[first] ?? 0)} with the start${later}`;
  return { name: "answer time", values: times, low: 0, high: Math.max(slowest, limit ?? 0, 0.1), limit, range, describe };
}

/** @param {Beliefs | undefined} report @returns {Plot[]} */
function plotsOf(report) {
  const numbers = (report?.numbers ?? []).map(([name, values]) => {
    const [low, high] = extremes(values);
    const range = low === high ? `always ${shortNumber(low)}` : `${shortNumber(low)} to ${shortNumber(high)}`;
    return { name, values, low, high, limit: null, range, describe: shortNumber };
  });
  return report?.times.length ? [timePlot(report), ...numbers] : numbers;
}

/** @param {HTMLCanvasElement} canvas @param {Plot} plot @param {number} last @param {Rgb} colour */
function paintPlot(canvas, { values, low, high, limit }, last, colour) {
  const pen = fitCanvas(canvas);
  const edge = 3 * devicePixelRatio;
  // Halves keep the difference of any two numbers finite.
  const share = (/** @type {number} */ value) => (low === high ? 0.5 : Math.min(1, (value / 2 - low / 2) / (high / 2 - low / 2)));
  const y = (/** @type {number} */ value) => canvas.height - edge - share(value) * (canvas.height - 2 * edge);
  const points = values.flatMap((value, position) => (value === null ? [] : [[(position / last) * canvas.width, y(value)]]));
  Object.assign(pen, { strokeStyle: css(colour), fillStyle: css(colour), lineWidth: 1.25 * devicePixelRatio, lineJoin: "round" });
  for (const [across, down] of points) pen.lineTo(across, down);
  pen.stroke();
  if (points.length <= 50) for (const [across, down] of points) pen.fillRect(across - edge / 2, down - edge / 2, edge, edge);
  if (limit === null) return;
  pen.beginPath();
  pen.setLineDash([edge, edge]);
  pen.moveTo(0, y(limit));
  pen.lineTo(canvas.width, y(limit));
  Object.assign(pen, { strokeStyle: "#ff7b7b" }).stroke();
}

/** The plots that are on the page, and for which agent and width they were made. */
const plotted = { key: "", plots: /** @type {Plot[]} */ ([]) };

/** A plot is painted once, and then only its cursor and its value change. @param {Summary} summary @param {number} followed @param {number} position */
function showPlots(summary, followed, position) {
  const box = byId("plots");
  const key = `${followed} ${box.offsetWidth}`;
  if (plotted.key !== key) {
    Object.assign(plotted, { key, plots: plotsOf(summary.reports[followed - 1]) });
    const figure = (/** @type {Plot} */ { name, range }) =>
      make("figure", "", make("figcaption", "", make("bdi", "", name), make("b", "")), make("div", "plot", make("canvas", "")), make("small", "faint", range));
    box.replaceChildren(...plotted.plots.map(figure));
    box.querySelectorAll("canvas").forEach((canvas, index) => {
      paintPlot(canvas, plotted.plots[index], summary.last, summary.agents[followed - 1].colour);
    });
  }
  const answered = answeredPosition(summary, position);
  box.style.setProperty("--cursor", `${(100 * position) / summary.last}%`);
  box.querySelectorAll("b").forEach((node, index) => {
    const value = plotted.plots[index].values[answered] ?? null;
    node.textContent = value === null ? "–" : plotted.plots[index].describe(value, answered);
  });
}

/** @param {number[]} range @returns {HTMLElement} */
function heatScale([low, high]) {
  const bar = make("span", "shades");
  bar.style.background = `linear-gradient(90deg, ${Array.from({ length: HOTTEST }, (_, index) => heatColour(index + 1, 1))})`;
  return make("p", "row", make("span", "faint", "heat"), shortNumber(low), bar, shortNumber(high));
}

/** @param {Summary} summary @param {number} followed @param {number} position @param {Drawing | undefined} drawing */
function showBeliefs(summary, followed, position, drawing) {
  const report = summary.reports[followed - 1];
  const remarks = [];
  if (report && report.ends !== null) {
    remarks.push(make("p", "badge", `Its drawings and numbers met the replay's limit, so there are none from turn ${report.ends}.`));
  }
  if (drawing?.heatRange) remarks.push(heatScale(drawing.heatRange));
  if (drawing?.dropped) remarks.push(make("p", "badge", `Cells off the board: ${drawing.dropped}`));
  if (!followed && summary.reports.some(({ draws }) => draws)) {
    remarks.push(make("p", "faint", "Choose an agent that draws, to see what it believes."));
  }
  byId("remarks").replaceChildren(...remarks);
  byId("beliefs").hidden = remarks.length === 0 && !report?.times.length && !report?.numbers.length;
  showPlots(summary, followed, position);
}
