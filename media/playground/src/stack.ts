export class Stack<T> extends Array<T> {
  peek(): T | undefined {
    return this.at(-1);
  }
}

export function isBalanced(text: string): boolean {
  const open = new Stack<string>();
  for (const character of text) {
    if (character === "(") open.push(character);
    if (character === ")" && open.pop() === undefined) return false;
  }
  return open.length === 0;
}
