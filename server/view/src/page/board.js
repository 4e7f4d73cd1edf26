// Drawing the board. The unit is one cell.
/* exported Board, SEEN_BY_ALL, css, fitCanvas */

const STEPS = [[0, -1], [1, 0], [0, 1], [-1, 0]];
const SEEN_BY_ALL = -1;
const NO_HEADING = -1;
/** @type {Sight} */
const SPECTATOR_SIGHT = { cells: [], wholeBoard: true, allTokens: true };

/** @param {Rgb} rgb @param {number} alpha @returns {string} */
function css(rgb, alpha = 1) {
  return `rgb(${rgb.join(" ")} / ${alpha})`;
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
 *   sightOnly: boolean}} Scene `progress` runs from 0 at `before` to 1 at `now`.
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

  /** The ID of the agent under the pointer, or 0. @param {MouseEvent} event @param {Moment} now @returns {number} */
  agentAt(event, now) {
    const { left, top, size } = this.#view;
    const x = Math.floor((event.offsetX * devicePixelRatio - left) / size);
    const y = Math.floor((event.offsetY * devicePixelRatio - top) / size);
    return now.tokens.find((token) => token.x === x && token.y === y)?.id ?? 0;
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { now, followed, sightOnly } = scene;
    const { cells, wholeBoard, allTokens } = now.seats[followed - 1]?.sight ?? SPECTATOR_SIGHT;
    const lit = new Set(cells);
    /** @type {(x: number, y: number) => boolean} */
    const isLit = (x, y) => lit.has(y * this.summary.width + x);
    /** @type {(x: number, y: number) => boolean} */
    const isKnown = (x, y) => !sightOnly || wholeBoard || isLit(x, y);

    this.#aim(scene);
    this.#terrain(isKnown, isLit, followed);
    for (const { x, y, kind, seenBy } of now.things) {
      if (isKnown(x, y) && (!sightOnly || seenBy === SEEN_BY_ALL || seenBy === followed)) {
        this.#thing(x, y, this.summary.legend[kind], seenBy !== SEEN_BY_ALL);
      }
    }
    for (const beam of now.beams) if (!sightOnly || beam.id === followed) this.#beam(beam);
    if (!sightOnly) for (const { x, y } of now.bursts) this.#burst(x, y, scene.progress);
    for (const token of now.tokens) {
      const seen = !sightOnly || allTokens || token.id === followed || isLit(token.x, token.y);
      if (seen) this.#token(token, scene);
    }
  }

  /** Fits the board, or follows an agent across one too large to read. @param {Scene} scene */
  #aim(scene) {
    const { width, height } = this.summary;
    const { canvas } = (this.pen = fitCanvas(this.canvas));
    const token = scene.now.tokens.find(({ id }) => id === scene.followed);
    const fit = Math.min(canvas.width / width, canvas.height / height, 72 * devicePixelRatio);
    const size = Math.max(fit >= 4 ? Math.floor(fit) : fit, token ? 14 * devicePixelRatio : 0);
    const { x, y } = token ? this.#glide(token, scene) : { x: width / 2, y: height / 2 };
    /** @type {(room: number, cells: number, centre: number) => number} */
    const corner = (room, cells, centre) => {
      const spare = room - cells * size;
      return Math.round(spare >= 0 ? spare / 2 : Math.min(0, Math.max(spare, room / 2 - centre * size)));
    };
    this.#view = { left: corner(canvas.width, width, x), top: corner(canvas.height, height, y), size };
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

  /** @param {number} x @param {number} y @param {Kind} kind @param {boolean} hidden */
  #thing(x, y, { glyph, colour }, hidden) {
    const { pen } = this;
    const letter = glyph.trim().slice(-1);
    const solid = !/[\w?!]/.test(letter);
    pen.beginPath();
    pen.roundRect(x + 0.16, y + 0.16, 0.66, 0.66, solid || hidden ? 0.33 : 0.16);
    pen.fillStyle = css(colour, solid ? 1 : 0.16);
    pen.fill();
    pen.setLineDash(hidden ? [0.1, 0.08] : []);
    this.#stroke(css(colour, 0.85), 0.045);
    pen.setLineDash([]);
    if (!solid) this.#label(letter, x + 0.49, y + 0.5, css(colour), 0.44);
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

  /** @param {Token} token @param {Scene} scene */
  #token(token, scene) {
    const { pen } = this;
    const { id, x, y, heading } = this.#glide(token, scene);
    const hasHeading = token.heading !== NO_HEADING;
    const angle = ((heading - 1) * Math.PI) / 2;
    pen.beginPath();
    if (!hasHeading) {
      pen.roundRect(x + 0.1, y + 0.1, 0.78, 0.78, 0.2);
    } else {
      pen.arc(x + 0.5, y + 0.5, 0.37, angle + 0.85, angle - 0.85);
      pen.lineTo(x + 0.5 + 0.6 * Math.cos(angle), y + 0.5 + 0.6 * Math.sin(angle));
      pen.closePath();
    }
    if (id === scene.followed) this.#stroke("#fff", 0.12);
    pen.fillStyle = css(this.summary.agents[id - 1].colour, hasHeading ? 1 : 0.75);
    pen.fill();
    if (hasHeading) this.#label(String(id), x + 0.5, y + 0.5, "#000", id > 9 ? 0.34 : 0.48);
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
