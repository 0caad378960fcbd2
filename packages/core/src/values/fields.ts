import type { Row } from '../contracts/batch.ts';

export function isPlainObject(value: unknown): value is Row {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Reads a field, such that `constructor` and `__proto__` are ordinary names. */
export function getField(row: Row, name: string): unknown {
  return Object.hasOwn(row, name) ? row[name] : undefined;
}

/** Whether `row[name]` could give something inherited. Hot loops ask once, and then skip `getField`. */
export function isInheritedName(name: string): boolean {
  return name in Object.prototype;
}

/** Writes a field, such that `__proto__` is an ordinary name. */
export function setField(row: Row, name: string, value: unknown): void {
  if (name !== '__proto__') row[name] = value;
  else Object.defineProperty(row, name, { value, enumerable: true, writable: true, configurable: true });
}

/** A copy of a string that does not keep alive the large chunk it was sliced from. For caches. */
export function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

export const fieldValues = (row: Row, names: readonly string[]): unknown[] => names.map((name) => getField(row, name));
