// Which declarations of a file a written name means. `Shapes.Circle.area` is a full name, and `Circle.area` and `area`
// are short for it. A full name wins over the same words as a short one, so a top-level `area` hides the method.
import { ts } from "ts-morph";
import { groupBy, memoized } from "../../model/collections.js";
import { hasModifier, isStatic, unwrap, walk, wrapped } from "../syntax/nodes.js";
import { classNameOf, nameNodeOf } from "./classes.js";
import { isMemberDeclaration, memberNameOf } from "./members.js";

/** A class, interface, function or member, with its overloads and the declarations that merge with it. */
export interface Named {
  readonly node: ts.Node;
  /** Where a cursor on it would be. */
  readonly at: ts.Node;
  /** The names of what holds it, outermost first, and then its own. */
  readonly path: readonly string[];
}

function holdsFunction({ initializer }: ts.VariableDeclaration | ts.PropertyAssignment): boolean {
  return !!initializer && ts.isFunctionLike(unwrap(initializer));
}

function canBeNamed(node: ts.Node): boolean {
  if (ts.isVariableDeclaration(node)) return !!node.initializer && !ts.isClassExpression(unwrap(node.initializer));
  if (ts.isPropertyAssignment(node)) return holdsFunction(node);
  return (
    ts.isClassLike(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isMethodDeclaration(node) ||
    ts.isConstructorDeclaration(node) ||
    isMemberDeclaration(node) ||
    (ts.isTypeElement(node) && ts.isInterfaceDeclaration(node.parent))
  );
}

function nameNodeIn(node: ts.Node): ts.Node | undefined {
  const { name }: { name?: ts.Node; kind: ts.SyntaxKind } = node;
  return ts.isClassLike(node) ? nameNodeOf(node) : name;
}

function nameOf(node: ts.Node): string | undefined {
  if (ts.isClassLike(node)) return classNameOf(node);
  if (ts.isConstructorDeclaration(node)) return "constructor";
  const name = nameNodeIn(node);
  return name && ts.isPropertyName(name) ? memberNameOf(name) : undefined;
}

function holderOf(node: ts.Node): ts.Node | undefined {
  if (ts.isParameter(node)) return node.parent.parent;
  const isHolder = (above: ts.Node): boolean => canBeNamed(above) || ts.isModuleDeclaration(above);
  return ts.findAncestor(wrapped(node).parent, (above) => isHolder(above) && nameOf(above) !== undefined);
}

function pathOf(node: ts.Node | undefined): string[] {
  return node ? [...pathOf(holderOf(node)), nameOf(node) ?? ""] : [];
}

/** Declarations of one name in one scope are one thing, unless only some of them are static. */
function identityOf({ node, path }: Named): string {
  const holder = ts.isTypeElement(node) || ts.isClassElement(node) || ts.isParameter(node) ? holderOf(node) : undefined;
  const scope = ts.findAncestor((holder ?? node).parent, (above) => ts.isBlock(above) || ts.isExpression(above));
  const isExpression = ts.isClassExpression(holder ?? node);
  return JSON.stringify([path, isStatic(node), isExpression ? (holder ?? node).pos : scope?.pos]);
}

export const namedDeclarationsIn = memoized((file: ts.SourceFile): readonly Named[] => {
  const all: Named[] = [];
  walk(file, (node) => {
    if (canBeNamed(node) && nameOf(node) !== undefined)
      all.push({ node, at: nameNodeIn(node) ?? node, path: pathOf(node) });
  });
  // The class counts before an interface that merges with it, and the body before its overloads.
  const isOnlyAType = ({ node }: Named): boolean => ts.isInterfaceDeclaration(node) || ts.isTypeElement(node);
  return [...groupBy(all, identityOf).values()].flatMap(
    (same) => same.findLast((named) => !isOnlyAType(named)) ?? same.at(-1) ?? [],
  );
});

/** The ways to write a member's name. `static` and `instance` tell two of one name apart. */
export function spellingsOfMember(name: string, isStaticMember: boolean): string[] {
  return [name, `${isStaticMember ? "static" : "instance"} ${name}`];
}

/** The full names of a declaration, and then the shorter ones. */
function spellingsOf({ node, path }: Named, ownName: string): { full: string[]; short: string[] } {
  const isMember = isMemberDeclaration(node);
  const endings = isMember ? spellingsOfMember(ownName, isStatic(node)) : [ownName];
  const from = (index: number): string[] => endings.map((ending) => [...path.slice(index, -1), ending].join("."));
  const owner = isMember || ts.isConstructorDeclaration(node) ? holderOf(node) : node;
  const asDefault =
    owner && hasModifier(owner, ts.SyntaxKind.DefaultKeyword)
      ? endings.map((ending) => (owner === node ? "default" : `default.${ending}`))
      : [];
  return { full: [...from(0), ...asDefault], short: path.slice(1).flatMap((_name, index) => from(index + 1)) };
}

/** Those of some declarations that a name may mean. More than one leaves it ambiguous. */
export function meantBy(written: string, candidates: readonly Named[]): Named[] {
  const spelled = (length: "full" | "short", nameFor: (own: string) => string): Named[] =>
    candidates.filter((named) => spellingsOf(named, nameFor(named.path.at(-1) ?? ""))[length].includes(written));
  const asDeclared = (own: string): string => own;
  const withoutHash = (own: string): string => own.replace(/^#/, "");
  // A local variable is seldom meant where a function or a member has its name.
  const withoutLocals = (found: Named[]): Named[] => {
    const others = found.filter(({ node }) => !ts.isVariableDeclaration(node) || holdsFunction(node));
    return others.length > 0 ? others : found;
  };
  const startsAtTheTop = candidates.some(({ path }) => path.length === 1 && written.startsWith(`${path.join()}.`));
  for (const nameFor of [asDeclared, withoutHash]) {
    const full = spelled("full", nameFor);
    const found = full.length > 0 || startsAtTheTop ? full : withoutLocals(spelled("short", nameFor));
    if (found.length > 0) return found;
  }
  return [];
}

/** What follows a file's path to name exactly this declaration: `#Name`, or `:LINE:COLUMN` where no name will do. */
export function exactSuffixOf(named: Named): string {
  const file = named.node.getSourceFile();
  const isExact = (written: string): boolean => {
    const [first, second] = meantBy(written, namedDeclarationsIn(file));
    return first === named && !second;
  };
  const name = spellingsOf(named, named.path.at(-1) ?? "").full.find(isExact);
  const { line, character } = file.getLineAndCharacterOfPosition(named.at.getStart());
  return name === undefined ? `:${String(line + 1)}:${String(character + 1)}` : `#${name}`;
}
