// Grids, cards, tables and text. Strings are only ever added as text nodes.
/* global blankGrid, byId, css, drawPegs, layOnGrid, make, tinted */
/* exported showPanels */

/** The least and the most pixels for a square, and the room that is kept under the grids. */
const SQUARE = { least: 18, most: 96 };
const ROOM_UNDER_GRIDS = 130;
/** About how much a grid needs for its title and its names, and between it and the next. */
const GRID_EDGE = { across: 56, down: 58 };
/** These glyphs stand for a role and no more, so they are drawn as they are, with no disc. */
const SHAPES = "●○▲□◆▽■◇";
const FIGURES = "♔♕♖♗♘♙♚♛♜♝♞♟";
/** @type {Rgb} */
const NO_OWNER = [228, 232, 241];

/** @param {Piece} piece @param {Agent[]} agents @returns {Rgb} */
function colourOf({ owner }, agents) {
  return owner ? agents[owner - 1].colour : NO_OWNER;
}

/** @param {Piece} piece @param {Agent[]} agents @returns {HTMLElement} */
function drawPiece(piece, agents) {
  const isShape = piece.owner !== null && SHAPES.includes(piece.glyph);
  const node = make("bdi", isShape ? "piece shape" : piece.owner ? "piece owned" : "piece", piece.glyph);
  node.classList.toggle("figure", FIGURES.includes(piece.glyph));
  node.style.setProperty("--colour", css(colourOf(piece, agents)));
  node.style.setProperty("--letters", String([...piece.glyph].length));
  return node;
}

/** @param {Grid} grid @param {Agent[]} agents @returns {HTMLElement} */
function drawGrid({ columns, rows, block, holes, squares, pieces }, agents) {
  /** @type {(name: string, scope: string) => HTMLElement} */
  const head = (name, scope) => Object.assign(make("th", "", make("div", "", name)), { scope, title: name });
  const cells = rows.map((_, y) =>
    columns.map((_, x) => {
      const cell = make("td", (x + y) % 2 ? "" : "dark");
      cell.classList.toggle("after-block", block !== null && x > 0 && x % block[0] === 0);
      cell.classList.toggle("under-block", block !== null && y > 0 && y % block[1] === 0);
      return cell;
    }),
  );
  for (const [x, y] of holes) cells[y][x].className = "hole";
  for (const { x, y, piece, isMarked } of squares) {
    cells[y][x].classList.toggle("changed", isMarked);
    if (piece === null) continue;
    const { fill } = pieces[piece];
    if (fill) cells[y][x].style.background = css(fill);
    else cells[y][x].append(drawPiece(pieces[piece], agents));
    cells[y][x].title = pieces[piece].name;
  }
  const body = rows.map((name, y) => make("tr", "", head(name, "row"), ...cells[y]));
  return make("table", "grid", ...body, make("tr", "", make("th", ""), ...columns.map((name) => head(name, "col"))));
}

/** @param {Table} table @returns {HTMLElement} */
function drawTable({ rows, left_out }) {
  const items = rows.map(({ cells, left, isNew }) => {
    const lifetime = left === null ? [] : [make("span", "lifetime", `${left.toFixed(2)} s left`)];
    return make("li", isNew ? "new" : "", ...cells.map((text) => make("bdi", "", text)), ...lifetime);
  });
  if (left_out > 0) items.push(make("li", "faint", `and ${left_out} more`));
  return make("ul", "table", ...(items.length > 0 ? items : [make("li", "faint", "None")]));
}

/** @param {Exclude<Panel, Pegs>} panel @param {Agent[]} agents @returns {HTMLElement} */
function drawContent(panel, agents) {
  switch (panel.kind) {
    case "grid":
      return drawGrid(panel, agents);
    case "cards": {
      const cards = panel.cards.map(({ face, isRed }) => make("li", face === null ? "down" : isRed ? "red" : "", face ?? ""));
      return make("ul", "hand", ...cards);
    }
    case "table":
      return drawTable(panel);
    case "text":
      return make("div", "prose", ...panel.paragraphs.map((text) => make("p", "", text)));
  }
}

/** The largest square with which the grids fit, in rows of any length. @param {Grid[]} grids @param {number} width @param {number} height @returns {number} */
function squareSize(grids, width, height) {
  const columns = Math.max(...grids.map((grid) => grid.columns.length));
  const rows = Math.max(...grids.map((grid) => grid.rows.length));
  const sizes = grids.map((_, index) => {
    const across = width / (index + 1) - GRID_EDGE.across;
    const down = (height - ROOM_UNDER_GRIDS) / Math.ceil(grids.length / (index + 1)) - GRID_EDGE.down;
    return Math.min(across / columns, down / rows, SQUARE.most);
  });
  return Math.floor(Math.max(SQUARE.least, ...sizes));
}

/** What each glyph stands for, unless it is its own name or a filling. @param {Grid[]} grids @param {Agent[]} agents @returns {HTMLElement} */
function drawLegend(grids, agents) {
  const pieces = grids.flatMap((grid) => grid.pieces).filter(({ glyph, name, fill }) => glyph !== name && !fill);
  const once = new Map(pieces.map((piece) => [`${piece.glyph} ${piece.name}`, piece]));
  const entry = (/** @type {Piece} */ piece) => make("li", "", tinted("b", piece.glyph, colourOf(piece, agents)), piece.name);
  return make("ul", "legend", ...[...once.values()].map(entry));
}

/** The drawing goes on the first grid, or on a blank one. @param {Panel[]} all @param {Summary} summary @param {Drawing | undefined} drawing */
function showPanels(all, summary, drawing) {
  const { agents, colours } = summary;
  const box = byId("panels");
  const panels = all.filter((panel) => panel.kind !== "pegs");
  const hasCells = drawing && drawing.marks.size + drawing.heat.size + drawing.labels.size + drawing.paths.length > 0;
  if (hasCells && !panels.some(({ kind }) => kind === "grid")) panels.unshift(blankGrid(drawing));
  box.hidden = all.length + panels.length === 0;
  if (box.hidden) return;
  const grids = panels.filter((panel) => panel.kind === "grid");
  const pegs = all.filter((panel) => panel.kind === "pegs");
  const height = getComputedStyle(box).flexGrow === "0" ? 0.8 * innerHeight : box.clientHeight;
  const forPegs = pegs.length === 0 ? 0 : grids.length === 0 ? height : 0.62 * height;
  box.style.setProperty("--square", `${squareSize(grids, box.clientWidth, forPegs ? height - forPegs + ROOM_UNDER_GRIDS - 16 : height)}px`);
  /** @type {(kinds: string[]) => HTMLElement[]} */
  const figures = (kinds) =>
    panels
      .filter(({ kind }) => kinds.includes(kind))
      .map((panel) => make("figure", "", make("figcaption", "", panel.title), drawContent(panel, agents)));
  box.replaceChildren(
    ...pegs.map((panel) => drawPegs(panel, summary, box.clientWidth, forPegs)),
    make("div", "pictures", ...figures(["grid"])),
    drawLegend(grids, agents),
    make("div", "pictures", ...figures(["cards"])),
    ...figures(["table", "text"]),
  );
  const first = box.querySelector("table");
  if (drawing && first) layOnGrid(first, grids[0], drawing, colours);
}
