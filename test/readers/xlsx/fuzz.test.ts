import { RowpipeError } from '@rowpipe/core';
import { fixedWidthReader, parseLayout } from '@rowpipe/readers/fixed-width';
import { xlsxReader } from '@rowpipe/readers/xlsx';
import { fixedWidthSaver } from '@rowpipe/savers/fixed-width';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FUZZ_TIMEOUT, fuzzing, inChunks, read, save } from '../../support/table-runs.ts';
import { partsOf, zip } from './workbooks.ts';

/** A run wraps whatever a reader throws, so a slip of ours would show as one of these codes. */
async function expectRowsOrRefusal(work) {
  const error = await work().then(
    () => undefined,
    (thrown) => thrown,
  );
  if (error && (!(error instanceof RowpipeError) || ['READ_FAILED', 'STEP_FAILED'].includes(error.code))) throw error;
}

const fuzz = (name, runs, ...property) =>
  test(name, () => fc.assert(fc.asyncProperty(...property), fuzzing(runs)), FUZZ_TIMEOUT);

const PARTS = partsOf({
  rows: [
    ['id', 'name', 'day'],
    '<row r="2"><c r="A2" s="2"><v>1</v></c><c r="B2" t="s"><v>1</v></c><c r="C2" s="1"><v>44291.5</v></c></row>',
    '<row r="3"><c t="b"><f>A1</f><v>1</v></c><c t="s"><v>0</v></c><c s="1" t="d"><v>2021-04-05T23:59:59</v></c></row>',
  ],
  strings: ['<t>a&amp;b</t>', '<r><t>c_x000D_</t></r>'],
  formats: ['yyyy-mm-dd', '00000'],
});
const SPLINTERS = [
  '',
  '<',
  '>',
  '"',
  '&',
  '/',
  '-',
  '9',
  '99999999999',
  'e9',
  'ZZ',
  '<row>',
  '</row>',
  '<c>',
  '<v>',
  '<!--',
  '<![CDATA[',
  '\0',
];
const edits = (piece) => fc.array(fc.tuple(fc.noBias(fc.nat()), piece, fc.nat(3)), { minLength: 1, maxLength: 3 });

fuzz(
  'a workbook with damaged XML gives rows or a refusal',
  200,
  fc.constantFrom(...Object.keys(PARTS), ...Array(5).fill('xl/worksheets/sheet1.xml')),
  edits(fc.constantFrom(...SPLINTERS)),
  async (path, changes) => {
    let xml = PARTS[path];
    for (const [at, text, cut] of changes)
      xml = xml.slice(0, at % xml.length) + text + xml.slice((at % xml.length) + cut);
    await expectRowsOrRefusal(async () => read(xlsxReader(await zip({ ...PARTS, [path]: xml }, { compress: false }))));
  },
);

const sound = await zip(PARTS);

fuzz('a workbook with damaged bytes gives rows or a refusal', 200, edits(fc.nat(255)), async (changes) => {
  const bytes = Buffer.from(sound);
  for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
  await expectRowsOrRefusal(() => read(xlsxReader(bytes)));
});

const layouts = fc.record({
  unit: fc.constantFrom('characters', 'bytes'),
  ragged: fc.boolean(),
  columns: fc
    .array(
      fc.record({
        width: fc.constantFrom(2, 4, 8, 12),
        align: fc.constantFrom(undefined, 'left', 'right'),
        pad: fc.constantFrom(undefined, '0', '*'),
      }),
      { minLength: 1, maxLength: 3 },
    )
    .map((columns) => columns.map((column, index) => ({ name: `c${index}`, ...column }))),
});
const encodings = fc.constantFrom('utf-8', 'shift_jis', 'utf-16le');
const texts = (maxLength) => fc.string({ unit: fc.constantFrom(...'a01 -.*東ｱé😀\n\r\t'), maxLength, size: 'max' });

fuzz(
  'any bytes give fixed-width rows or a refusal',
  200,
  fc.oneof(
    fc.uint8Array({ maxLength: 80 }),
    texts(80).map((text) => Buffer.from(text)),
  ),
  layouts,
  fc.option(encodings, { nil: undefined }),
  (bytes, layout, encoding) =>
    expectRowsOrRefusal(() => read(fixedWidthReader(inChunks(bytes, 3), { layout, encoding }))),
);

fuzz(
  'a fixed-width row is either rejected or read back as it was',
  100,
  fc.array(fc.array(texts(3), { minLength: 3, maxLength: 3 }), { minLength: 10 }),
  layouts,
  encodings,
  async (values, layout, encoding) => {
    const rows = values.map((cells) =>
      Object.fromEntries(layout.columns.map(({ name }, at) => [name, cells[at] || null])),
    );
    const { bytes, rejects } = await save(rows, fixedWidthSaver, { layout, encoding });
    const kept = rows.filter((_, index) => !rejects.some(({ _line }) => _line === index + 1));
    expect(await read(fixedWidthReader(bytes, { layout, encoding }))).toMatchObject({ rows: kept, rejects: [] });
  },
);

const LAYOUT_PIECES = [
  'column,start,length\n',
  'a,0,1\n',
  'b,',
  '1',
  ',',
  '\n',
  '"',
  '# unit:',
  '[',
  ']',
  '{',
  '}',
  '"columns":',
  'null',
];

fuzz('any text gives a layout or a refusal', 300, fc.string({ unit: fc.constantFrom(...LAYOUT_PIECES) }), (text) =>
  expectRowsOrRefusal(() => parseLayout(text)),
);
