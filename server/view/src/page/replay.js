// The controls. The address keeps the turn and the agent, so a link can point at a moment.
/* global Board, byId, readDrawing, readMoment, readSummary, showAgents, showBeliefs, showFacts, showFeed, showLines, showMarks, showPanels, showPlots */

class Viewer {
  position = 0;
  followed = 0;
  playing = false;
  /** How far the picture has come from the position before, in turns. */
  #progress = 1;
  /** @type {{now: Moment, before: Moment, drawing: Drawing | undefined} | undefined} */
  #shown;

  /** @param {Summary} summary */
  constructor(summary) {
    this.summary = summary;
    this.board = new Board(/** @type {HTMLCanvasElement} */ (document.getElementById("board")), summary);
  }

  /** Pauses at a position, if there is one. @param {number | undefined} position */
  jump(position) {
    if (position === undefined || Number.isNaN(position)) return;
    this.playing = false;
    this.#progress = 1;
    this.position = Math.max(0, Math.min(this.summary.last, Math.round(position)));
    void this.refresh();
  }

  /** @param {number} id 0 is nobody. */
  follow(id) {
    this.followed = this.summary.agents[id - 1] ? id : 0;
    if (!this.followed) byId("sight").checked = false;
    void this.refresh();
  }

  /** With nobody followed, there is no drawing to hide, so this shows the first. */
  chooseDrawing() {
    if (!this.followed) byId("drawing").checked = true;
    this.follow(this.followed || this.summary.reports.findIndex(({ draws }) => draws) + 1);
  }

  togglePlay() {
    if (this.playing) return this.jump(this.position);
    if (this.position === this.summary.last) this.position = 0;
    this.playing = true;
    void this.refresh();
  }

  /** The nearest major event in a direction. @param {1 | -1} direction @returns {number | undefined} */
  event(direction) {
    const beyond = this.summary.news.filter(({ major, position }) => major && (position - this.position) * direction > 0);
    return beyond.at(direction > 0 ? 0 : -1)?.position;
  }

