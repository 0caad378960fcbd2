// Has LibreOffice write one workbook in every kind: node test/readers/sheets/make-samples.mjs
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const cell = (attributes, content = '') => `<table:table-cell ${attributes}>${content}</table:table-cell>`;
const text = (xml, more = '') => cell(`office:value-type="string" ${more}`, `<text:p>${xml}</text:p>`);
const typed = (type, value, style) =>
  cell(
    `office:value-type="${type}" office:${type === 'float' ? '' : `${type}-`}value="${value}"${style ? ` table:style-name="${style}"` : ''}`,
  );
const formula = (code) => cell(`table:formula="of:=${code}"`);
const row = (...cells) => `<table:table-row>${cells.join('')}</table:table-row>`;
const sheet = (name, rows, more = '') => `<table:table table:name="${name}" ${more}>${rows.join('')}</table:table>`;

const long = (part) => `<number:${part} number:style="long"/>`;
const between = (sign, ...parts) => parts.map(long).join(`<number:text>${sign}</number:text>`);
const [day, clock] = [between('.', 'day', 'month', 'year'), between(':', 'hours', 'minutes', 'seconds')];
const digits = (count, content = '') =>
  `<number:number number:decimal-places="0" number:min-integer-digits="${count}">${content}</number:number>`;
const styles = [
  ['day', 'date', day],
  ['moment', 'date', `${day}<number:text> </number:text>${clock}`],
  ['clock', 'time', clock],
  ['hours', 'time', clock, 'number:truncate-on-overflow="false"'],
  ['postal', 'number', digits(5)],
  ['dashed', 'number', digits(7, '<number:embedded-text number:position="4">-</number:embedded-text>')],
  ['percent', 'percentage', `${digits(1)}<number:text>%</number:text>`],
  ['truth', 'boolean', '<number:boolean/>'],
].map(
  ([name, kind, parts, more = '']) =>
    `<number:${kind}-style style:name="n-${name}" ${more}>${parts}</number:${kind}-style>` +
    `<style:style style:name="${name}" style:family="table-cell" style:data-style-name="n-${name}"/>`,
);

const comment = '<office:annotation><text:p>A comment</text:p></office:annotation>';
const values = [
  ['text', text('Zoë &amp; Győr &lt;日本&gt; 😀')],
  ['lines', text('one</text:p><text:p>two')],
  ['digits as text', text('00123')],
  ['commented', cell('office:value-type="string"', `${comment}<text:p>plain</text:p>`)],
  ['integer', typed('float', -42)],
  ['cents', typed('float', 1250.55)],
  ['fraction', typed('float', 0.123456789012345)],
  ['article number', typed('float', 4006381333931)],
  ['percent', typed('float', 0.25, 'percent')],
  ['postal code', typed('float', 1067, 'postal')],
  ['dashed code', typed('float', 600001, 'dashed')],
  ['true', typed('boolean', true, 'truth')],
  ['date', typed('date', '2024-02-29', 'day')],
  ['midnight', typed('date', '2024-03-01T00:00:00', 'moment')],
  ['moment', typed('date', '2024-03-01T13:14:15', 'moment')],
  ['time', typed('time', 'PT09H30M00S', 'clock')],
  ['duration', typed('time', 'PT36H15M00S', 'hours')],
  ['sum', formula('0.1+0.2')],
  ['joined', formula('&quot;a&quot;&amp;&quot;b&quot;')],
  ['empty', ''],
  ['long', text(`${'a'.repeat(9000)}${'ő'.repeat(5000)}`)],
  ['error', formula('1/0')],
];
const same = row(typed('float', 7), typed('float', 7), typed('float', 7));
const sheets = [
  sheet('Values', [
    row(text('Every kind of value')),
    row(cell('')),
    row(text('name'), text('value')),
    ...values.map(([name, value]) => row(text(name), value)),
  ]),
  sheet('Secret', [row(text('a'), text('b')), row(text('x'), text('y'))], 'table:style-name="hidden"'),
  sheet('Größen', [
    row(text('a'), text('b'), text('c')),
    same,
    same,
    row(
      text('wide', 'table:number-columns-spanned="2"'),
      '<table:covered-table-cell/>',
      text('tall', 'table:number-rows-spanned="2"'),
    ),
    row(text('x'), text('y'), '<table:covered-table-cell/>'),
  ]),
];
const spaces = Object.entries({
  office: 'office:1.0',
  table: 'table:1.0',
  text: 'text:1.0',
  style: 'style:1.0',
  number: 'datastyle:1.0',
  of: 'of:1.2',
}).map(([prefix, name]) => `xmlns:${prefix}="urn:oasis:names:tc:opendocument:xmlns:${name}"`);

const folder = mkdtempSync(join(tmpdir(), 'samples-'));
writeFileSync(
  join(folder, 'twin.fods'),
  `<?xml version="1.0" encoding="UTF-8"?>
<office:document ${spaces.join(' ')} office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
<office:automatic-styles>${styles.join('')}
<style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style>
</office:automatic-styles><office:body><office:spreadsheet>${sheets.join('')}</office:spreadsheet></office:body></office:document>`,
);
const samples = fileURLToPath(new URL('samples', import.meta.url));
for (const filter of ['xlsx', 'xls', 'ods', 'xml:MS Excel 2003 XML', 'html']) {
  const profile = `-env:UserInstallation=file://${folder}/profile`;
  execFileSync('soffice', [
    profile,
    '--headless',
    '--convert-to',
    filter,
    '--outdir',
    samples,
    join(folder, 'twin.fods'),
  ]);
}
rmSync(folder, { recursive: true });
