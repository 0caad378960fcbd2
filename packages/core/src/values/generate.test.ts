import { expect, test } from 'vitest';
import { fieldAccess, generate, literalKey } from './generate.ts';

test.each(['__proto__', 'constructor', '"];throw 1;//', 'a\u2028\n\\', '\ud800'])('%j is an ordinary name', (name) => {
  const make = generate({}, `return (value) => ({ ${literalKey(name)}: value });`);
  const read = generate({}, `return (row) => ${fieldAccess('row', name)};`);

  expect(Object.entries(make('x'))).toEqual([[name, 'x']]);
  expect(read(make('x'))).toBe('x');
  expect(read({})).toBeUndefined();
});
