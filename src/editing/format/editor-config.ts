// Reads `.editorconfig` files with EditorConfig's own library.
import { matcher, parseBuffer, parseSync, type Visited } from "editorconfig";
import { readDecoded, statOf } from "../../workspace/disk.js";
import { foldersUpFrom } from "../../workspace/paths.js";
import { folderOf } from "./config-files.js";
import { layered, translated, type FormatterOptions } from "./formatter.js";

type Properties = Readonly<Record<string, unknown>>;

export function positiveInteger(value: unknown): number | undefined {
  return typeof value !== "boolean" && Number.isInteger(Number(value)) && Number(value) > 0 ? Number(value) : undefined;
}

function propertiesFor(file: string): Properties {
  const root = foldersUpFrom(folderOf(file)).find((folder) => statOf(`${folder}/.git`) ?? statOf(`${folder}/.hg`));
  try {
    return parseSync(file, { root });
  } catch {
    // The library rejects a file that it cannot parse.
    return {};
  }
}

/** The options that Prettier takes from EditorConfig. It looks no higher than the repository's root. */
export function prettierOptionsFromEditorConfig(file: string): FormatterOptions {
  const { indent_style, indent_size, tab_width, max_line_length, quote_type } = propertiesFor(file);
  return layered({
    useTabs: translated(indent_style, { space: false, tab: true }) ?? translated(indent_size, { tab: true }),
    tabWidth: (indent_style === "space" ? positiveInteger(indent_size) : undefined) ?? positiveInteger(tab_width),
    printWidth: max_line_length === "off" ? Infinity : positiveInteger(max_line_length),
    singleQuote: translated(quote_type, { single: true, double: false }),
  });
}

/** The sections of one folder's `.editorconfig` that apply to a file, in their order. */
export function sectionsFor(file: string, folder: string): { glob: string; properties: Properties }[] {
  try {
    const contents = Buffer.from(readDecoded(`${folder}/.editorconfig`)?.text ?? "");
    const matched: Visited[] = [];
    matcher({ root: folder, files: matched }, contents)(file);
    return parseBuffer(contents).flatMap(([glob, properties]) =>
      glob !== null && matched.some((section) => section.glob === glob) ? [{ glob, properties }] : [],
    );
  } catch {
    return [];
  }
}
