// The linter of all JavaScript. t/run finds its packages through NODE_PATH.
const js = require("@eslint/js");

const names = [
  ..."AbortController Buffer Event EventTarget TextDecoder URL console process".split(" "),
  ..."clearTimeout setImmediate setInterval setTimeout __dirname __filename".split(" "),
];

module.exports = [
  js.configs.recommended,
  {
    languageOptions: {
      ecmaVersion: 2022,
      globals: Object.fromEntries(names.map((name) => [name, "readonly"])),
    },
    rules: {
      eqeqeq: "error",
      "max-len": ["error", 100],
      "max-lines-per-function": ["error", 50],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["**/*.js"], languageOptions: { sourceType: "commonjs" } },
];
