"use strict";

const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  js.configs.recommended,
  {
    files: [".ci/*.js", "client-sdk/**/*.js", "tests/**/*.js"],
    languageOptions: { sourceType: "commonjs", globals: globals.node },
  },
  { files: ["tests/browser/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["server/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
];
