/**
 * Compiles a function whose code is written out for one set of columns, which V8 runs about twice as fast as a loop
 * over names. `body` is the body of a function that returns it, and sees `scope`'s values by their names.
 *
 * Gives nothing where the process forbids making code from text, so every caller needs a plain version too. Text of a
 * user's may enter `body` only through `literal`.
 */
export function generate<T>(scope: Readonly<Record<string, unknown>>, body: string): T | undefined {
  try {
    return new Function(...Object.keys(scope), `'use strict';${body}`)(...Object.values(scope));
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}

/** Text as a JavaScript string literal. */
export const literal = (text: string): string => JSON.stringify(text);

/** A name as a key in an object literal, where a plain `"__proto__"` would set the prototype. */
export const literalKey = (name: string): string => (name === '__proto__' ? `[${literal(name)}]` : literal(name));

/** The expression that reads a field of `row`, such that `constructor` and `__proto__` are ordinary names. */
export function fieldAccess(row: string, name: string): string {
  const access = `${row}[${literal(name)}]`;
  return name in Object.prototype ? `(Object.hasOwn(${row}, ${literal(name)}) ? ${access} : undefined)` : access;
}
