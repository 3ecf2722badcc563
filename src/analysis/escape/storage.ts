// Follows a value into variables, fields and collections, and out of the function that returns it.
// All the objects that have a field count as one.
import { ts } from "ts-morph";
import { memoizedWithin } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { libraryCallAt } from "../calls/callees.js";
import { instanceTypeOf, type Class } from "../classes/classes.js";
import { accessAt, receiverTypeOf } from "../classes/member-uses.js";
import { isMemberDeclaration, isParameterProperty, memberNameOf, ownerOf } from "../classes/members.js";
import { mentionsOf, usesOfDeclaration } from "../syntax/mentions.js";
import {
  contains,
  findAll,
  isInType,
  isNullOrUndefined,
  isStatic,
  isThis,
  isWritten,
  thisOwnerOf,
  unwrap,
} from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { hasAllOf, supertypesOf, typeAt } from "../syntax/types.js";
import { shared, Visits, type Search } from "./search.js";
import { SignatureFlow } from "./signature-flow.js";
import { directSourcesOf } from "./sources.js";
import type { Flow } from "./uses.js";
import { ELEMENT, INSTANCE, RESULT, type Value } from "./values.js";
import { boundsOf } from "./type-contents.js";

type Variable = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

export function keyOfAccess(node: ts.Node): string {
  if (ts.isElementAccessExpression(node) && ts.isNumericLiteral(node.argumentExpression))
    return node.argumentExpression.text;
  const name = accessAt(node)?.name ?? ELEMENT;
  return name.startsWith("[") ? ELEMENT : name;
}

/** A library's class, such as `Map`, is left out: nearly all of its instances are plain ones. */
function isSeenThrough(checker: ts.TypeChecker, owner: Class, type: ts.Type): boolean {
  const own = instanceTypeOf(checker, owner);
  if (type.getSymbol()?.valueDeclaration?.getSourceFile().isDeclarationFile || !hasAllOf(checker, own, type))
    return false;
  const isGeneric =
    !!owner.typeParameters && type.getProperties().some(({ flags }) => !(flags & ts.SymbolFlags.Optional));
  return (
    isGeneric ||
    supertypesOf(checker, own).some(({ symbol }) => symbol === type.symbol) ||
    checker.isTypeAssignableTo(own, type)
  );
}

/** The accesses that can find a member: on its own type, or on one that its class would pass for. */
const readersOf = memoizedWithin(({ checker, files }: Project, declaration: ts.Declaration): readonly ts.Node[] => {
  const written = ts.getNameOfDeclaration(declaration);
  if (!written || !ts.isPropertyName(written)) return [];
  const name = memberNameOf(written);
  const owner = isMemberDeclaration(declaration) && !isStatic(declaration) ? ownerOf(declaration) : undefined;
  return mentionsOf(files, name).flatMap((mention) => {
    const access = accessAt(mention.parent);
    if (access?.name !== name || isWritten(access.node)) return [];
    const receiver = checker.getApparentType(receiverTypeOf(checker, access));
    const symbol = ts.isPrivateIdentifier(mention) ? checker.getSymbolAtLocation(mention) : receiver.getProperty(name);
    const isSame = symbol?.declarations?.includes(declaration) ?? false;
    return isSame || (symbol && owner && isSeenThrough(checker, owner, receiver)) ? [access.node] : [];
  });
});

export class Storage {
  private readonly bound = new Visits();
  private readonly stored = new Visits();

  constructor(private readonly search: Search) {}

  bind(declaration: Variable, value: Value, flow: Flow): void {
    const { search } = this;
    const from = flow.summary && contains(flow.summary.code, declaration) ? flow : shared(flow);
    if (!this.bound.isFirst(declaration, value, from.summary)) return;
    if (!ts.isIdentifier(declaration.name)) {
      search.arrive(declaration.name, value, from);
      return;
    }
    const declared = typeAt(search.checker, declaration.name);
    if (search.isCovered(declared, value, from) || (!(from.isForced ?? false) && !search.view.admits(declared, value)))
      return;
    if (isParameterProperty(declaration)) this.storeInMember(declaration, value, from);
    for (const use of usesOfDeclaration(search.project, declaration))
      if (!isInType(use) && !ts.isExportSpecifier(use.parent) && !isWritten(use)) search.arrive(use, value, from);
  }