  /** @param {number} seconds */
  async pass(seconds) {
    if (!this.playing) return;
    this.#progress += Math.min(seconds, 0.1) * Number(byId("speed").value);
    const turns = Math.floor(this.#progress);
    if (this.position + turns > this.summary.last) return this.jump(this.summary.last);
    this.#progress -= turns;
    this.position += turns;
    if (turns > 0) await this.refresh();
    else this.paint();
  }

  async refresh() {
    const { position, followed, summary } = this;
    const earlier = Math.max(0, position - 1);
    const [now, before, drawing] = await Promise.all([readMoment(position), readMoment(earlier), readDrawing(position, followed)]);
    // A later seek may have overtaken this one.
    if (position !== this.position || followed !== this.followed) return;
    this.#shown = { now, before, drawing: byId("drawing").checked ? drawing : undefined };
    this.paint();
    this.showPanels();
    showBeliefs(summary, followed, position, drawing);
    showAgents(summary, position, now, this.followed, now.seats[this.#eyes - 1]?.hides_scores ?? false);
    showFeed(summary, position, this.#eyes);
    byId("time").textContent = now.time === undefined ? "" : `time ${now.time.toFixed(2)} s`;
    showLines(summary, now, this.followed);
    byId("seek").value = byId("turn").value = String(position);
    byId("play").textContent = this.playing ? "Pause" : "Play";
    byId("next").disabled = this.event(1) === undefined;
    byId("previous").disabled = this.event(-1) === undefined;
    if (!this.playing) this.#remember();
  }

  #remember() {
    try {
      history.replaceState(null, "", `#turn=${this.position}&agent=${this.followed}`);
    } catch {
      // Some browsers limit how often the address may change.
    }
  }

  /** The ID of the agent through whose eyes the match is shown, or 0. @returns {number} */
  get #eyes() {
    return byId("sight").checked ? this.followed : 0;
  }

  showPanels() {
    const now = this.#shown?.now;
    const drawing = this.summary.width === 0 ? this.#shown?.drawing : undefined;
    if (now) showPanels(now.seats[this.#eyes - 1]?.panels ?? now.panels, this.summary, drawing);
  }

  paint() {
    if (!this.#shown || this.summary.width === 0) return;
    const scene = { progress: this.#progress, followed: this.followed, sightOnly: byId("sight").checked };
    this.board.draw({ ...this.#shown, ...scene });
  }

  /** @param {MouseEvent} event */
  pointAtBoard(event) {
    this.board.describe(event, this.#shown?.drawing);
  }

  /** Seeks to where a plot is pressed. @param {PointerEvent} event */
  pressPlot({ target, buttons, offsetX }) {
    if (buttons === 1 && target instanceof HTMLCanvasElement) this.jump((offsetX / target.clientWidth) * this.summary.last);
  }

  /** @param {MouseEvent} event */
  clickBoard(event) {
    if (this.#shown) this.follow(this.board.agentAt(event, this.#shown.now));
  }
}

/** @param {Viewer} viewer */
function wireControls(viewer) {
  /** @type {[string, string[], () => void][]} The button, the keys and what they do. */
  const actions = [
    ["play", [" "], () => viewer.togglePlay()],
    ["back", ["ArrowLeft", ","], () => viewer.jump(viewer.position - 1)],
    ["step", ["ArrowRight", "."], () => viewer.jump(viewer.position + 1)],
    ["previous", ["N"], () => viewer.jump(viewer.event(-1))],
    ["next", ["n"], () => viewer.jump(viewer.event(1))],
    ["", ["Home"], () => viewer.jump(0)],
    ["", ["End"], () => viewer.jump(Infinity)],
    ["", ["v"], () => byId("sight").click()],
    ["", ["b"], () => byId("drawing").click()],
  ];
  for (const [id, , action] of actions) if (id) byId(id).addEventListener("click", action);
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target === byId("turn") || event.target === byId("speed");
    if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    const action = actions.find(([, keys]) => keys.includes(event.key))?.[2];
    if (action) event.preventDefault();
    action?.();
    if (/^\d$/.test(event.key)) viewer.follow(Number(event.key));
  });
  document.addEventListener("click", ({ target }) => {
    const data = target instanceof Element ? target.closest("button")?.dataset : undefined;
    if (data?.jump) viewer.jump(Number(data.jump));
    if (data?.follow) viewer.follow(Number(data.follow) === viewer.followed ? 0 : Number(data.follow));
  });
  byId("board").addEventListener("click", (event) => viewer.clickBoard(event));
  byId("board").addEventListener("mousemove", (event) => viewer.pointAtBoard(event));
  byId("plots").addEventListener("pointerdown", (event) => viewer.pressPlot(event));
  byId("plots").addEventListener("pointermove", (event) => viewer.pressPlot(event));
  byId("drawing").addEventListener("change", () => viewer.chooseDrawing());
  byId("seek").addEventListener("input", () => viewer.jump(byId("seek").valueAsNumber));
  byId("turn").addEventListener("focus", () => viewer.jump(viewer.position));
  byId("turn").addEventListener("change", () => viewer.jump(byId("turn").valueAsNumber));
  byId("sight").addEventListener("change", () => viewer.follow(viewer.followed || 1));
}

async function main() {
  const summary = await readSummary();
  const viewer = new Viewer(summary);
  showFacts(summary);
  wireControls(viewer);
  new ResizeObserver(() => {
    showMarks(summary);
    viewer.paint();
  }).observe(byId("stage"));
  addEventListener("resize", () => {
    viewer.showPanels();
    showPlots(summary, viewer.followed, viewer.position);
  });
  const goToAddress = () => {
    const wanted = new URLSearchParams(location.hash.slice(1));
    viewer.follow(Number(wanted.get("agent")));
    viewer.jump(Number(wanted.get("turn")) || 0);
  };
  addEventListener("hashchange", goToAddress);
  goToAddress();
  for (let then = 0; ; ) {
    const now = await new Promise(requestAnimationFrame);
    await viewer.pass((now - then) / 1000);
    then = now;
  }
}

main().catch((error) => {
  byId("warning").textContent = `This page is damaged, or the browser is too old for it: ${error}`;
});
