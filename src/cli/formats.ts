import { styleText } from "node:util";
import { version } from "../../package.json";
import { RULES } from "../checks/registry.js";
import type { Finding, Report, Severity, Stretch } from "../model/finding.js";
import { pascalCase } from "../model/words.js";
import { readDecoded } from "../workspace/disk.js";
import { relativePath } from "../workspace/paths.js";
import { plain, repositoryRoot, shown, skippedAsJson } from "./output.js";
import { describeSkipped } from "../model/skipped.js";

const COLOURS = { error: "red", warning: "yellow", hint: "cyan" } as const;
const WIDEST_FRAME = 160;

function painted(colour: "red" | "yellow" | "cyan" | "bold" | "gray", text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(colour, text) : text;
}

function placeOf({ path, line, column }: Stretch): string {
  return plain([shown(path), line, column].join(":"));
}

/** The finding's line, with a mark under it. */
function frameOf({ path, line, column, endLine, endColumn, severity }: Finding): string[] {
  const whole = readDecoded(path)?.text.split(/\r\n|[\n\r\u2028\u2029]/)[line - 1] ?? "";
  const skipped = Math.max(0, column - WIDEST_FRAME / 2);
  const text = whole.slice(skipped, skipped + WIDEST_FRAME);
  const from = column - 1 - skipped;
  const marked = text.slice(from, endLine === line ? endColumn - 1 - skipped : undefined);
  const gutter = (label: string): string => painted("gray", `  ${label.padStart(String(line).length)} | `);
  const mark =
    plain(text.slice(0, from)).replace(/[^\t]/g, " ") + painted(COLOURS[severity], "^".repeat(plain(marked).length));
  return [gutter(String(line)) + plain(text), gutter("") + mark];
}

function asText(finding: Finding): string {
  const { severity, message, rule, related } = finding;
  return [
    `${painted("bold", placeOf(finding))}: ${painted(COLOURS[severity], severity)}: ${plain(message)} [${rule}]`,
    ...frameOf(finding),
    ...related.map((other) => `  ${placeOf(other)}: ${plain(other.message)}`),
    "\n",
  ].join("\n");
}

function asJson({ findings, skipped }: Report): object {
  const placed = ({ path, line, column, endLine, endColumn }: Stretch): object => ({
    path: shown(path),
    line,
    column,
    endLine,
    endColumn,
  });
  return {
    findings: findings.map((finding) => ({
      rule: finding.rule,
      severity: finding.severity,
      message: finding.message,
      ...placed(finding),
      related: finding.related.map((other) => ({ message: other.message, ...placed(other) })),
    })),
    ...skippedAsJson(skipped),
  };
}

function fromRepository(path: string): string {
  return relativePath(repositoryRoot(), path);
}

function asSarif({ findings, skipped }: Report): object {
  const levelOf = (severity: Severity): string => (severity === "hint" ? "note" : severity);
  // Braces are placeholders in a SARIF message, and brackets are links.
  const said = (text: string): object => ({ text: text.replace(/[[\]\\]/g, "\\$&").replace(/[{}]/g, "$&$&") });
  const located = ({ path, line, column, endLine, endColumn }: Stretch): object => ({
    physicalLocation: {
      artifactLocation: { uri: fromRepository(path).split("/").map(encodeURIComponent).join("/") },
      region: { startLine: line, startColumn: column, endLine, endColumn },
    },
  });
  const rules = RULES.map(({ id, summary, severity, help }) => ({
    id,
    name: pascalCase(id),
    shortDescription: { text: summary },
    fullDescription: { text: `${summary} The compiler accepts this.` },
    help: { text: `${help} To silence one finding, write // heirloom-ignore ${id} on the line above.` },
    defaultConfiguration: { level: levelOf(severity) },
  }));
  const results = findings.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: RULES.findIndex(({ id }) => id === finding.rule),
    level: levelOf(finding.severity),
    message: said(finding.message),
    locations: [located(finding)],
    relatedLocations: finding.related.map((other, id) => ({ id, message: said(other.message), ...located(other) })),
  }));
  const toolExecutionNotifications = describeSkipped(skipped, fromRepository).map((text) => ({
    level: "warning",
    message: said(text),
  }));
  const invocations = skipped.length > 0 ? [{ executionSuccessful: true, toolExecutionNotifications }] : undefined;
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      { tool: { driver: { name: "Heirloom", version, rules } }, columnKind: "utf16CodeUnits", invocations, results },
    ],
  };
}

function escaped(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}

function asAnnotation({ severity, path, line, column, endLine, endColumn, rule, message }: Finding): string {
  const properties = {
    file: fromRepository(path),
    line,
    endLine,
    ...(line === endLine && { col: column, endColumn }),
    title: rule,
  };
  const written = Object.entries(properties).map(([key, value]) => `${key}=${escaped(String(value), /[%\r\n:,]/g)}`);
  return `::${severity === "hint" ? "notice" : severity} ${written.join()}::${escaped(message, /[%\r\n]/g)}\n`;
}

function asAnnotations({ findings, skipped }: Report): string {
  const notices = describeSkipped(skipped, fromRepository).map(
    (text) => `::notice title=Not checked::${escaped(text, /[%\r\n]/g)}\n`,
  );
  return [...findings.map(asAnnotation), ...notices].join("");
}

export const FORMATS = {
  text: ({ findings }) => findings.map(asText).join(""),
  json: (report) => `${JSON.stringify(asJson(report))}\n`,
  sarif: (report) => `${JSON.stringify(asSarif(report), null, 2)}\n`,
  github: asAnnotations,
} satisfies Record<string, (report: Report) => string>;

export type Format = keyof typeof FORMATS;
