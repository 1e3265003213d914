import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      // WebKit can run a module before such an await in one that it imports has ended (its bug 242740).
      "no-restricted-syntax": ["error", { selector: "AwaitExpression:not(:function AwaitExpression)", message: "No await at the top level." }],
    },
  },
  { files: ["pages/export/*.mjs"], languageOptions: { globals: globals.node } },
  { files: ["benchmarks/probes.js"], rules: { "no-undef": "off" } },
];
