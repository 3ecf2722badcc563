import { ts } from "ts-morph";
import { BadInput } from "../../model/errors.js";
import { didYouMean, listed } from "../../model/words.js";
import { canonicalPath, realFolder, relativePath } from "../../workspace/paths.js";
import type { Project } from "../../workspace/project.js";
import { classesIn, classNameOf, nameNodeOf, type Class } from "./classes.js";
import { hierarchyOf } from "./hierarchy.js";
import { membersOf, type Member } from "./members.js";
import { unique } from "../../model/collections.js";
import { placeOf } from "../syntax/places.js";
import { type Named, namedDeclarationsIn, exactSuffixOf, meantBy, spellingsOfMember } from "./named-declarations.js";

function classAtPlace(project: Project, path: string, line: number, column: number): Class {
  const file = project.program.getSourceFile(canonicalPath(path));
  if (!file) throw new BadInput(`${path} is not a file of the project.`);
  const offset = (file.getLineStarts()[line - 1] ?? Infinity) + column - 1;
  const found = classesIn(file).findLast(
    (node) => (nameNodeOf(node)?.parent ?? node).getStart() <= offset && offset < node.end,
  );
  if (!found) throw new BadInput(`There is no class at ${[path, line, column].join(":")}.`);
  return found;
}

function namedClassesIn(file: ts.SourceFile): Named[] {
  return classesIn(file).length > 0 ? namedDeclarationsIn(file).filter(({ node }) => ts.isClassLike(node)) : [];
}

/** The way to write a class that means no other: `FILE#Name`, or else `FILE:LINE:COLUMN`. */
export function exactNameOfClass(node: Class, shownPath = node.getSourceFile().fileName): string {
  const named = namedClassesIn(node.getSourceFile()).find((found) => found.node === node);
  const { line, column } = placeOf(node);
  return shownPath + (named ? exactSuffixOf(named) : `:${String(line)}:${String(column)}`);
}

/**
 * The class that a user means by `Name`, `FILE#Name` or `FILE:LINE:COLUMN`. As in the code, a bare name means a class
 * of the file `near` before one elsewhere.
 */
export function classNamed(project: Project, written: string, near: string): Class {
  const [, placed, line, column] = /^(.+):(\d+):(\d+)$/s.exec(written) ?? [];
  if (placed !== undefined) return classAtPlace(project, placed, Number(line), Number(column));
  const hash = written.lastIndexOf("#");
  const [given, name] = [hash < 0 ? undefined : written.slice(0, hash), written.slice(hash + 1)];
  const home = project.program.getSourceFile(given === undefined ? near : canonicalPath(given));
  if (!home) throw new BadInput(`${given ?? near} is not a file of the project.`);
  const all = given === undefined ? hierarchyOf(project).classes : classesIn(home);
  const meantIn = (file: ts.SourceFile): Class[] =>
    meantBy(name, namedClassesIn(file))
      .map(({ node }) => node)
      .filter(ts.isClassLike);
  const beside = meantIn(home);
  const homes = all.filter((node) => name.endsWith(classNameOf(node))).map((node) => node.getSourceFile());
  const meant = beside.length > 0 ? beside : unique(homes).flatMap(meantIn);
  const [found, other] = meant;
  if (!found)
    throw new BadInput(
      `No class is named ${name} in ${given ?? "the project"}.${didYouMean(name, all.map(classNameOf))}`,
    );
  if (other) throw severalClasses(name, meant);
  return found;
}

export function severalClasses(name: string, classes: readonly Class[]): BadInput {
  const spellings = classes.map((node) =>
    exactNameOfClass(node, relativePath(realFolder("."), node.getSourceFile().fileName)),
  );
  return new BadInput(`Several classes are named ${name}. Say ${listed(spellings, "or")}.`);
}

/** The way to write a member that means no other of its class. */
export function exactNameOfMember({ owner, key, name, isStatic }: Member): string {
  return !isStatic && membersOf(owner).has(`static ${name}`) ? `instance ${name}` : key;
}

/** The member that a user means by a name. `#` may be left off. */
export function memberNamed(node: Class, written: string): Member {
  const members = [...membersOf(node).values()];
  const spelled = (nameFor: (member: Member) => string): Member[] =>
    members.filter((member) => spellingsOfMember(nameFor(member), member.isStatic).includes(written));
  const exact = spelled(({ name }) => name);
  const meant = exact.length > 0 ? exact : spelled(({ name }) => name.replace(/^#/, ""));
  const [found, other] = meant;
  if (found && !other) return found;
  const spellings = meant.map((member) => `"${exactNameOfMember(member)}"`);
  throw new BadInput(
    found
      ? `${classNameOf(node)} has two members named ${written}. Say ${listed(spellings, "or")}.`
      : `${classNameOf(node)} declares no member named ${written}.${didYouMean(
          written,
          members.map(({ name }) => name),
        )}`,
  );
}
