import { jsonReader } from '@rowpipe/readers/json';
import { ndjsonReader } from '@rowpipe/readers/ndjson';
import { parseJson } from '@rowpipe/text/json';
import { expect, test } from 'vitest';
import { outcomeOf } from './support.ts';

const USUAL = Array.from({ length: 300 }, (_, at) => `{"a":${at}.5,"b":"é${at}"}`);
const ODD = ['{"a":9007199254740993,"b":"\\n"}', '{"b":1,"a":2}', '{"a":1,"b":{"c":[]}}', '{"a":1,"b":2,"a":3}'];
const RECORDS = [...USUAL, ...ODD, ...USUAL];

test.each([
  ['NDJSON', ndjsonReader, RECORDS.join('\r\n')],
  ['a JSON list', jsonReader, `[${RECORDS.join(',\n')}]`],
])('odd records amid many flat ones are read exactly from %s', async (_, reader, text) => {
  for (const size of [97, 65_536]) {
    const { rows, lines, notices } = await outcomeOf(reader, text, {}, size);
    expect(rows).toEqual(RECORDS.map(parseJson));
    expect(lines).toEqual(RECORDS.map((_, at) => at + 1));
    expect(notices).toEqual([expect.stringContaining('the key "a" is in one object twice')]);
  }
});

test('a line with more after a flat record is a reject', async () => {
  const { problems } = await outcomeOf(ndjsonReader, `${USUAL.join('\n')}\n${USUAL[0]}x\n`);
  expect(problems).toMatchObject([{ line: 301, reasonCode: 'NOT_JSON' }]);
});

test.each([
  [ndjsonReader, (records) => `${records.join('\n')}\n`],
  [jsonReader, (records) => `[${records.join(',\n')}]`],
])('maxRecordSize holds after many flat records (%#)', async (reader, textOf) => {
  const text = textOf([...USUAL, `{"a":1,"b":"${'x'.repeat(50)}"}`]);
  const { error } = await outcomeOf(reader, text, { maxRecordSize: 50 });
  expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', line: 301 });
});
