import { afterEach, describe, expect, test, vi } from 'vitest';
import { rowMaker } from './row-maker.ts';

function forbidden() {
  throw new EvalError('Code generation from strings disallowed for this context');
}

afterEach(() => vi.unstubAllGlobals());

describe.each([true, false])('where generating code is allowed: %s', (allowed) => {
  test.each([
    ['quotes and code', ['a"]; throw 1; //', '\\', '\u2028', '', '7']],
    ['inherited names', ['__proto__', 'constructor', 'a']],
    ['very many names', Array.from({ length: 1200 }, (_, at) => `c${at}`)],
  ])('makes plain objects with %s', (_, names) => {
    if (!allowed) vi.stubGlobal('Function', forbidden);
    const make = rowMaker(names);
    vi.unstubAllGlobals();
    const row = make([...names.map((name) => ({ name })), 'surplus']);
    expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
    expect(new Map(Object.entries(row))).toEqual(new Map(names.map((name) => [name, { name }])));
  });
});
