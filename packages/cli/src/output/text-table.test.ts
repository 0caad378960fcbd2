import { expect, test } from 'vitest';
import { textTable } from './text-table.ts';

test('a table lines up wide characters, cuts long cells, and goes on below when it is too wide', () => {
  expect(textTable(['city', 'n', 'note'], [['東京都', '1', 'x'.repeat(99)]], 45)).toEqual([
    'city    n',
    '------  -',
    '東京都  1',
    '',
    'note',
    '-'.repeat(40),
    `${'x'.repeat(39)}…`,
  ]);
});
