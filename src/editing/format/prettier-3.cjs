module.exports = {
  prettier: require("prettier/standalone"),
  plugins: [require("prettier/plugins/typescript"), require("prettier/plugins/estree")],
};
