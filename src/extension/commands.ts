import { contributes } from "../../package.json";
import { commandOf } from "../server/protocol.js";

/** The extension has no registry, so the manifest's menu stands in. */
export const REFACTORING_IDS = contributes.menus["heirloom.refactorings"].map(({ command }) =>
  command.replace("heirloom.", "").replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
);

export const FIX_TITLE = "Quick Fix";

export function titleOfRefactoring(id: string): string {
  return contributes.commands.find(({ command }) => command === commandOf(id))?.title.replace("…", "") ?? id;
}
