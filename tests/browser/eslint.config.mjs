import js from "@eslint/js";
import globals from "globals";

// A user's text must stay text, so a page's code may not write markup or run strings.
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }));

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "no-eval": "error", "no-new-func": "error" } },
  {
    // A page joins these files into one script.
    files: ["*.js"],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { "no-restricted-properties": ["error", ...markup, { object: "document", property: "write" }] },
  },
  { files: ["*.mjs"], languageOptions: { globals: { ...globals.node, document: "readonly" } } },
];
