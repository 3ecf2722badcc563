import { ts } from "ts-morph";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { findAll, givenParametersOf, isVariableName, spanOf } from "../../analysis/syntax/nodes.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { declaredParameter, parameterNameOf } from "../../editing/members/signatures.js";
import { renaming } from "../../editing/names/rename-capturers.js";
import { arrangeParameterTags } from "../../editing/text/doc-tags.js";
import { relisting, type ListItem } from "../../editing/text/lists.js";
import type { NestedEdits } from "../../editing/text/nested-edits.js";
import { words } from "../../editing/text/writer.js";
import { orUndefined, slotText } from "../../editing/types/type-text.js";
import { required } from "../../model/errors.js";
import { applyEdits } from "../../model/text-edits.js";
import { capitalize, firstFree } from "../../model/words.js";
import { isJavaScript } from "../../workspace/paths.js";
import type { SignatureChange } from "./changes.js";
import { freeNamesIn, onlyDropsLast, symbolFor, type Arrangement, type NewParameter } from "./request.js";
import { bodyOfSignature } from "./signatures.js";
import { inPlaceOf } from "../../editing/types/type-mapping.js";
import { typeArgumentAt } from "./type-arguments.js";

/** Writes the new parameter lists, and the doc tags that go with them. */
export class ParameterLists {
  /** The name under which each declaration takes each new parameter. */
  private readonly names = new Map<ts.Node, Map<NewParameter, string>>();

  constructor(
    private readonly draft: Draft,
    private readonly target: ts.SignatureDeclaration,
    private readonly edits: NestedEdits,
  ) {}

  nameIn(declaration: ts.Node | undefined, parameter: NewParameter): string | undefined {
    return declaration && this.names.get(declaration)?.get(parameter);
  }

  /** A new parameter's type or value, as code for another place. */
  codeOf(scrap: ts.Node, to: Destination): string {
    const { draft, target } = this;
    const edits = freeNamesIn(scrap).map((name) => {
      const symbol = required(symbolFor(draft.checker, name, target), "a name that was looked up");
      const parameter = symbol.declarations?.find(ts.isTypeParameterDeclaration);
      const text = parameter
        ? inPlaceOf(name.parent, typeArgumentAt(to, parameter) ?? name.text)
        : to.nameOf(symbol, to.at ?? target);
      return renaming(name, text);
    });
    const quotes = findAll(scrap, ts.isStringLiteral).map((literal) => ({
      ...spanOf(literal),
      text: to.write.string(literal.text),
    }));
    const text = applyEdits(scrap.getSourceFile().text.slice(0, scrap.end), [
      ...edits.filter(({ text: name }) => !/^(\w+): \1$/.test(name)),
      ...quotes,
    ]);
    return text.slice(scrap.getStart());
  }

  plan({ signature, arrangement, model }: SignatureChange): void {
    for (const declaration of signature.declarations) {
      const own = givenParametersOf(declaration);
      const count = givenParametersOf(model).length;
      const has = (place: Arrangement[number], index: number): boolean =>
        typeof place === "number"
          ? place < own.length
          : arrangement.slice(0, index).every((earlier) => typeof earlier !== "number" || earlier < own.length);
      const places = [...arrangement.slice(0, arrangement.findLastIndex(has) + 1), ...[...own.keys()].slice(count)];
      const used = findAll(declaration, ts.isIdentifier)
        .filter((name) => declaration !== this.target && isVariableName(name))
        .map(({ text }) => text);
      const added = places.filter((place) => typeof place !== "number");
      this.names.set(
        declaration,
        new Map(
          added.map((place) => [
            place,
            firstFree([place.name, `given${capitalize(place.name)}`], (name) => used.includes(name)),
          ]),
        ),
      );
      if (places.length === own.length && onlyDropsLast(places)) continue;
      this.edits.add(declaration.parameters.end - declaration.parameters.pos, () => {
        this.write(declaration, places, model);
      });
    }
  }

  private write(declaration: ts.SignatureDeclaration, places: Arrangement, model: ts.SignatureDeclaration): void {
    const { draft, edits } = this;
    const here = Destination.at(draft, declaration);
    const own = givenParametersOf(declaration);
    const isRequired = (place: Arrangement[number]): boolean => {
      const parameter = typeof place === "number" ? own[place] : undefined;
      return typeof place === "number"
        ? !!parameter && !parameter.questionToken && !parameter.initializer && !parameter.dotDotDotToken
        : !!place.value;
    };
    // A function in an object literal takes its types from the interface.
    const isInLiteral = ts.findAncestor(declaration, (node) =>
      ts.isClassLike(node) ? "quit" : ts.isObjectLiteralExpression(node),
    );
    const isTyped = !isJavaScript(here.file.path) && (!isInLiteral || own.some(({ type }) => type));
    const items = places.map((place, index): ListItem => {
      const mustBeGiven = places.slice(index + 1).some(isRequired);
      if (typeof place !== "number") {
        const modifiers = declaration.parent === this.target.parent && bodyOfSignature(declaration) && place.modifiers;
        const type = isTyped ? this.codeOf(place.type, here) : "";
        const annotation = place.value ? `: ${type}` : mustBeGiven ? `: ${orUndefined(type)}` : `?: ${type}`;
        return { code: words(modifiers, String(this.nameIn(declaration, place)) + (isTyped ? annotation : "")) };
      }
      const parameter = own[place];
      if (!parameter) {
        const missing = required(givenParametersOf(model)[place], "a parameter of the model's");
        const name = `_${parameterNameOf(missing)}`;
        return {
          code: isTyped ? declaredParameter(missing, slotText(here, valueSlotOf(draft.checker, missing)), name) : name,
        };
      }
      const { questionToken, type } = parameter;
      const demanded =
        mustBeGiven && questionToken && type
          ? [{ start: questionToken.getStart(), end: type.end, text: `: ${orUndefined(here.copy(type))}` }]
          : [];
      return { code: edits.copy(here, parameter, demanded), was: parameter };
    });
    const receiver = declaration.parameters
      .filter((parameter) => !own.includes(parameter))
      .map((was) => ({ code: here.copy(was), was }));
    const edit = relisting(here.file, declaration.parameters, [...receiver, ...items]);
    const isBare = here.file.text[edit.start - 1] !== "(" && ts.isArrowFunction(declaration);
    edits.replace(here.file, isBare && own[0] ? { ...spanOf(own[0]), text: `(${edit.text})` } : edit);
    const nameAt = (place: Arrangement[number]): string =>
      typeof place === "number"
        ? own[place]
          ? parameterNameOf(own[place])
          : ""
        : String(this.nameIn(declaration, place));
    const documented =
      ts.isPropertyDeclaration(declaration.parent) || ts.isPropertySignature(declaration.parent)
        ? declaration.parent
        : declaration;
    arrangeParameterTags(here.file, documented, own.map(parameterNameOf), places.map(nameAt));
  }
}
