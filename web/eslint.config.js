import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["page/vendor.js"] },
  js.configs.recommended,
  { files: ["page/**", "test/**"], languageOptions: { globals: globals.browser } },
  { files: ["vendor/**", "test/**"], languageOptions: { globals: globals.node } },
];
