const IMPLICIT =
  /^(toString|toLocaleString|valueOf|toJSON|then|handleEvent|\[Symbol\.(?!iterator\])\w+\]|\[Symbol\.for\(.*\)\]|\[.*inspect.*\])$/;

/** Whether the language or the platform calls a member of this name by itself, where an object has one. */
export function isCalledImplicitly(name: string): boolean {
  return IMPLICIT.test(name);
}

/** Whether the language or the platform passes such a member arguments of its own. */
export function isCalledWithArguments(name: string): boolean {
  return isCalledImplicitly(name) && !/^(toString|toLocaleString|valueOf)$/.test(name);
}
