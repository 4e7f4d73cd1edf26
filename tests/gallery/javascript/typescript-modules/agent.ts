import { readFileSync } from "node:fs";
import { runPlain } from "./arena.js";
import { Move, Planner } from "./brain.ts";

const depth: number = Number(readFileSync("data/depth.txt", "utf8"));
console.log("shows:", new Planner(depth).plan(), Move.Wait);
await runPlain((): string => Move.Wait);
