import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PartScanner } from './part-scanner.ts';
import { SharedStrings } from './shared-strings.ts';
import { SheetRows } from './sheet-rows.ts';

const RUNS = { numRuns: Number(process.env.FUZZ_RUNS ?? 500), seed: Number(process.env.FUZZ_SEED ?? 1) };
const TIMEOUT = process.env.FUZZ_RUNS ? 3_600_000 : undefined;
const TABLES = {
  strings: ['zero', 'one'],
  formats: [{ kind: 'number' }, { kind: 'date' }],
  from1904: false,
  exact: false,
};

const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const several = (part) => fc.array(part, { maxLength: 5 }).map((texts) => texts.join(''));
const mostly = (usual, ...odd) =>
  fc.oneof({ weight: 12, arbitrary: usual }, { weight: 1, arbitrary: fc.constantFrom(...odd) });

const text = several(
  mostly(
    fc.constantFrom('1', '0', 'é', ' ', '\n', '>', 'row>', 'si>', '&amp;', '&lt;', '&#10;', '&#x41;', '_x000D_'),
    ...['&#13;', '&#x1F600;', '&#0;', '&nbsp;', '&', '<![CDATA[</row></si>]]>', '<!-- </row><row/></si><si/> -->'],
  ),
);
const string = fc.oneof(
  joined('<t>', text, '</t>'),
  joined('<t xml:space="preserve">', text, '</t>'),
  mostly(joined('<t>', text, '</t>'), '<t/>', '', '<r><t>a</t></r><rPh><t>b</t></rPh>'),
);
const cell = joined(
  '<c',
  mostly(fc.constantFrom('', ' r="A1"', ' r="C1"', ' r="AB1"'), " r='B1'", ' r="b1"', ' r="1"'),
  mostly(
    fc.constantFrom('', ' s="1"', ' t="s"', ' s="0" t="str"', ' t="n" s="1"', ' t="e"'),
    ' s="0" s="1"',
    ' cm="1"',
  ),
  fc.oneof(
    fc.constantFrom('/>', ' />'),
    joined(
      '>',
      fc.oneof(fc.constantFrom('', '', '<f t="shared" si="0"/>'), joined('<f>', text, '</f>')),
      mostly(fc.oneof(joined('<v>', text, '</v>'), joined('<is>', string, '</is>')), '', '<v/>', '</v>'),
      '</c>',
    ),
  ),
);
const row = joined(
  '<row',
  mostly(fc.constantFrom('', ' r="7"', ' r="8" spans="1:3" x14ac:dyDescent="0.25"'), ' spans="1:3" r="9"', ' r="x"'),
  fc.oneof(fc.constant('/>'), joined('>', several(cell), '</row>'), joined('>', several(cell), '</row>\n')),
);

/** What a handler makes of XML that comes in chunks of this size. */
async function scan(handler, xml, size, result) {
  const scanner = await PartScanner.create(handler, { source: 'test', path: 'part', maxRecordSize: 1e6 });
  try {
    for (let at = 0; at < xml.length; at += size) scanner.write(xml.slice(at, at + size));
    scanner.end();
    return result(handler);
  } catch (error) {
    return error.code ?? error;
  }
}

function holdsToSax(content, wrap, make, result) {
  const sizes = fc.oneof(fc.integer({ min: 1, max: 200 }), fc.constant(1e6));
  return fc.assert(
    fc.asyncProperty(several(content), fc.constantFrom('', 'x:'), sizes, async (records, prefix, size) => {
      const xml = wrap(records).replace(/<\/?(?=\w)/g, `$&${prefix}`);
      const bySax = await scan(Object.assign(make(), { fastPath: undefined }), xml, xml.length, result);
      expect(await scan(make(), xml, size, result)).toEqual(bySax);
    }),
    RUNS,
  );
}

test('the fast path for rows agrees with sax at every chunking', { timeout: TIMEOUT }, () =>
  holdsToSax(
    row,
    (rows) => `<worksheet><sheetData><row/>${rows}</sheetData></worksheet>`,
    () => new SheetRows('test', TABLES),
    (handler) => handler.take(),
  ),
);

test('the fast path for shared strings agrees with sax at every chunking', { timeout: TIMEOUT }, () =>
  holdsToSax(
    joined('<si>', string, '</si>'),
    (items) => `<sst><si/>${items}</sst>`,
    () => new SharedStrings(),
    ({ strings }) => Array.from({ length: 8 }, (_, index) => strings.at(index)),
  ),
);

test.each(['', 'x:'])('plain rows with the prefix %j bypass sax after the first', async (prefix) => {
  const handler = new SheetRows('test', TABLES);
  const open = handler.open.bind(handler);
  const opened = [];
  handler.open = (name, ...rest) => opened.push(name) && open(name, ...rest);
  const rows = '<row r="1" spans="1:2"><c r="A1" t="s"><v>1</v></c><c r="B1"><f>A1</f><v>2</v></c></row>'.repeat(3);
  const xml = `<worksheet><sheetData>${rows}</sheetData></worksheet>`.replace(/<\/?/g, `$&${prefix}`);
  expect(await scan(handler, xml, xml.length, () => handler.take().map(({ cells }) => cells))).toEqual(
    Array(3).fill(['one', 2]),
  );
  expect(opened.filter((name) => name === 'row')).toHaveLength(1);
});
