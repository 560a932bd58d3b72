// Colours for each language. They only have to look right: the compiler decides what a program means.
import { StreamLanguage, simpleMode } from "./vendor.js";

/** @typedef {{ regex: RegExp, token?: string, next?: string, sol?: boolean }} Rule */

/** @param {string} list @returns {Rule} */
const keywords = (list) => ({ regex: new RegExp(`(?:${list.replaceAll(" ", "|")})\\b`, list === list.toUpperCase() ? "" : "i"), token: "keyword" });
const NUMBER = { regex: /\d+(?:\.\d+)?(?:e[+-]?\d+)?/i, token: "number" };
const NAME = { regex: /[\p{L}_][\p{L}\d_]*/u };
const LINE_COMMENT = { regex: /\/\/.*/, token: "comment" };
const TEXT = { regex: /"(?:\\.|[^"\\])*"?/, token: "string" };

/** @type {Record<string, Rule[]>} */
const RULES = {
  pascal: [
    LINE_COMMENT,
    { regex: /\{/, token: "comment", next: "brace" },
    { regex: /\(\*/, token: "comment", next: "parenthesis" },
    { regex: /'[^']*'?/, token: "string" },
    keywords("and array begin case const div do downto else end for forward function goto if in label mod nil not of or"),
    keywords("except finalization finally implementation initialization interface raise try unit"),
    keywords("procedure program record repeat set shl shr then to type until uses var while with xor"),
    { ...keywords("integer real boolean char string longint int64 byte double"), token: "typeName" },
  ],
  forth: [
    { regex: /\\(?:\s.*|$)|\(\s[^)]*\)?/, token: "comment" },
    { regex: /(?:\.|s|c|abort)"\s[^"]*"?/i, token: "string" },
    { regex: /:\s+\S+|;(?!\S)/, token: "labelName" },
    { regex: /(?:if|else|then|\??do|\+?loop|begin|while|repeat|until|again|exit|recurse|variable|constant|value|create|does>)(?!\S)/i, token: "keyword" },
    { regex: /-?\d+(?!\S)/, token: "number" },
    { regex: /\S+/ },
  ],
  fortran: [
    { regex: /(?:\*|c(?=\s+[^=\s]|$)).*/i, token: "comment", sol: true },
    { regex: /!.*/, token: "comment" },
    { regex: /'[^']*'?|"[^"]*"?/, token: "string" },
    { regex: /\.[a-z]+\./i, token: "keyword" },
    keywords("call case close common continue data dimension do else elseif end enddo endif format function go goto if"),
    keywords("implicit open parameter print program read return save select stop subroutine then to while write"),
    { ...keywords("integer real double precision complex logical character"), token: "typeName" },
  ],
  ggo: [LINE_COMMENT, TEXT, { regex: /[A-Z]{2,}\b/, token: "keyword" }],
  lgbti: [
    LINE_COMMENT,
    TEXT,
    { regex: /\/\*/, token: "comment", next: "star" },
    { regex: /'(?:\\.|[^'\\])*'?/, token: "string" },
    keywords("int float str string void print println input if else for while and or not return"),
  ],
  lpis: [LINE_COMMENT, TEXT, { regex: /[A-Z]+/, token: "keyword" }],
  vm: [LINE_COMMENT, { regex: /"[^"]*"?/, token: "string" }, { regex: /\w+:/, token: "labelName" }, keywords("start stop jump jz pusha call return err")],
};

/** @param {RegExp} end @returns {Rule[]} */
const commentUntil = (end) => [{ regex: end, token: "comment", next: "start" }, { regex: /.*/, token: "comment" }];

/** @param {string} language */
export function colours(language) {
  const start = [...(RULES[language] ?? []), NUMBER, NAME];
  const comments = { brace: commentUntil(/.*?\}/), parenthesis: commentUntil(/.*?\*\)/), star: commentUntil(/.*?\*\//) };
  return StreamLanguage.define(simpleMode({ start, ...comments }));
}
