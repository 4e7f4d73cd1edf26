// The text beside the board. Strings are only ever added as text nodes.
/* global SEEN_BY_ALL, answeredPosition, css, fitCanvas, lettersOf, milliseconds */
/* exported byId, make, tinted, showFacts, showMarks, showAgents, showFeed, showLines */

const FEED_LENGTH = 60;
const LINE_KINDS = new Map([
  ["<", ["Received", "received"]],
  ["|", ["Printed", "printed"]],
  [">", ["Sent", "sent"]],
  ["!", ["The arena says", "remark"]],
]);

/** @param {string} id @returns {HTMLInputElement} */
function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** @param {string} tag @param {string} className @param {(Node | string)[]} children @returns {HTMLElement} */
function make(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** @param {string} tag @param {string} text @param {Rgb} colour @returns {HTMLElement} */
function tinted(tag, text, colour) {
  const node = make(tag, "", text);
  node.style.color = css(colour);
  return node;
}

/** @param {Summary} summary */
function showFacts({ game, maze, seed, last, width, legend, agents, warning, has_lines, reports, shows_visits }) {
  byId("game").textContent = game;
  byId("about").textContent = [maze, seed && `seed ${seed}`].filter(Boolean).join(" · ");
  byId("warning").textContent = warning;
  byId("last").textContent = `of ${last}`;
  byId("seek").max = byId("turn").max = String(last);
  byId("inspector").hidden = !has_lines;
  byId("frame").hidden = byId("legend").hidden = width === 0;
  byId("drawing-choice").hidden = !reports.some(({ draws }) => draws);
  // Each move of a game with roles takes a moment to read.
  if (agents[0].role !== null) byId("speed").value = "2";
  for (const { name, glyph, colour } of legend) {
    byId("legend").append(make("li", "", tinted("b", lettersOf(glyph), colour), name));
  }
  if (shows_visits) byId("legend").append(make("li", "", make("b", "", "•"), "an agent has been here"));
}

/** Marks each major event above the slider. @param {Summary} summary */
function showMarks({ news, agents, last }) {
  const pen = fitCanvas(/** @type {HTMLCanvasElement} */ (document.getElementById("marks")));
  const { width, height } = pen.canvas;
  for (const { position, actor } of news.filter(({ major }) => major)) {
    pen.fillStyle = actor ? css(agents[actor - 1].colour) : "#929cb3";
    pen.fillRect((position / last) * (width - 2), 0, 2 * devicePixelRatio, height);
  }
}

/** @param {Gauge} gauge @returns {HTMLElement} */
function gauge({ name, value, full }) {
  const node = make("span", full === null ? "gauge" : "gauge bar", `${name} ${value}`);
  node.style.setProperty("--share", `${(100 * value) / (full || 1)}%`);
  return node;
}

/**
 * The buttons stay the same nodes, so that they can be clicked while the match plays.
 * @param {Summary} summary @param {number} position @param {Moment} now @param {number} followed @param {boolean} hidesScores
 */
function showAgents(summary, position, now, followed, hidesScores) {
  const { agents, legend, reports, statistics: names } = summary;
  const list = byId("agents");
  now.seats.forEach(({ tally: { rank, score, statistics }, out, gauges, badges, items }, index) => {
    const card = /** @type {HTMLElement} */ (list.children[index] ?? list.appendChild(make("button", "")));
    const { name, colour, role } = agents[index];
    card.className = out ? "agent out" : "agent";
    card.dataset.follow = String(index + 1);
    card.ariaPressed = String(followed === index + 1);
    card.style.order = String(hidesScores ? 0 : rank);
    card.style.setProperty("--colour", css(colour));
    const title = [make("span", "id", String(index + 1)), make("span", "name", name)];
    const counts = statistics.map((value, index) => `${names[index]} ${value}`).join(" · ");
    const record = statistics.some(Boolean) && !hidesScores ? [make("span", "", counts)] : [];
    if (role !== null) record.unshift(make("bdi", "role", role));
    const remarks = out ? [make("span", "badge bad", out)] : badges.map((text) => make("span", "badge", text));
    const time = reports[index]?.times[answeredPosition(summary, position)] ?? null;
    if (reports[index]?.draws) title.push(make("span", "draws", "draws"));
    if (time !== null) title.push(make("span", "took", milliseconds(time)));
    const carried = items.map(({ kind, count }) => tinted("span", `${legend[kind].name} ×${count}`, legend[kind].colour));
    card.replaceChildren(
      make("span", "row", ...title, make("span", "score", hidesScores ? "?" : String(score))),
      make("span", "row gauges", ...gauges.map(gauge)),
      make("span", "row badges", ...record, ...remarks, ...carried),
    );
  });
}

/** @param {Summary} summary @param {number} position @param {number} eyes Whose news to show, or 0 for all. */
function showFeed({ news, agents }, position, eyes) {
  const count = news.findLastIndex((item) => item.position <= position) + 1;
  if (byId("feed").dataset.shown === `${count} ${eyes}`) return;
  byId("feed").dataset.shown = `${count} ${eyes}`;
  /** @type {(id: number | null) => HTMLElement | string} */
  const name = (id) => (id ? tinted("bdi", agents[id - 1].role ?? agents[id - 1].name, agents[id - 1].colour) : "");
  const known = news.slice(0, count).filter(({ seenBy }) => !eyes || seenBy === SEEN_BY_ALL || seenBy === eyes);
  const items = known.slice(-FEED_LENGTH).reverse().map(({ position: when, actor, verb, target, major }) => {
    const words = [name(actor), make("bdi", major ? "" : "faint", `${actor ? " " : ""}${verb} `), name(target)];
    const button = make("button", "", make("span", "when", String(when)), ...words);
    button.dataset.jump = String(when);
    button.title = verb;
    return make("li", "", button);
  });
  byId("feed").replaceChildren(...items);
}

/** @param {Summary} summary @param {Moment} now @param {number} followed */
function showLines({ agents }, now, followed) {
  const panel = byId("lines");
  byId("inspected").textContent = followed ? `Agent ${followed}: ${agents[followed - 1].name}` : "Lines";
  panel.replaceChildren();
  let previous = "";
  for (const line of now.seats[followed - 1]?.lines.split("\n").slice(0, -1) ?? []) {
    const [title, className] = LINE_KINDS.get(line[0]) ?? ["", ""];
    if (line[0] !== previous) panel.append(make("h3", "", title), make("pre", className));
    previous = line[0];
    // The span's background shows where the spaces are, which count in a message.
    panel.lastElementChild?.append(make("span", "", line.slice(1)), "\n");
  }
  if (!previous) {
    const hint = followed ? "This agent received and sent nothing on this turn." : "Choose an agent to see what it received, printed and sent on this turn.";
    panel.append(make("p", "faint", hint));
  }
}
