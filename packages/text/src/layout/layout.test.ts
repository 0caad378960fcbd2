import { expect, test } from 'vitest';
import { continuationName, placeLayout, unpad } from './index.ts';

test.each([
  ['widths by name', { a: 2, b: 3 }],
  [
    'a list of widths',
    [
      { name: 'a', width: 2 },
      { name: 'b', width: 3 },
    ],
  ],
  [
    'starts from 1, in any order',
    [
      { name: 'b', start: 3, width: 3 },
      { name: 'a', start: 1 },
    ],
  ],
  [
    'starts from 0 and a length',
    {
      length: 5,
      columns: [
        { name: 'a', start: 0 },
        { name: 'b', start: 2 },
      ],
    },
  ],
])('%s place the same columns', (_, layout) => {
  expect(placeLayout('test', layout)).toMatchObject({
    length: 5,
    columns: [
      { name: 'a', start: 0, end: 2 },
      { name: 'b', start: 2, end: 5 },
    ],
  });
});

test.each([
  [[], 'no columns'],
  [{ a: 0 }, 'width must be'],
  [{ a: 1, 2021: 4 }, 'as a list'],
  [{ a: 1e9 }, 'cannot be longer'],
  [
    [
      { name: 'a', width: 1 },
      { name: 'a', width: 1 },
    ],
    'two columns',
  ],
  [
    [
      { name: 'a', width: 3 },
      { name: 'b', start: 3 },
    ],
    'starts before',
  ],
  [[{ name: 'a' }, { name: 'b' }], 'needs a width'],
  [[{ name: 'a', widht: 1 }], 'Did you mean "width"?'],
  [{ length: 1, columns: [{ name: 'a', width: 2 }] }, 'length is 1'],
])('the layout %j is refused', (layout, cause) => {
  expect(() => placeLayout('test', layout)).toThrow(cause);
});

test.each([
  [' 007 ', {}, '007'],
  [' a ', { align: 'left' }, ' a'],
  [' a ', { align: 'right' }, 'a '],
  ['-0042', { pad: '0' }, '-42'],
  ['000.5', { pad: '0' }, '0.5'],
  ['00000', { pad: '0' }, '0'],
  ['     ', { pad: '0' }, null],
  ['*a***', { pad: '*' }, '*a'],
])('%j in a column with %j is %j', (text, settings, value) => {
  expect(unpad(text, placeLayout('test', [{ name: 'a', ...settings }]).columns[0])).toBe(value);
});

test('the name of a continuation fits a sheet, and differs from the first', () => {
  expect(continuationName('x'.repeat(31), 2)).toBe(`${'x'.repeat(27)} (2)`);
  expect(continuationName(`${'x'.repeat(27)} (2)`, 2)).toBe(`${'x'.repeat(26)} (2+)`);
});