  /** For the target of an assignment. */
  assign(written: ts.Expression, value: Value, from: Flow): void {
    const { search } = this;
    const target = unwrap(written);
    if (ts.isObjectLiteralExpression(target) || ts.isArrayLiteralExpression(target)) {
      this.assignToPattern(target, value, from);
      return;
    }
    const declaration = this.declarationAt(target);
    const receiver = accessAt(target)?.receiver;
    if (
      declaration &&
      isVariable(declaration) &&
      !declaration.getSourceFile().isDeclarationFile &&
      !(receiver && ts.isParameter(declaration))
    )
      this.bind(declaration, value, from);
    else if (!receiver) search.lose(from, "a variable that is declared elsewhere", value);
    else if (declaration?.getSourceFile().isDeclarationFile) {
      const bindings = new SignatureFlow(search.checker, search.view).bindingsOf(typeAt(search.checker, target), value);
      for (const binding of bindings)
        search.lose(from, `${target.getText()}, a property of a library's object`, binding.value);
    } else {
      if (declaration) this.storeInMember(declaration, value, from);
      // A link to an object of the same type adds nothing to what its readers get.
      const isLink = !!declaration && value !== INSTANCE && isLinkTo(search.checker, receiver, declaration);
      if (!declaration || !(isMemberDeclaration(declaration) || isLink))
        this.fill(receiver, search.view.values.wrap(value, keyOfAccess(target)), from);
    }
  }

  /** An object has come to hold something. It does so under every name that it came by. */
  fill(written: ts.Expression, value: Value, from: Flow): void {
    const { search } = this;
    const holder = unwrap(written);
    if (isNullOrUndefined(holder)) return;
    if (!this.stored.isFirst(holder, value) || search.isCovered(typeAt(search.checker, holder), value, from)) return;
    const receiver = accessAt(holder)?.receiver;
    const owner = isThis(holder) ? thisOwnerOf(holder).parent : undefined;
    if (owner && ts.isClassLike(owner) && value.kind === "inside") this.keepIn(owner, value.key, value.inner);
    else if (ts.isIdentifier(holder) || receiver) this.assign(holder, value, from);
    else if (ts.isCallExpression(holder) && libraryCallAt(search.project, holder))
      this.fillThroughLibrary(holder, value, from);
    else search.arrive(holder, value, shared(from));
    for (const source of directSourcesOf(search.project, holder)) this.fill(source, value, shared(from));
  }

  storeInMember(declaration: ts.Declaration, value: Value, flow: Flow): void {
    const { search } = this;
    const written = ts.getNameOfDeclaration(declaration);
    if (!written || !ts.isPropertyName(written) || !this.stored.isFirst(declaration, value)) return;
    const from = shared(flow);
    const accessors = search.checker.getSymbolAtLocation(written)?.declarations ?? [];
    const setter = ts.isAccessor(declaration) ? accessors.find(ts.isSetAccessor)?.parameters[0] : undefined;
    if (setter) {
      this.bind(setter, value, from);
      return;
    }
    const declared = typeAt(search.checker, written);
    if (search.isCovered(declared, value, from) || (!(from.isForced ?? false) && !search.view.admits(declared, value)))
      return;
    const owner = isMemberDeclaration(declaration) && !isStatic(declaration) ? ownerOf(declaration) : undefined;
    if (owner && from.isSure) this.keepIn(owner, memberNameOf(written), value);
    this.giveToReaders(declaration, value, from);
  }

  /** For a `return`, a `yield` or an arrow function's body. */
  giveBack(exit: ts.Node, value: Value, from: Flow): void {
    const { search } = this;
    const code = ts.findAncestor(exit, ts.isFunctionLike);
    if (!code) return;
    if (from.summary?.code === code && from.summary.calls.size > 0) {
      if (from.summary.results.has(value)) return;
      from.summary.results.set(value, from);
      for (const [caller, call] of from.summary.calls) this.returnTo(call, caller, value, from);
      return;
    }
    const result = ts.isGetAccessor(code) ? value : search.view.values.wrap(value, RESULT);
    if (!this.stored.isFirst(code, value, from.summary)) return;
    if (ts.isArrowFunction(code) || ts.isFunctionExpression(code)) search.arrive(code, result, from);
    else if (ts.isFunctionDeclaration(code)) {
      const signatures = code.name ? (search.checker.getSymbolAtLocation(code.name)?.declarations ?? []) : [];
      if (signatures.length > 1 || !search.isCovered(typeAt(search.checker, code), result, from))
        for (const use of usesOfDeclaration(search.project, code)) search.arrive(use, result, from);
    } else if (code.name && ts.isObjectLiteralExpression(code.parent))
      search.arrive(code.parent, search.view.values.wrap(result, memberNameOf(code.name)), from);
    // Its own type may name the class, and a supertype's signature for it may not.
    else this.giveToReaders(code, result, shared(from));
  }

