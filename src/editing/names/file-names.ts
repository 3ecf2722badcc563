import path from "node:path";

function wordsIn(name: string): string[] {
  return name.split(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|_/u).map((word) => word.toLowerCase());
}

const SPELLINGS: readonly ((name: string) => string)[] = [
  (name) => wordsIn(name).join("-"),
  (name) => name,
  (name) => name.charAt(0).toLowerCase() + name.slice(1),
  (name) => wordsIn(name).join("_"),
  (name) =>
    wordsIn(name)
      .join("-")
      .replace(/-(?=[^-]*$)/, "."),
];

/** The path for a declaration's own file, spelled as a neighbour's file is for what that declares. */
export function fileBeside(neighbour: string, neighboursName: string, name: string): string {
  const { dir, name: stem, ext } = path.parse(neighbour);
  const spell = SPELLINGS.find((spelling) => spelling(neighboursName) === stem);
  return `${dir}/${spell?.(name) ?? (/^\p{Lu}/u.test(stem) ? name : wordsIn(name).join("-"))}${ext}`;
}
