import { isDeepStrictEqual } from "node:util";
import { unique } from "../../model/collections.js";
import type { Draft } from "../draft.js";
import type { FileDraft } from "../file-draft.js";
import { findFormatter } from "./find-formatter.js";
import type { Formatter } from "./formatter.js";
import { inferredOptions } from "./infer-options.js";

const FILES_ASKED = 8;

/** A file's formatter with every option decided. Where some are inferred, the draft gets a note. */
export function settledFormatter(draft: Draft, { path, source, style }: FileDraft): Formatter | undefined {
  const formatter = findFormatter(path, style);
  if (!formatter?.unread) return formatter;
  const alike = unique([source ?? draft.target.getSourceFile(), ...draft.neighboursOf(path)])
    .slice(0, FILES_ASKED)
    .filter(({ fileName }) => isDeepStrictEqual(findFormatter(fileName, style), formatter));
  draft.notes.add(
    `${draft.project.shortPath(formatter.unread.config)} could not be read in full, so the other formatter settings were inferred from the files.`,
  );
  return { options: inferredOptions(formatter, style, alike), prettierMajor: formatter.prettierMajor };
}
