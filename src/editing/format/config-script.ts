// Works out what a config script exports from its syntax alone. Nothing is run.
import { ts } from "ts-morph";
import { memberNameOf } from "../../analysis/classes/members.js";
import { dottedNameOf, findAll, hasModifier, isPlainAssignment, unwrap } from "../../analysis/syntax/nodes.js";
import { parse } from "../../workspace/parser.js";

/** Stands for a value that only running the script would give. */
export const UNREAD = Symbol("unread");
/** The key of an object that may have more fields than were read. */
const OTHER_FIELDS = "...";

type Fields = Record<string, unknown>;

/** A module's exports: what `require` gives, and what a default import gives. */
export interface Exports {
  readonly whole: unknown;
  readonly byDefault: unknown;
}

type Loader = (specifier: string, how: "import" | "require") => Exports;

function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null;
}

/** Whether a value may have fields that were not read. */
export function isPartlyRead(value: unknown): boolean {
  return value === UNREAD || (isObject(value) && OTHER_FIELDS in value);
}

export function fieldAt(holder: unknown, name: string): unknown {
  if (isObject(holder) && Object.hasOwn(holder, name)) return holder[name];
  return isPartlyRead(holder) ? UNREAD : undefined;
}

function spreadOf(value: unknown): Fields {
  if (value === UNREAD) return { [OTHER_FIELDS]: UNREAD };
  return isObject(value) ? value : {};
}

function keyOf(name: ts.PropertyName | ts.BindingName): string {
  return ts.isComputedPropertyName(name) && !ts.isStringLiteralLike(name.expression)
    ? OTHER_FIELDS
    : memberNameOf(name);
}

/** Follows a script's top-level statements in order, keeping the values that are plain data. */
class Script {
  private readonly commonJs: Fields = { exports: {} };
  private readonly named: Fields = {};
  private readonly variables = new Map<string, unknown>([
    ["module", this.commonJs],
    ["exports", this.commonJs.exports],
    ["undefined", undefined],
    ["Infinity", Infinity],
    ["Number", { POSITIVE_INFINITY: Infinity, [OTHER_FIELDS]: UNREAD }],
  ]);

  constructor(private readonly load: Loader) {}

  exportsOf({ statements }: ts.SourceFile): Exports {
    for (const statement of statements) this.follow(statement);
    // An export list may stand above the variables that it names.
    for (const declaration of statements.filter(ts.isExportDeclaration)) this.exportList(declaration);
    return Object.keys(this.named).length > 0
      ? { whole: this.named, byDefault: fieldAt(this.named, "default") }
      : { whole: this.commonJs.exports, byDefault: this.commonJs.exports };
  }

