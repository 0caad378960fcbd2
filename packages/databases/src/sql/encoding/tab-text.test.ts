import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeCells } from './row-encoder.ts';
import { TabText } from './tab-text.ts';

const text = fc
  .array(fc.constantFrom('a', 'é', '😀', '\t', '\n', '\r', '\\', 'N', '\x89'), { maxLength: 3 })
  .map((parts) => parts.join(''));
const cell = fc.oneof(
  { weight: 20, arbitrary: fc.constantFrom('plain', '', null, 1.5, 7n) },
  { weight: 1, arbitrary: text },
);
const escaped = (value) => (value === null ? '\\N' : JSON.stringify(String(value)).slice(1, -1));

test('batches are written as if each cell were escaped on its own', () => {
  const batches = fc.array(fc.array(fc.tuple(cell, cell, cell), { minLength: 1 }), { minLength: 1 });
  const writes = fc.property(batches, (all) => {
    const encoder = new TabText(Array(3).fill({}), { hexPrefix: '', isOrdinary: () => false });
    for (const rows of all)
      expect(String(encodeCells(encoder, rows).data)).toBe(
        rows.map((cells) => `${cells.map(escaped).join('\t')}\n`).join(''),
      );
  });
  fc.assert(writes, { seed: 1, numRuns: 200 });
});
