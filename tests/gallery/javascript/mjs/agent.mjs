import console from "node:console";
import fs from "node:fs";
import { URL } from "node:url";
import { runPlain } from "./arena.js";
import { plan } from "./brain.mjs";

fs.writeFileSync(new URL("games.txt", import.meta.url), "1");
console.log("shows:", plan);
await runPlain(() => "N");
