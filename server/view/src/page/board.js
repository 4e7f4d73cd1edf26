// Drawing the board. The unit is one cell.
/* global describeCell, indexOf, paintDrawing, paintLabels */
/* exported Board, SEEN_BY_ALL, css, fitCanvas, lettersOf */

const STEPS = [[0, -1], [1, 0], [0, 1], [-1, 0]];
const SEEN_BY_ALL = -1;
const NO_HEADING = -1;
/** The pixels for the coordinates, on the left and at the bottom. */
const AXES_EDGE = 24;
/** @type {Sight} */
const SPECTATOR_SIGHT = { cells: [], wholeBoard: true, allTokens: true };

/** @param {Rgb} rgb @param {number} alpha @returns {string} */
function css(rgb, alpha = 1) {
  return `rgb(${rgb.join(" ")} / ${alpha})`;
}

/** What the page writes for a glyph of the legend. @param {string} glyph @returns {string} */
function lettersOf(glyph) {
  return glyph.replace(/^\W/, "");
}

/**
 * Clears a canvas, and gives it one pixel for each of the screen's.
 * @param {HTMLCanvasElement} canvas @returns {CanvasRenderingContext2D}
 */
function fitCanvas(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * @typedef {{now: Moment, before: Moment, progress: number, followed: number,
 *   sightOnly: boolean, drawing: Drawing | undefined}} Scene `progress` runs from 0 at `before` to 1 at `now`.
 */

class Board {
  /** Where the board's corner is and how large a cell is, in the canvas's pixels. */
  #view = { left: 0, top: 0, size: 1 };

  /** @param {HTMLCanvasElement} canvas @param {Summary} summary */
  constructor(canvas, summary) {
    this.canvas = canvas;
    this.summary = summary;
    this.pen = fitCanvas(canvas);
  }

  /** @param {MouseEvent} event @returns {number[]} */
  #cellUnder(event) {
    const { left, top, size } = this.#view;
    return [event.offsetX * devicePixelRatio - left, event.offsetY * devicePixelRatio - top].map((part) => Math.floor(part / size));
  }

  /** The ID of the agent under the pointer, or 0. @param {MouseEvent} event @param {Moment} now @returns {number} */
  agentAt(event, now) {
    const [x, y] = this.#cellUnder(event);
    return now.tokens.find((token) => token.x === x && token.y === y)?.id ?? 0;
  }

  /** @param {MouseEvent} event @param {Drawing | undefined} drawing */
  describe(event, drawing) {
    const [x, y] = this.#cellUnder(event);
    this.canvas.title = describeCell(drawing, x, y);
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { now, followed, sightOnly, drawing } = scene;
    const { cells, wholeBoard, allTokens } = now.seats[followed - 1]?.sight ?? SPECTATOR_SIGHT;
    const lit = new Set(cells);
    /** @type {(x: number, y: number) => boolean} */
    const isLit = (x, y) => lit.has(y * this.summary.width + x);
    /** @type {(x: number, y: number) => boolean} */
    const isKnown = (x, y) => !sightOnly || wholeBoard || isLit(x, y);

    const things = now.things.filter(({ x, y, seenBy }) => isKnown(x, y) && (!sightOnly || seenBy === SEEN_BY_ALL || seenBy === followed));
    const tokens = now.tokens.filter(({ id, x, y }) => !sightOnly || id === followed || allTokens || (isLit(x, y) && !this.summary.shows_visits));
    const taken = new Set([...things, ...tokens].map(({ x, y }) => indexOf(x, y)));
    /** @type {(x: number, y: number) => boolean} */
    const isTaken = (x, y) => taken.has(indexOf(x, y));
    /** @type {(x: number, y: number) => boolean} */
    const isWall = (x, y) => isKnown(x, y) && this.summary.walls[y * this.summary.width + x] === "1";

    this.#aim(scene);
    this.#terrain(isKnown, isLit, followed);
    if (drawing) paintDrawing(this.pen, drawing, this.summary.colours, isWall, isTaken);
    if (this.summary.shows_visits) this.#visits(scene);
    for (const { x, y, kind, seenBy } of things) this.#thing(x, y, this.summary.legend[kind], seenBy !== SEEN_BY_ALL);
    for (const beam of now.beams) if (!sightOnly || beam.id === followed) this.#beam(beam);
    if (!sightOnly) for (const { x, y } of now.bursts) this.#burst(x, y, scene.progress);
    this.#tokens(tokens, scene);
    if (drawing) paintLabels(this.pen, drawing, this.#view, isTaken);
    this.#axes();
  }

  /** Fits the board, or follows an agent across one too large to read. @param {Scene} scene */
  #aim(scene) {
    const { width, height } = this.summary;
    const { canvas } = (this.pen = fitCanvas(this.canvas));
    const token = scene.now.tokens.find(({ id }) => id === scene.followed);
    const edge = this.summary.axes ? AXES_EDGE * devicePixelRatio : 0;
    const fit = Math.min((canvas.width - edge) / width, (canvas.height - edge) / height, 72 * devicePixelRatio);
    const size = Math.max(fit >= 4 ? Math.floor(fit) : fit, token ? 14 * devicePixelRatio : 0);
    const { x, y } = token ? this.#glide(token, scene) : { x: width / 2, y: height / 2 };
    /** @type {(room: number, cells: number, centre: number) => number} */
    const corner = (room, cells, centre) => {
      const spare = room - cells * size;
      return Math.round(spare >= 0 ? spare / 2 : Math.min(0, Math.max(spare, room / 2 - centre * size)));
    };
    this.#view = { left: edge + corner(canvas.width - edge, width, x), top: corner(canvas.height - edge, height, y), size };
    this.pen.setTransform(size, 0, 0, size, this.#view.left, this.#view.top);
  }

  /**
   * @param {(x: number, y: number) => boolean} isKnown
   * @param {(x: number, y: number) => boolean} isLit @param {number} followed
   */
  #terrain(isKnown, isLit, followed) {
    const { pen, canvas, summary } = this;
    const { left, top, size } = this.#view;
    const right = Math.min(summary.width, (canvas.width - left) / size);
    const bottom = Math.min(summary.height, (canvas.height - top) / size);
    const gap = size >= 10 ? 1 / size : 0;
    pen.fillStyle = "#080a10";
    pen.fillRect(0, 0, summary.width, summary.height);
    for (let y = Math.max(0, Math.floor(-top / size)); y < bottom; y++) {
      for (let x = Math.max(0, Math.floor(-left / size)); x < right; x++) {
        if (!isKnown(x, y)) continue;
        if (summary.walls[y * summary.width + x] === "1") {
          pen.fillStyle = "#3b4668";
          pen.fillRect(x, y, 1, 1);
          pen.fillStyle = "#2a3250";
          if (summary.walls[(y + 1) * summary.width + x] === "0") pen.fillRect(x, y + 0.8, 1, 0.2);
        } else {
          pen.fillStyle = isLit(x, y) ? css(summary.agents[followed - 1].colour, 0.24) : "#131824";
          pen.fillRect(x, y, 1 - gap, 1 - gap);
        }
      }
    }
  }

  /** Numbers that would touch are left out. */
  #axes() {
    const { pen, canvas, summary } = this;
    if (!summary.axes) return;
    const { origin, is_y_up } = summary.axes;
    const { left, top, size } = this.#view;
    const edge = AXES_EDGE * devicePixelRatio;
    const [start, bottom] = [Math.max(left, edge), Math.min(top + summary.height * size, canvas.height - edge)];
    const step = [1, 2, 5, 10, 20].find((cells) => cells * size >= 0.8 * edge) ?? 50;
    pen.resetTransform();
    pen.clearRect(0, 0, start, canvas.height);
    pen.clearRect(0, bottom, canvas.width, canvas.height);
    Object.assign(pen, { font: `${edge / 2}px system-ui, sans-serif`, fillStyle: "#929cb3", textAlign: "center", textBaseline: "middle" });
    for (let x = 0; x < summary.width; x++) {
      const across = left + (x + 0.5) * size;
      if ((x - origin.x) % step === 0 && across > start) pen.fillText(String(x - origin.x), across, bottom + edge / 2);
    }
    for (let y = 0; y < summary.height; y++) {
      const [down, number] = [top + (y + 0.5) * size, is_y_up ? origin.y - y : y - origin.y];
      if (number % step === 0 && down < bottom) pen.fillText(String(number), start - edge / 2, down);
    }
  }

  /** Each agent has its own place for a dot in the cells that it has been in. @param {Scene} scene */
  #visits({ now, followed }) {
    const { pen, summary } = this;
    now.seats.forEach(({ sight }, index) => {
      if (followed && followed !== index + 1) return;
      for (const cell of sight.cells) {
        const [x, y] = [cell % summary.width, Math.floor(cell / summary.width)];
        pen.fillStyle = "#ffffff0a";
        if (!followed) pen.fillRect(x, y, 0.98, 0.98);
        pen.beginPath();
        pen.arc(x + 0.1 + 0.13 * (index % 7), y + 0.9 - 0.82 * (Math.floor(index / 7) % 2), 0.05, 0, 2 * Math.PI);
        pen.fillStyle = css(summary.agents[index].colour);
        pen.fill();
      }
    });
  }

  /** @param {number} x @param {number} y @param {Kind} kind @param {boolean} hidden */
  #thing(x, y, { glyph, colour }, hidden) {
    const { pen } = this;
    const letters = lettersOf(glyph);
    pen.beginPath();
    pen.roundRect(x + 0.16, y + 0.16, 0.66, 0.66, hidden ? 0.33 : 0.16);
    // A dark ground keeps it readable on any drawing.
    for (const ground of ["#131824", css(colour, 0.16)]) Object.assign(pen, { fillStyle: ground }).fill();
    pen.setLineDash(hidden ? [0.1, 0.08] : []);
    this.#stroke(css(colour, 0.85), 0.045);
    pen.setLineDash([]);
    this.#label(letters, x + 0.49, y + 0.5, css(colour), letters.length > 1 ? 0.36 : 0.44);
  }

  /** @param {Beam} beam */
  #beam({ id, x, y, heading, length, hit }) {
    const { pen } = this;
    const [dx, dy] = STEPS[heading];
    const reach = hit ? length : length + 0.5;
    // Two agents that fire at each other each keep to their right.
    const [fromX, fromY] = [x + 0.5 - dy * 0.07, y + 0.5 + dx * 0.07];
    const colour = this.summary.agents[id - 1].colour;
    pen.beginPath();
    pen.moveTo(fromX, fromY);
    pen.lineTo(fromX + dx * reach, fromY + dy * reach);
    if (hit) this.#stroke(css(colour, 0.25), 0.26);
    this.#stroke(css(colour, hit ? 1 : 0.5), hit ? 0.08 : 0.04);
  }

  /** @param {number} x @param {number} y @param {number} progress */
  #burst(x, y, progress) {
    const { pen } = this;
    pen.beginPath();
    for (let point = 0; point < 16; point++) {
      const radius = (point % 2 ? 0.24 : 0.62) * (0.5 + progress / 2);
      const angle = (point * Math.PI) / 8;
      pen.lineTo(x + 0.5 + radius * Math.cos(angle), y + 0.5 + radius * Math.sin(angle));
    }
    pen.fillStyle = "#ff5f5f";
    pen.fill();
  }

  /** Where a token is on its way from the cell before. @param {Token} token @param {Scene} scene @returns {Token} */
  #glide(token, { before, progress }) {
    const { id, x, y, heading } = token;
    if (heading === NO_HEADING) return token;
    const old = before.tokens.find((other) => other.id === id && other.heading !== NO_HEADING);
    if (!old || Math.abs(old.x - x) + Math.abs(old.y - y) > 1) return token;
    const turned = ((heading - old.heading + 6) % 4) - 2;
    const rest = 1 - progress;
    return { id, x: x + (old.x - x) * rest, y: y + (old.y - y) * rest, heading: heading - turned * rest };
  }

  /** A body is a token with a heading, and then those with none. @param {Token[]} tokens @param {Scene} scene */
  #tokens(tokens, scene) {
    const heads = tokens.filter(({ heading }) => heading !== NO_HEADING);
    for (const head of heads) {
      const body = tokens.filter(({ id, heading }) => id === head.id && heading === NO_HEADING);
      if (body.length > 0) this.#body([this.#glide(head, scene), ...body]);
    }
    for (const head of heads) {
      this.#head(head, heads.filter(({ x, y }) => x === head.x && y === head.y), scene);
    }
  }

  /** It grows thinner towards the tail. @param {Token[]} parts */
  #body(parts) {
    const { pen } = this;
    const { colour } = this.summary.agents[parts[0].id - 1];
    pen.lineCap = "round";
    for (let index = parts.length - 1; index > 0; index--) {
      const along = index / parts.length;
      pen.beginPath();
      for (const { x, y } of [parts[index], parts[index - 1]]) pen.lineTo(x + 0.5, y + 0.5);
      this.#stroke(css(/** @type {Rgb} */ (colour.map((part) => Math.round(part * (0.88 - 0.28 * along))))), 0.64 - 0.26 * along);
    }
    pen.lineCap = "butt";
  }

  /** Those that share a cell stand in a ring. @param {Token} token @param {Token[]} crowd @param {Scene} scene */
  #head(token, crowd, scene) {
    const { pen } = this;
    const { id, heading, ...at } = this.#glide(token, scene);
    const [ring, scale] = crowd.length > 1 ? [0.26, 0.55] : [0, 1];
    const place = 2 * Math.PI * (crowd.indexOf(token) / crowd.length + 5 / 8);
    const [x, y] = [at.x + 0.5 + ring * Math.cos(place), at.y + 0.5 + ring * Math.sin(place)];
    const angle = ((heading - 1) * Math.PI) / 2;
    pen.beginPath();
    pen.arc(x, y, 0.37 * scale, angle + 0.85, angle - 0.85);
    pen.lineTo(x + 0.6 * scale * Math.cos(angle), y + 0.6 * scale * Math.sin(angle));
    pen.closePath();
    this.#stroke(id === scene.followed ? "#fff" : "#000a", 0.12 * scale);
    pen.fillStyle = css(this.summary.agents[id - 1].colour);
    pen.fill();
    this.#label(String(id), x, y, "#000", (id > 9 ? 0.34 : 0.48) * scale);
  }

  /** @param {string} colour @param {number} width */
  #stroke(colour, width) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" }).stroke();
  }

  /** @param {string} text @param {number} x @param {number} y @param {string} colour @param {number} height */
  #label(text, x, y, colour, height) {
    const { left, top, size } = this.#view;
    const font = `700 ${height * size}px system-ui, sans-serif`;
    // Browsers round a font's size before they scale it, so text is set in pixels.
    this.pen.save();
    this.pen.resetTransform();
    Object.assign(this.pen, { font, fillStyle: colour, textAlign: "center", textBaseline: "middle" });
    this.pen.fillText(text, left + x * size, top + (y + 0.03) * size);
    this.pen.restore();
  }
}
