// A mark is an invisible number in code in flight. It says which copy the code around it is (see `editing/copies`).
// Code that measures or compares such text takes the marks out first, with `unmarked`.
import { randomBytes } from "node:crypto";

/** Marks are written in the noncharacters from here on, one for each hexadecimal digit. */
const ZERO = 0xfde0;
const END = "\ufdd2";

function spelled(hexadecimal: string): string {
  return hexadecimal.replace(/./g, (digit) => String.fromCharCode(ZERO + parseInt(digit, 16)));
}

/** A user's file may hold noncharacters too, but not this random run of them. */
const START = `\ufdd1${spelled(randomBytes(6).toString("hex"))}`;
const MARK = new RegExp(`${START}([\ufde0-\ufdef]+)${END}`, "g");

export interface Mark {
  readonly id: number;
  /** Where it stands in the text without marks. */
  readonly offset: number;
}

export function markFor(id: number): string {
  return START + spelled(id.toString(16)) + END;
}

export function unmarked(code: string): string {
  return code.replace(MARK, "");
}

export function marksIn(code: string): Mark[] {
  let skipped = 0;
  return [...code.matchAll(MARK)].map(({ 0: mark, 1: digits = "", index }) => {
    const offset = index - skipped;
    skipped += mark.length;
    const hexadecimal = digits.replace(/./g, (digit) => (digit.charCodeAt(0) - ZERO).toString(16));
    return { id: parseInt(hexadecimal, 16), offset };
  });
}
