// What a library's function is called in the tables that describe it. The name comes from the resolved declaration, so
// it is the same under any alias: `const { assign } = Object` still gives `ObjectConstructor.assign`.
import { ts } from "ts-morph";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import { memberNameOf } from "../classes/members.js";

export interface LibraryName {
  /** `standard` for the language and the browser, `node` for Node's types, and else the package's name. */
  readonly library: string;
  /** `Owner.member`, with `new` and `()` for a type's own signatures; or a function's bare name. */
  readonly name: string;
}

function libraryOf({ fileName }: ts.SourceFile): string {
  if (isStandardLibrary(fileName)) return "standard";
  return /.*\/node_modules\/(?:@types\/)?((?:@[^/]+\/)?[^/]+)/.exec(fileName)?.[1] ?? "";
}

function ownNameOf(declaration: ts.Node): string | undefined {
  if (ts.isConstructSignatureDeclaration(declaration) || ts.isConstructorDeclaration(declaration)) return "new";
  if (ts.isCallSignatureDeclaration(declaration)) return "()";
  const { name }: { name?: ts.Node; kind: ts.SyntaxKind } = declaration;
  return name && ts.isPropertyName(name) ? memberNameOf(name) : undefined;
}

/** Nothing, for a declaration that is in a source file. */
export function libraryNameOf(declaration: ts.Node): LibraryName | undefined {
  const file = declaration.getSourceFile();
  if (!file.isDeclarationFile) return undefined;
  const names: string[] = [];
  for (let node = declaration; !ts.isSourceFile(node) && !ts.isModuleDeclaration(node); node = node.parent)
    names.unshift(...[ownNameOf(node) ?? []].flat());
  return { library: libraryOf(file), name: names.join(".") };
}
