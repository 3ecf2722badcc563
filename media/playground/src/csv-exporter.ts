import { isBlank, type Row } from "./rows";

export class CsvExporter {
  private readonly rows: Row[] = [];

  constructor(private readonly title: string) {}

  /** Adds a row, unless it is blank. */
  add(row: Row): void {
    if (!isBlank(row)) this.rows.push(row);
  }

  render(): string {
    const lines = this.rows.map((row) => this.formatRow(row));
    return [this.title, ...lines].join("\n");
  }

  private formatRow(row: Row): string {
    return row.join(",");
  }
}
