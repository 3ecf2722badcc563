export type Row = readonly (string | number)[];

export function isBlank(row: Row): boolean {
  return row.every((cell) => cell === "");
}
