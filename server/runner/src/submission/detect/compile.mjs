// Writes a .js file beside each TypeScript source in tsconfig.json, which is beside this file.
//
// Types are not checked, as with tsx or Node itself: the declarations of Node's own modules are a
// package that few students hand in.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import modules from "node:module";
import path from "node:path";
import process from "node:process";
import { URL, fileURLToPath } from "node:url";

const config = fileURLToPath(new URL("tsconfig.json", import.meta.url));
const { files } = JSON.parse(fs.readFileSync(config, "utf8"));
const sources = files.map((file) => path.resolve(path.dirname(config), file));
const output = (source) => source.replace(/ts$/, "js");
for (const source of sources) fs.rmSync(output(source), { force: true });

const own = "node_modules/typescript/bin/tsc";
const tsc = process.env.ARENA_TSC || (fs.existsSync(own) && own);
if (tsc) {
  const ran = spawnSync(process.execPath, [tsc, "-p", config], { encoding: "utf8" });
  const said = `${ran.stdout}${ran.stderr}`;
  // The errors from 1000 to 1199 are those of syntax.
  const errors = said.split("\n").filter((line) => /error TS1[01]\d\d:/.test(line));
  if (errors.length || !sources.every((source) => fs.existsSync(output(source)))) {
    process.stderr.write(errors.join("\n") || said);
    process.exit(1);
  }
} else {
  for (const source of sources) fs.writeFileSync(output(source), strip(source));
}

// Node wants the name of the compiled file, with its extension.
const SPECIFIER = /((?:from|import|require)\s*\(?\s*["'])(\.\.?\/[^"']*)/g;
for (const file of sources.map(output)) {
  const exists = (name) => /js$/.test(name) && fs.existsSync(path.join(path.dirname(file), name));
  const found = (name) => [output(name), `${name}.js`, `${name}/index.js`].find(exists) ?? name;
  const text = fs.readFileSync(file, "utf8");
  fs.writeFileSync(file, text.replace(SPECIFIER, (_, start, name) => start + found(name)));
}

function strip(source) {
  const text = fs.readFileSync(source, "utf8");
  try {
    return modules.stripTypeScriptTypes(text, { mode: "transform" });
  } catch {
    // Not every release of Node can transform. If the source is at fault, this says so again.
    return modules.stripTypeScriptTypes(text, { sourceUrl: source });
  }
}
