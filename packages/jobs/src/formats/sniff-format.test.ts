import { expect, test } from 'vitest';
import { sniffFormat } from './sniff-format.ts';

test.each([
  ['json', '[{"a":1}]'],
  ['json', '\ufeff \n[\n  1,\n  2\n]'],
  ['json', '{"data":[{"a":1},\n{"a":2}]}\n'],
  ['json', '{\n  "a": {"b": 1}\n}\n'],
  ['ndjson', '{"a":1}\r\n\r\n{"a":2}'],
  ['ndjson', '# exported\n{"a":1}\n{"a":2}\n'],
  ['json', '```json\n[{"a":1}]\n```\n'],
  ['csv', '# exported\na,b\n1,2\n'],
  ['xml', '<?xml version="1.0"?><a/>'],
  ['xml', '<rows><row/></rows>'],
  ['csv', '[id],[name]\n1,a\n'],
  ['csv', '[1],[2]\n1,a\n'],
  ['csv', '<TICKER>,<DATE>\nX,20260101\n'],
  ['csv', '{id};{name}\n1;a\n'],
  ['csv', ''],
])('takes for %s, in UTF-8 and UTF-16 alike: %j', (format, text) => {
  const wide = Buffer.from(text, 'utf16le');
  const heads = [Buffer.from(text), wide, Buffer.from(wide).swap16()];
  expect(heads.map(sniffFormat)).toEqual([format, format, format]);
});
