// The entry of dist/compiler.js: the two things that Heirloom uses of ts-morph, without the weight of the rest.
const fs = require("node:fs");

let libraries;

function library(fileName) {
  let text;
  return {
    fileName,
    get text() {
      return (text ??= fs.readFileSync(`${__dirname}/lib/${fileName}`, "utf8"));
    },
  };
}

exports.ts = require("@ts-morph/common/dist/typescript.js");
exports.getLibFiles = () => (libraries ??= fs.readdirSync(`${__dirname}/lib`).map(library));