  returnTo(call: ts.Node, caller: Flow, value: Value, exit: Flow): void {
    this.search.arrive(call, value, { ...caller, isSure: caller.isSure && exit.isSure, isForced: exit.isForced });
  }

  /** An object literal's own methods see what it holds. */
  arriveInLiteral(literal: ts.ObjectLiteralExpression, value: Value, from: Flow): void {
    this.search.arrive(literal, value, from);
    for (const keyword of findAll(literal, isThis))
      if (thisOwnerOf(keyword).parent === literal) this.search.arrive(keyword, value, from);
  }

  private giveToReaders(declaration: ts.Declaration, value: Value, from: Flow): void {
    for (const node of readersOf(this.search.project, declaration)) {
      if (ts.isBindingElement(node)) this.bind(node, value, from);
      else this.search.arrive(node, value, from);
    }
  }

  private keepIn(owner: ts.Node, key: string, value: Value): void {
    const { search } = this;
    if (search.view.distanceOf(value, "all") === 0 && search.view.keep(owner, key, value)) search.needsSeeds = true;
  }

  private declarationAt(target: ts.Expression): ts.Declaration | undefined {
    const name = ts.isPropertyAccessExpression(target) ? target.name : target;
    const symbol = ts.isElementAccessExpression(target) ? undefined : originAt(this.search.checker, name);
    const declaration = declarationOf(symbol);
    return declaration && (ts.isIndexSignatureDeclaration(declaration) || ts.isMappedTypeNode(declaration))
      ? undefined
      : declaration;
  }

  private assignToPattern(
    pattern: ts.ObjectLiteralExpression | ts.ArrayLiteralExpression,
    value: Value,
    from: Flow,
  ): void {
    const { search } = this;
    const into = (target: ts.Expression, key: string): void => {
      const place = ts.isBinaryExpression(target) ? target.left : target;
      for (const inner of search.view.open(value, key)) this.assign(place, inner, from);
    };
    for (const part of ts.isArrayLiteralExpression(pattern) ? pattern.elements : pattern.properties) {
      if (ts.isSpreadAssignment(part)) search.observe("keys", from, "a rest pattern");
      if (ts.isSpreadElement(part) || ts.isSpreadAssignment(part))
        for (const inner of search.view.open(value, ELEMENT))
          this.assign(part.expression, search.view.values.wrap(inner, ELEMENT), from);
      else if (ts.isPropertyAssignment(part)) into(part.initializer, memberNameOf(part.name));
      else if (ts.isShorthandPropertyAssignment(part)) into(part.name, part.name.text);
      else if (ts.isExpression(part) && !ts.isOmittedExpression(part)) into(part, ELEMENT);
    }
  }

  /** In `lists.get(key).push(value)`, what the result holds is held by the receiver too. */
  private fillThroughLibrary(call: ts.CallExpression, value: Value, from: Flow): void {
    const { checker, view, project } = this.search;
    const [declaration, receiver] = [libraryCallAt(project, call), accessAt(call.expression)?.receiver];
    const result = declaration?.type && checker.getTypeFromTypeNode(declaration.type);
    if (!result || !receiver) return;
    const flow = new SignatureFlow(checker, view);
    for (const binding of flow.bindingsOf(result, value))
      for (const held of flow.valuesIn(typeAt(checker, declaration.parent), binding)) this.fill(receiver, held, from);
  }
}

function isVariable(declaration: ts.Node): declaration is Variable {
  return ts.isVariableDeclaration(declaration) || ts.isParameter(declaration) || ts.isBindingElement(declaration);
}

function isLinkTo(checker: ts.TypeChecker, receiver: ts.Expression, property: ts.Declaration): boolean {
  const linked = typeAt(checker, property).getNonNullableType().getSymbol();
  return (
    !!linked &&
    boundsOf(checker, typeAt(checker, receiver)).some((own) =>
      supertypesOf(checker, own).some(({ symbol }) => symbol === linked),
    )
  );
}
