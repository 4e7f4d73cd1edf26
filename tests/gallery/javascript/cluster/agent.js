"use strict";

const { execSync } = require("node:child_process");
const cluster = require("node:cluster");
const { runPlain } = require("./arena.js");

if (cluster.isWorker) {
  process.send(execSync("echo child | tr a-z A-Z").toString().trim());
} else {
  const worker = cluster.fork().on("message", (said) => {
    worker.on("exit", (_, signal) => {
      console.log("shows:", said, signal);
      runPlain(() => "N");
    });
    worker.process.kill();
  });
}
