"use strict";

const { Worker } = require("node:worker_threads");
const { runPlain } = require("./arena.js");

const shared = new Int32Array(new SharedArrayBuffer(4));
new Worker("./search.js", { workerData: shared }).on("exit", () => {
  console.log(`shows: ${shared[0]}`);
  runPlain(() => "N");
});
