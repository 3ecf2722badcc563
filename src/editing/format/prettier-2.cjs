// Prettier 2 lays out ternaries, heritage clauses and type parameters in ways that no option of Prettier 3 gives.
module.exports = {
  prettier: require("prettier-2/standalone"),
  plugins: [require("prettier-2/parser-typescript")],
};
