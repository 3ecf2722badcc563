/** A Markdown table that also reads well on a terminal. */
export function table(headings: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const widths = headings.map((heading, column) =>
    Math.max(3, heading.length, ...rows.map((row) => String(row[column] ?? "").length)),
  );
  return [headings, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${widths.map((width, column) => String(row[column] ?? "").padEnd(width)).join(" | ")} |`)
    .join("\n");
}

export function percent(share: number): string {
  return `${(share * 100).toFixed(1)}%`;
}
