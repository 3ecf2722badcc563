// The page that holds what there is to read about an edit. It has no script: its links are commands.
import { describeOmitted, risksToCheck, type ShownRisks } from "../model/shown-risks.js";
import { counted } from "../model/words.js";
import type { ConflictAt } from "../server/protocol.js";

export const PAGE_COMMANDS = {
  apply: "heirloom.applyPreview",
  discard: "heirloom.discardPreview",
  close: "heirloom.closeDetails",
  goTo: "heirloom.goToDetail",
} as const;

export interface Details extends ShownRisks<ConflictAt> {
  readonly title: string;
  /** Said before all else. */
  readonly warning?: string;
  readonly conflicts: readonly ConflictAt[];
  readonly notes: readonly string[];
  /** The edit is in a preview, and not applied yet. */
  readonly isPending: boolean;
}

const STYLE = `
body { margin: 0; padding: 0 12px; line-height: 1.4; overflow-wrap: anywhere; }
h1, h2 { font-size: inherit; margin: 10px 0 6px; }
p { margin: 2px 0; }
ul { margin: 0; padding: 0; list-style: none; }
li, .warning { margin: 0 0 10px; padding-left: 8px; border-left: 3px solid var(--vscode-textBlockQuote-border); }
.risk, .warning { border-color: var(--vscode-editorWarning-foreground); }
.conflict { border-color: var(--vscode-editorError-foreground); }
.remedy { font-style: italic; }
footer { position: sticky; bottom: 0; display: flex; gap: 8px; padding: 10px 0; background: var(--vscode-sideBar-background); }
footer a, footer a:hover { flex: 1; padding: 4px; text-align: center; text-decoration: none; border-radius: 2px;
  border: 1px solid var(--vscode-button-border, transparent);
  color: var(--vscode-button-secondaryForeground); background: var(--vscode-button-secondaryBackground); }
footer a.primary { color: var(--vscode-button-foreground); background: var(--vscode-button-background); }`;

/** Messages quote the user's code, which must stay text. */
function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${String(character.charCodeAt(0))};`);
}

/** What the page links to. A link carries its place's index in this list. */
export function placesIn({ conflicts, risks }: Details): ConflictAt[] {
  return [...conflicts, ...risks];
}

function section(heading: string, items: readonly string[]): string {
  return items.length > 0 ? `<h2>${heading}</h2><ul>${items.join("")}</ul>` : "";
}

export function pageFor(details: Details, nameOf: (uri: string) => string): string {
  const { title, warning, conflicts, risks, notes, isPending } = details;
  const item = (kind: "conflict" | "risk", found: ConflictAt): string => {
    const target = `command:${PAGE_COMMANDS.goTo}?${encodeURIComponent(JSON.stringify([placesIn(details).indexOf(found)]))}`;
    const place = escaped(`${nameOf(found.uri)}:${String(found.range.start.line + 1)}`);
    return `<li class="${kind}"><a href="${target}" title="Go to this line">${place}</a><p>${escaped(found.message)}</p><p class="remedy">${escaped(found.remedy)}</p></li>`;
  };
  const button = (command: string, label: string, kind = ""): string =>
    `<a role="button" class="${kind}" href="command:${command}">${label}</a>`;
  const buttons = isPending
    ? button(PAGE_COMMANDS.apply, conflicts.length > 0 ? "Apply anyway" : "Apply", "primary") +
      button(PAGE_COMMANDS.discard, "Discard")
    : button(PAGE_COMMANDS.close, "Close");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>${STYLE}</style>
</head>
<body>
<h1>${escaped(title)}</h1>
${warning === undefined ? "" : `<p class="warning">${escaped(warning)}</p>`}
${section(
  `Refused for ${counted(conflicts.length, "conflict")}`,
  conflicts.map((found) => item("conflict", found)),
)}
${section(
  risksToCheck(details),
  risks.map((found) => item("risk", found)),
)}
${describeOmitted(details)
  .map((sentence) => `<p>${sentence}</p>`)
  .join("")}
${section(
  "Notes",
  notes.map((note) => `<li>${escaped(note)}</li>`),
)}
<footer>${buttons}</footer>
</body>
</html>`;
}
