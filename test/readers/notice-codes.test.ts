import { from } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { fixedWidthReader } from '@rowpipe/readers/fixed-width';
import { jsonReader } from '@rowpipe/readers/json';
import { ndjsonReader } from '@rowpipe/readers/ndjson';
import { xmlReader } from '@rowpipe/readers/xml';
import { expect, test } from 'vitest';

async function outcomeOf(reader, input, options = {}) {
  const problems = [];
  const { notices } = await from(reader(Buffer.from(input), options)).to(
    { open: () => ({ save() {} }) },
    { maxErrors: 9, onReject: (reject) => problems.push(...reject.problems) },
  );
  return [...notices.map(({ code, facts }) => [code, facts]), ...problems.map((one) => [one.reasonCode, one.facts])];
}

test.each([
  ['DIALECT_DETECTED', { delimiter: ';', options: ['delimiter'] }, csvReader, 'a;b\n1;2\n'],
  ['DIALECT_DETECTED', { trim: true, options: ['trim'] }, csvReader, 'a, b\n1, 2\n'],
  ['DIALECT_DETECTED', { lineEnd: '\r' }, csvReader, 'a,b\r1,2\r'],
  [
    'ENCODING_DETECTED',
    { encoding: 'UTF-16LE', options: ['encoding'] },
    csvReader,
    Buffer.from('\ufeffa,b\n1,2\n', 'utf16le'),
  ],
  ['COLUMN_RENAMED', { position: 2, header: 'a', column: 'a_2' }, csvReader, 'a,a\n1,2\n'],
  ['TOO_FEW_CELLS', { columns: 2 }, csvReader, 'a,b\n1,2\n3,4\n5\n'],
  ['TOO_MANY_CELLS', { cells: 3, columns: 2 }, csvReader, 'a,b\n1,2\n3,4\n5,6,7\n'],
  ['TOO_LONG', { max: 1, unit: 'characters' }, csvReader, 'a,b\n1,22\n', { maxLengths: { b: 1 } }],
  ['DUPLICATE_JSON_KEY', { key: 'a' }, jsonReader, '[{"a":1,"a":2}]'],
  ['NOT_JSON', undefined, ndjsonReader, '{"a":1}\n{a}\n'],
  ['TOO_DEEP', { max: 1 }, ndjsonReader, '{"a":[1]}\n', { maxDepth: 1 }],
  ['PATH_DETECTED', { path: 'a.b', options: ['path'] }, xmlReader, '<a><b><c>1</c></b><b><c>2</c></b></a>'],
  [
    'WRONG_LINE_LENGTH',
    { length: 3, expected: 2, unit: 'characters' },
    fixedWidthReader,
    'ab\nabc\n',
    { layout: [{ name: 'a', width: 2 }] },
  ],
])('a reader reports %s with the facts %j', async (code, facts, reader, input, options) => {
  expect(await outcomeOf(reader, input, options)).toEqual([[code, facts]]);
});
