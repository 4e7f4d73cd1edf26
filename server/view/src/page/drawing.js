// An agent's drawing, on a field or on a grid. The unit is one cell.
/* global HOTTEST, cellAt, css, fitCanvas, indexOf, make */
/* exported blankGrid, describeCell, heatColour, layOnGrid, paintDrawing, paintLabels */

/** From the coldest to the hottest. Each is lighter than the last, for those who see no colour. @type {Rgb[]} */
const SHADES = [[50, 25, 115], [130, 35, 125], [205, 60, 85], [245, 125, 30], [250, 205, 60]];

/** @typedef {{left: number, top: number, size: number}} View A board's corner and a cell's size, in pixels. */

/** @param {number} level @param {number} alpha @returns {string} */
function heatColour(level, alpha) {
  const along = ((level - 1) / (HOTTEST - 1)) * (SHADES.length - 1);
  const [from, to] = [SHADES[Math.floor(along)], SHADES[Math.ceil(along)]];
  return css(/** @type {Rgb} */ (from.map((part, index) => Math.round(part + (to[index] - part) * (along % 1)))), alpha);
}

/**
 * A mark is a dot on the floor, and an outline on a wall or round a piece.
 * @param {CanvasRenderingContext2D} pen @param {Drawing} drawing @param {Rgb[]} colours
 * @param {(x: number, y: number) => boolean} isWall @param {(x: number, y: number) => boolean} isTaken
 */
function paintDrawing(pen, { heat, marks, paths }, colours, isWall, isTaken) {
  const shades = Array.from({ length: HOTTEST }, (_, index) => heatColour(index + 1, 0.72));
  for (const [index, level] of heat) {
    const [x, y] = cellAt(index);
    const inset = isWall(x, y) ? 0.28 : 0;
    pen.fillStyle = shades[level - 1];
    pen.fillRect(x + inset, y + inset, 1 - 2 * inset, 1 - 2 * inset);
  }
  const inks = colours.map((colour) => css(colour, 0.85));
  pen.lineWidth = 0.07;
  for (const [index, colour] of marks) {
    const [x, y] = cellAt(index);
    pen.fillStyle = pen.strokeStyle = inks[colour];
    if (isWall(x, y)) pen.strokeRect(x + 0.2, y + 0.2, 0.6, 0.6);
    else if (isTaken(x, y)) pen.strokeRect(x + 0.05, y + 0.05, 0.88, 0.88);
    else pen.fillRect(x + 0.34, y + 0.34, 0.3, 0.3);
  }
  Object.assign(pen, { lineJoin: "round", lineCap: "round" });
  const width = Math.min(0.1, (4 * devicePixelRatio) / pen.getTransform().a);
  for (const { colour, cells } of paths) {
    pen.beginPath();
    for (const [x, y] of cells) pen.lineTo(x + 0.5, y + 0.5);
    Object.assign(pen, { strokeStyle: "#000a", lineWidth: 1.8 * width }).stroke();
    Object.assign(pen, { strokeStyle: inks[colour], lineWidth: width }).stroke();
    const [x, y] = cells[cells.length - 1];
    pen.beginPath();
    pen.arc(x + 0.5, y + 0.5, 1.5 * width, 0, 2 * Math.PI);
    pen.fillStyle = css(colours[colour]);
    pen.fill();
  }
  pen.lineCap = "butt";
}

/**
 * A label moves up if it would cover something, and is cut short before the next label.
 * @param {CanvasRenderingContext2D} pen @param {Drawing} drawing @param {View} view
 * @param {(x: number, y: number) => boolean} isTaken
 */
