import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "**/target/", ".aws-sam/"] },
  js.configs.recommended,
  { files: ["shared/**/*.js"], languageOptions: { globals: globals.browser } },
  // The browser tests also hold functions that run in the page.
  { files: ["tests/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