  private follow(statement: ts.Statement): void {
    if (ts.isImportDeclaration(statement)) this.bindImports(statement);
    else if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference))
      this.variables.set(statement.name.text, this.moduleAt(statement.moduleReference.expression, "require").whole);
    else if (ts.isVariableStatement(statement)) {
      const isExported = hasModifier(statement, ts.SyntaxKind.ExportKeyword);
      for (const { name, initializer } of statement.declarationList.declarations)
        this.bind(name, initializer && this.valueOf(initializer), isExported);
    } else if (ts.isExportAssignment(statement)) {
      if (statement.isExportEquals) this.commonJs.exports = this.valueOf(statement.expression);
      else this.named.default = this.valueOf(statement.expression);
    } else if (ts.isExpressionStatement(statement)) this.valueOf(statement.expression);
    else if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) this.named.default = UNREAD;
    else this.giveUpOn(statement);
  }

  private moduleAt(specifier: ts.Expression | undefined, how: "import" | "require"): Exports {
    const text = specifier && this.valueOf(specifier);
    return typeof text === "string" ? this.load(text, how) : { whole: UNREAD, byDefault: UNREAD };
  }

  private namespaceAt(specifier: ts.Expression | undefined): Fields {
    const { whole, byDefault } = this.moduleAt(specifier, "import");
    return { ...spreadOf(whole), default: byDefault };
  }

  private bindImports({ importClause: clause, moduleSpecifier }: ts.ImportDeclaration): void {
    if (!clause || clause.phaseModifier === ts.SyntaxKind.TypeKeyword) return;
    const namespace = this.namespaceAt(moduleSpecifier);
    const { name, namedBindings } = clause;
    if (name) this.variables.set(name.text, namespace.default);
    if (namedBindings && ts.isNamespaceImport(namedBindings)) this.variables.set(namedBindings.name.text, namespace);
    else
      for (const { name: local, propertyName = local } of namedBindings?.elements ?? [])
        this.variables.set(local.text, fieldAt(namespace, propertyName.text));
  }

  private exportList({ exportClause, moduleSpecifier }: ts.ExportDeclaration): void {
    const source = moduleSpecifier ? this.namespaceAt(moduleSpecifier) : Object.fromEntries(this.variables);
    if (!exportClause) Object.assign(this.named, { ...source, default: undefined, ...this.named });
    else if (ts.isNamespaceExport(exportClause)) this.named[exportClause.name.text] = source;
    else
      for (const { name, propertyName = name } of exportClause.elements)
        this.named[name.text] = fieldAt(source, propertyName.text) ?? UNREAD;
  }

  private bind(name: ts.BindingName, value: unknown, isExported: boolean): void {
    if (ts.isIdentifier(name)) {
      this.variables.set(name.text, value);
      if (isExported) this.named[name.text] = value;
    } else if (ts.isObjectBindingPattern(name)) {
      const taken = new Set<string>();
      for (const { name: inner, propertyName = inner, dotDotDotToken, initializer } of name.elements) {
        const key = keyOf(propertyName);
        const part = dotDotDotToken
          ? Object.fromEntries(Object.entries(spreadOf(value)).filter(([other]) => !taken.has(other)))
          : (fieldAt(value, key) ?? (initializer && this.valueOf(initializer)));
        this.bind(inner, part, isExported);
        taken.add(key);
      }
    }
  }

  /** The object and the key that `a.b` or `a["b"]` stands for. */
  private slotOf(node: ts.AccessExpression): [holder: unknown, key: string] {
    const key = ts.isPropertyAccessExpression(node) ? node.name.text : this.valueOf(node.argumentExpression);
    return [
      this.valueOf(node.expression),
      typeof key === "string" || typeof key === "number" ? String(key) : OTHER_FIELDS,
    ];
  }

  private assign(target: ts.Expression, value: unknown): unknown {
    if (ts.isIdentifier(target)) this.variables.set(target.text, value);
    else if (ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target)) {
      const [holder, key] = this.slotOf(target);
      if (isObject(holder)) holder[key] = value;
    }
    return value;
  }

  /** Code that is not followed may assign, and may add to the objects that it hands to a function. */
  private giveUpOn(node: ts.Node): typeof UNREAD {
    for (const { left, operatorToken } of findAll(node, ts.isBinaryExpression)) {
      const { kind } = operatorToken;
      if (kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment) this.assign(left, UNREAD);
    }
    for (const { expression } of findAll(node, ts.isDeleteExpression)) this.assign(expression, UNREAD);
    for (const { expression: callee, arguments: passed } of findAll(node, ts.isCallExpression)) {
      const reached = [...passed, ...(ts.isPropertyAccessExpression(callee) ? [callee.expression] : [])];
      for (const value of reached.filter(dottedNameOf).map((name) => this.valueOf(name))) {
        if (Array.isArray(value)) value.push(UNREAD);
        else if (isObject(value)) value[OTHER_FIELDS] = UNREAD;
      }
    }
    return UNREAD;
  }

  private resultOf(call: ts.CallExpression): unknown {
    const [first, ...others] = call.arguments;
    const callee = dottedNameOf(call.expression);
    if (call.expression.kind === ts.SyntaxKind.ImportKeyword) return this.namespaceAt(first);
    if (callee === "require") return this.moduleAt(first, "require").whole;
    if (!first || (callee !== "Object.assign" && callee !== "Object.freeze")) return this.giveUpOn(call);
    const value = this.valueOf(first);
    const target = value === UNREAD ? spreadOf(value) : value;
    for (const other of others) if (isObject(target)) Object.assign(target, spreadOf(this.valueOf(other)));
    return target;
  }

  private entriesOf(property: ts.ObjectLiteralElementLike): [string, unknown][] {
    if (ts.isSpreadAssignment(property)) return Object.entries(spreadOf(this.valueOf(property.expression)));
    if (ts.isShorthandPropertyAssignment(property)) return [[property.name.text, this.valueOf(property.name)]];
    return [[keyOf(property.name), ts.isPropertyAssignment(property) ? this.valueOf(property.initializer) : UNREAD]];
  }

  private itemsOf(element: ts.Expression): unknown[] {
    if (!ts.isSpreadElement(element)) return [this.valueOf(element)];
    const list = this.valueOf(element.expression);
    return Array.isArray(list) ? list : [UNREAD];
  }

  private valueOf(written: ts.Expression): unknown {
    const node = unwrap(written);
    if (ts.isStringLiteralLike(node)) return node.text;
    if (ts.isNumericLiteral(node)) return Number(node.text);
    if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
    if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
    if (node.kind === ts.SyntaxKind.NullKeyword) return undefined;
    if (ts.isIdentifier(node)) return this.variables.has(node.text) ? this.variables.get(node.text) : UNREAD;
    if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap((element) => this.itemsOf(element));
    if (ts.isObjectLiteralExpression(node))
      return Object.fromEntries(node.properties.flatMap((property) => this.entriesOf(property)));
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
      const [holder, key] = this.slotOf(node);
      return key === OTHER_FIELDS ? UNREAD : fieldAt(holder, key);
    }
    if (ts.isAwaitExpression(node)) return this.valueOf(node.expression);
    if (ts.isCallExpression(node)) return this.resultOf(node);
    if (!ts.isBinaryExpression(node)) return this.giveUpOn(node);
    if (node.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken)
      return this.valueOf(node.left) ?? this.valueOf(node.right);
    return isPlainAssignment(node) ? this.assign(node.left, this.valueOf(node.right)) : this.giveUpOn(node);
  }
}

export function exportsOfScript(text: string, load: Loader): Exports {
  return new Script(load).exportsOf(parse("config.ts", text));
}