function paintLabels(pen, { labels }, { left, top, size }, isTaken) {
  const height = Math.max(10 * devicePixelRatio, Math.min(0.34 * size, 14 * devicePixelRatio));
  pen.save();
  pen.resetTransform();
  Object.assign(pen, { font: `600 ${height}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { fillStyle: "#fff", strokeStyle: "#000d", lineWidth: height / 4, lineJoin: "round" });
  for (const [index, text] of labels) {
    const [x, y] = cellAt(index);
    const across = left + (x + 0.5) * size;
    if (across < 0 || top + (y + 1) * size < 0 || across > pen.canvas.width || top + y * size > pen.canvas.height) continue;
    const full = pen.measureText(text).width;
    let cells = 1;
    while (cells * size < full && !labels.has(index + cells) && !labels.has(index - cells)) cells++;
    const letters = [...text];
    const fitting = Math.floor((letters.length * 1.3 * cells * size) / full);
    const shown = fitting >= letters.length ? text : `${letters.slice(0, Math.max(0, fitting - 1)).join("")}…`;
    const room = Math.min(full, cells * size - 2);
    const reach = Math.round(room / size / 2 - 0.1);
    const covers = Array.from({ length: 2 * reach + 1 }, (_, step) => isTaken(x - reach + step, y)).includes(true);
    const down = top + (y + (covers ? 0 : 0.5)) * size - (covers ? height / 4 : 0);
    const spot = /** @type {const} */ ([Math.max(room / 2, Math.min(across, pen.canvas.width - room / 2)), Math.max(down, height / 2)]);
    pen.strokeText(shown, ...spot, room);
    pen.fillText(shown, ...spot, room);
  }
  pen.restore();
}

/** The whole label of a cell, and about what its heat is. @param {Drawing | undefined} drawing @param {number} x @param {number} y @returns {string} */
function describeCell(drawing, x, y) {
  const level = drawing?.heat.get(indexOf(x, y));
  const [low, high] = drawing?.heatRange ?? [0, 0];
  const share = ((level ?? 1) - 1) / (HOTTEST - 1);
  const heat = level && `heat about ${Number((low * (1 - share) + high * share).toPrecision(2))}`;
  return [drawing?.labels.get(indexOf(x, y)), heat].filter(Boolean).join("\n");
}

/** A board for a drawing in a game that shows none. @param {Drawing} drawing @returns {Grid} */
function blankGrid({ size }) {
  const [columns, rows] = size.map((length) => Array.from({ length }, (_, index) => String(index)));
  return { kind: "grid", title: "its drawing", columns, rows, block: null, holes: [], squares: [], pieces: [] };
}

/**
 * The shades, marks and paths go between the squares and their pieces, and the labels on top.
 * @param {HTMLElement} table It is on the page already. @param {Grid} grid @param {Drawing} drawing @param {Rgb[]} colours
 */
function layOnGrid(table, { columns, rows, squares }, drawing, colours) {
  const cells = table.querySelectorAll("td");
  if (cells.length === 0) return;
  cells.forEach((cell, index) => {
    const text = describeCell(drawing, index % columns.length, Math.floor(index / columns.length));
    cell.title = [cell.title, text].filter(Boolean).join("\n");
  });
  const [first, last] = [cells[0], cells[cells.length - 1]].map((cell) => cell.getBoundingClientRect());
  const [under, over] = ["under", "over"].map((className) => {
    const canvas = /** @type {HTMLCanvasElement} */ (cells[0].appendChild(make("canvas", className)));
    Object.assign(canvas.style, { width: `${last.right - first.left}px`, height: `${last.bottom - first.top}px` });
    return fitCanvas(canvas);
  });
  const taken = new Set(squares.filter(({ piece }) => piece !== null).map(({ x, y }) => indexOf(x, y)));
  /** @type {(x: number, y: number) => boolean} */
  const isTaken = (x, y) => taken.has(indexOf(x, y));
  const size = under.canvas.width / columns.length;
  under.scale(size, under.canvas.height / rows.length);
  paintDrawing(under, drawing, colours, () => false, isTaken);
  paintLabels(over, drawing, { left: 0, top: 0, size }, isTaken);
}
