import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["page/vendor.js", "dist"] },
  js.configs.recommended,
  { files: ["page/**", "site/**", "test/**"], languageOptions: { globals: globals.browser } },
  { files: ["vendor/**", "site/build.js", "test/**"], languageOptions: { globals: globals.node } },
];
