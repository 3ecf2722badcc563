import { isBlank, type Row } from "./rows";

export class XmlExporter {
  private readonly rows: Row[] = [];

  constructor(private readonly title: string) {}

  /** Adds a row, unless it is blank. */
  add(row: Row): void {
    if (!isBlank(row)) this.rows.push(row);
  }

  render(): string {
    const body = this.rows.map((row) => this.formatRow(row));
    return [this.title, ...body].join("\n");
  }

  private formatRow(row: Row): string {
    return `<row>${row.map((cell) => `<cell>${cell}</cell>`).join("")}</row>`;
  }
}
