import { join } from 'node:path';
import { from } from '@rowpipe/core';
import { csvSaver } from '@rowpipe/savers/csv';
import { fixedWidthSaver } from '@rowpipe/savers/fixed-width';
import { htmlSaver } from '@rowpipe/savers/html';
import { ndjsonSaver } from '@rowpipe/savers/ndjson';
import { xlsxSaver } from '@rowpipe/savers/xlsx';
import { xmlSaver } from '@rowpipe/savers/xml';
import { expect, test } from 'vitest';
import { scratch } from '../support/files.ts';

const layout = [{ name: 'a', width: 2 }];

test.each([
  ['UNSUPPORTED_CHARACTER', { encoding: 'latin1', codePoint: 'U+20AC' }, csvSaver, '€', { encoding: 'latin1' }],
  ['TOO_LONG', { max: 2, unit: 'characters' }, csvSaver, 'abc', { maxLengths: { a: 2 } }],
  ['NOT_A_DATE', undefined, csvSaver, new Date(Number.NaN)],
  ['NOT_FINITE', undefined, ndjsonSaver, Number.NaN],
  ['TOO_LONG', { max: 2, unit: 'characters' }, fixedWidthSaver, 'abc', { layout }],
  ['HAS_LINE_BREAK', undefined, fixedWidthSaver, '\n', { layout }],
  ['UNSUPPORTED_CHARACTER', undefined, htmlSaver, '\0'],
  ['TOO_LONG', { max: 32_767, unit: 'characters' }, xlsxSaver, 'a'.repeat(32_768)],
  ['UNSUPPORTED_VALUE', undefined, xmlSaver, () => {}],
])('a file saver rejects with %s and the facts %j', async (reasonCode, facts, saver, value, options) => {
  const problems = [];
  await from([{ a: value }]).to(saver(join(scratch(), 'out'), options), {
    maxErrors: 1,
    onReject: (reject) => problems.push(...reject.problems),
  });
  expect(problems.map((one) => [one.field, one.reasonCode, one.facts])).toEqual([['a', reasonCode, facts]]);
});
