// Loaded before an agent, so that Node takes each of its .js files for what it is: an ES module if it
// is written as one, and the CommonJS kit as something that an ES module can import.
import { readFileSync } from "node:fs";
import modules from "node:module";
import { URL } from "node:url";

const MODULE_SYNTAX = /^(import\s*[\s{*"']|export\s)/m;

export function load(url, context, next) {
  const isRequired = [...(context.conditions ?? [])].includes("require");
  if (isRequired || !/^file:.*\.js$/.test(url) || url.includes("/node_modules/")) {
    return next(url, context);
  }
  let source = readFileSync(new URL(url), "utf8");
  const exported = url.endsWith("/arena.js") && /^module\.exports = (\{[\w\s,]*\});/m.exec(source);
  if (exported) {
    // On one line, so that the lines in a stack trace stay true.
    source = `import { createRequire } from "node:module"; const require = createRequire(import.meta.url), module = {}; ${source}
      export ${exported[1]}; export default module.exports;`;
  } else if (!MODULE_SYNTAX.test(source)) {
    return next(url, context);
  }
  return { format: "module", source, shortCircuit: true };
}

// An older Node runs hooks on a thread of their own, where it loads this file again.
if (modules.registerHooks) modules.registerHooks({ load });
else if (!import.meta.url.endsWith("?hooks")) modules.register(`${import.meta.url}?hooks`);
