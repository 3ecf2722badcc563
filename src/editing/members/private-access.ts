import { ts } from "ts-morph";
import { classNameOf, instanceTypeOf, staticTypeOf, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { isHashPrivate, isReadonly, visibilityOf, type Member } from "../../analysis/classes/members.js";
import { declarationOf } from "../../analysis/syntax/symbols.js";
import { capitalize, firstFree } from "../../model/words.js";
import type { Project } from "../../workspace/project.js";
import { Destination, type Rewrite } from "../destination.js";
import type { Draft } from "../draft.js";
import { modifierEdits, withVisibility, type ModifierChange } from "../text/modifiers.js";
import type { Writer } from "../text/writer.js";

/**
 * The protected names under which `#private` members are shared between a class and its subclasses. A method is
 * renamed. A field keeps its `#` and gets accessors, so that it does not become a property that others can see.
 */
export class PrivateAccess {
  private readonly names = new Map<string, string>();

  constructor(
    private readonly project: Project,
    /** The classes, with their subclasses, in which the names must be free. */
    classes: readonly Class[],
    private readonly members: readonly Member[],
  ) {
    const { checker } = project;
    const types = classes
      .flatMap((node) => hierarchyOf(project).familyOf(node))
      .flatMap((node) => [instanceTypeOf(checker, node), staticTypeOf(checker, node)]);
    const isTaken = (name: string): boolean =>
      types.some((type) => type.getProperty(name)) || [...this.names.values()].includes(name);
    for (const { key, name } of members.filter(isHashPrivate)) {
      const bare = name.slice(1);
      if (!this.names.has(key)) this.names.set(key, firstFree([bare, `shared${capitalize(bare)}`], isTaken));
    }
  }

  nameOf(key: string): string | undefined {
    return this.names.get(key);
  }

  /** For code in the class that has the members. */
  readonly inside: Rewrite = (node) => {
    const member = this.memberAt(node);
    return member && member.kind !== "field" ? this.nameOf(member.key) : undefined;
  };

  /** For code in its subclasses. */
  readonly outside: Rewrite = (node) => this.nameOf(this.memberAt(node)?.key ?? "");

  accessorsFor(write: Writer, member: Member, typeOf: () => string, isWritten: boolean): string[] {
    const name = this.nameOf(member.key);
    if (!name || member.kind !== "field") return [];
    const type = typeOf();
    const getter = write.block(`protected get ${name}(): ${type}`, write.statement(`return this.${member.name}`));
    const setter = write.block(`protected set ${name}(value: ${type})`, write.statement(`this.${member.name} = value`));
    return isWritten ? [getter, setter] : [getter];
  }

  private memberAt(node: ts.Node): Member | undefined {
    const declaration = ts.isPrivateIdentifier(node)
      ? declarationOf(this.project.checker.getSymbolAtLocation(node))
      : undefined;
    return declaration && this.members.find(({ declarations }) => declarations.some((found) => found === declaration));
  }
}

export function publicly({ write }: Destination): ModifierChange {
  return withVisibility(write.visibility("public"));
}

/** Opens a member to code that moves to an unrelated class. */
export function makePublic(draft: Draft, member: Member): void {
  const [name, owner] = [member.name, classNameOf(member.owner)];
  if (member.declarations.every((declaration) => visibilityOf(declaration) === "public")) return;
  if (isHashPrivate(member)) {
    draft.conflict(
      member.declarations[0],
      "private-name",
      `The code that moves uses ${name}, which only ${owner} can reach.`,
      `Give ${owner} a public member for it first.`,
    );
    return;
  }
  const here = Destination.at(draft, member.owner);
  for (const declaration of member.declarations)
    here.file.apply(
      modifierEdits(
        declaration,
        ts.isParameter(declaration) && !isReadonly(member) ? withVisibility("public") : publicly(here),
      ),
    );
  const what = member.visibility === "public" ? `setter of ${name}` : name;
  draft.notes.add(`${owner}'s ${what} is now public, since the code that moves uses it.`);
}
