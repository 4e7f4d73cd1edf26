require("node:worker_threads").workerData[0] = 42;
