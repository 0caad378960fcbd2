import { expect, test } from 'vitest';
import { FieldSwap } from './field-swap.ts';

/** The first calls copy in a loop and later ones by generated code, so each case is run several times. */
function entriesOf(swap, row, values) {
  const [first, ...others] = [1, 2, 3, 4].map(() => swap.row(row, values));
  for (const other of others) {
    expect(Object.entries(other)).toEqual(Object.entries(first));
    expect(Object.getPrototypeOf(other)).toBe(Object.prototype);
  }
  return Object.entries(first).flat();
}

test('added fields take the place of the first removed one, or else come last', () => {
  const swap = new FieldSwap(['b', 'd'], ['x', 'y']);
  expect(entriesOf(swap, { a: 1, b: 2, c: 3, d: 4 }, [5, 6])).toEqual(['a', 1, 'x', 5, 'y', 6, 'c', 3]);
  expect(entriesOf(swap, { c: 3, a: 1 }, [5, null])).toEqual(['c', 3, 'a', 1, 'x', 5, 'y', null]);
});

test('a value that is undefined leaves its field absent', () => {
  const swap = new FieldSwap(['b'], ['x', 'y']);
  expect(entriesOf(swap, { a: 1, b: 2 }, [5, 6])).toEqual(['a', 1, 'x', 5, 'y', 6]);
  expect(entriesOf(swap, { a: 1, b: 2 }, [undefined, 6])).toEqual(['a', 1, 'y', 6]);
  expect(entriesOf(swap, { a: 1, b: 2 }, [])).toEqual(['a', 1]);
});

test.each(['__proto__', 'constructor', '"]; throw 1; //', '\u2028'])('%j is an ordinary name', (name) => {
  expect(entriesOf(new FieldSwap([], ['x']), { [name]: 1 }, [2])).toEqual([name, 1, 'x', 2]);
  expect(entriesOf(new FieldSwap([], [name]), { a: 1 }, [2])).toEqual(['a', 1, name, 2]);
});

test('rows may all have different fields', () => {
  const swap = new FieldSwap([], ['x']);
  for (let at = 0; at < 20; at++) expect(entriesOf(swap, { [`f${at}`]: at }, [0])).toEqual([`f${at}`, at, 'x', 0]);
});
