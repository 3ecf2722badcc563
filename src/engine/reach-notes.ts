import { ts } from "ts-morph";
import { classNameOf, type Class } from "../analysis/classes/classes.js";
import { findWord } from "../analysis/frameworks/templates.js";
import type { Draft } from "../editing/draft.js";
import { listed } from "../model/words.js";
import { isPublished } from "../analysis/modules/public-surface.js";

function nameOf(node: Class | ts.InterfaceDeclaration): string {
  return ts.isInterfaceDeclaration(node) ? node.name.text : classNameOf(node);
}

function componentsMentioning({ project }: Draft, name: string): string[] {
  return project.layout.components
    .filter((file) => findWord(project.read(file) ?? "", name) >= 0)
    .map((file) => project.shortPath(file));
}

/** What the verification could not see. */
export function reachNotes(draft: Draft): string[] {
  const { layout } = draft.project;
  const notes = [...layout.notes];
  for (const name of [...draft.reshaped].map(nameOf)) {
    const components = componentsMentioning(draft, name);
    if (components.length > 0) notes.push(`Not compiled, though ${name} is mentioned there: ${listed(components)}.`);
  }
  const published = [...draft.reshaped].filter((node) => isPublished(draft.project, node)).map(nameOf);
  if (published.length > 0)
    notes.push(
      `Code outside this project may use ${listed(published)} through the package's entry point, and was not checked.`,
    );
  if (draft.reshaped.size > 0 && layout.loaded[0].path === undefined) {
    notes.push(`No tsconfig.json includes this file, so only the sources around it were checked.`);
  }
  return notes;
}
