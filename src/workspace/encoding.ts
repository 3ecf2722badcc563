import { isUtf8 } from "node:buffer";

export type Encoding = "utf8" | "utf8-bom" | "utf16le" | "utf16be";

export interface DecodedFile {
  /** The text, without a byte-order mark. */
  readonly text: string;
  readonly encoding: Encoding;
  /** False where encoding the text again would not give the same bytes, as for Latin-1. */
  readonly faithful: boolean;
}

export const BYTE_ORDER_MARK = "\ufeff";

export function decode(bytes: Buffer): DecodedFile {
  const mark = bytes.subarray(0, 3).toString("hex");
  if (mark.startsWith("fffe") || mark.startsWith("feff")) {
    const even = Buffer.from(bytes.subarray(2, bytes.length - (bytes.length % 2)));
    const encoding = mark.startsWith("fffe") ? "utf16le" : "utf16be";
    const text = (encoding === "utf16be" ? even.swap16() : even).toString("utf16le");
    return { text, encoding, faithful: bytes.length % 2 === 0 };
  }
  const marked = mark === "efbbbf";
  return {
    text: bytes.toString("utf8", marked ? 3 : 0),
    encoding: marked ? "utf8-bom" : "utf8",
    faithful: isUtf8(bytes),
  };
}

export function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === "utf8") return Buffer.from(text);
  if (encoding === "utf8-bom") return Buffer.from(BYTE_ORDER_MARK + text);
  const bytes = Buffer.from(BYTE_ORDER_MARK + text, "utf16le");
  return encoding === "utf16be" ? bytes.swap16() : bytes;
}
