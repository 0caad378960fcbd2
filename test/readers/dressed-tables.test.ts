import fc from 'fast-check';
import iconv from 'iconv-lite';
import { csvReader, from, RowpipeError, sqlSaver, xlsxReader } from 'rowpipe';
import { expect, test } from 'vitest';
import { freshDatabase } from '../support/databases.ts';
import { workbook } from './xlsx/workbooks.ts';

const RUNS = { seed: 17, numRuns: Number(process.env.FUZZ_RUNS ?? 200) };
const TIMEOUT = process.env.FUZZ_RUNS ? 0 : 60_000;

const LANGUAGES = [
  ['windows-1252', ['José', 'Muñoz', 'María Peña']],
  ['windows-1252', ['Müller', 'Größe', 'Köln, Süd']],
  ['windows-1252', ['Chloé', 'Crème brûlée', "l'été"]],
  ['windows-1250', ['Győr', 'Szűcs Enikő', 'Gödöllő']],
  ['windows-1250', ['Łódź', 'Wałęsa', 'Dąbrowa']],
  ['windows-1251', ['Иван Петров', 'Москва', 'Анна']],
];
const WORDS = ['Ada', 'Bo Lee', 'Doe, Jo', '5" nail', 'a;b', 'two\nlines'];
const TITLES = ['Stock report', 'Stock, by name, in January', 'Prices, net', 'Exported: 2024-01-31', '# shop', ''];
const FOOTERS = ['', 'Source: stock system, warehouse A, January', 'Printed on Monday by Ada', '(3 rows)', 'TOTAL'];

const grouped = (number, sign) => String(number).replace(/\B(?=(\d{3})+$)/g, sign);
/** Ways to write an amount, given its whole part and its cents, each with the locale that writes so. */
const NUMBER_FORMATS = [
  ['en-US', (whole, cents) => `${whole}.${cents}`],
  ['en-US', (whole, cents) => `$${grouped(whole, ',')}${cents === '00' ? '' : `.${cents}`}`],
  ['en-US', (whole, cents) => `${grouped(whole, ',')}${cents === '00' ? '' : `.${cents}`}`],
  ['de-DE', (whole, cents) => `${grouped(whole, '.')}${cents === '00' ? '' : `,${cents}`}`],
  ['de-DE', (whole, cents) => `${grouped(whole, '.')},${cents === '00' ? '-' : cents}`],
  ['fr-FR', (whole, cents) => `${grouped(whole, ' ')},${cents} EUR`],
  ['de-CH', (whole, cents) => `${grouped(whole, "'")}.${cents === '00' ? '-' : cents}`],
];

const dressed = fc.constantFrom(...LANGUAGES).chain(([codePage, words]) => {
  const word = fc.constantFrom(...words, ...WORDS);
  const row = fc.record({ name: word, city: word, whole: fc.nat(20_000), cents: fc.constantFrom('00', '00', '50') });
  return fc.record({
    rows: fc.array(row, { minLength: 2, maxLength: 8 }),
    columns: fc.constantFrom(['name', 'price'], ['name', 'city', 'price'], ['name', 'price', 'city'], ['name', 'city']),
    titles: fc.array(fc.constantFrom(...TITLES), { maxLength: 3 }),
    footers: fc.array(fc.constantFrom(...FOOTERS), { maxLength: 3 }),
    noteAt: fc.option(fc.nat(7), { freq: 2 }),
    padded: fc.boolean(),
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    quoteAll: fc.boolean(),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    encoding: fc.constantFrom('utf-8', 'utf-16', codePage),
    numbers: fc.constantFrom(...NUMBER_FORMATS),
    asSheet: fc.constantFrom(false, false, false, true),
  });
});

async function fileOf({ rows, columns, titles, footers, noteAt, padded, delimiter, quoteAll, ...style }) {
  const body = rows.map((row, at) => [
    ...columns.map((name) => (name === 'price' ? style.numbers[1](row.whole, row.cents) : row[name])),
    ...(at === noteAt ? ['call back'] : []),
  ]);
  const around = (text) => (text === 'TOTAL' ? ['Total', ...columns.slice(1).map(() => '7')] : [text]);
  if (style.asSheet) return workbook({ rows: [...titles.map(around), columns, ...body, ...footers.map(around)] });
  const quote = (cell, always) =>
    always || /["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const line = (cells) => cells.map((cell) => quote(cell, quoteAll)).join(delimiter);
  // A spreadsheet quotes and pads a title, and a report generator just prints it.
  const beside = (text) => {
    if (text === 'TOTAL') return line(around(text));
    return padded ? quote(text, false) + delimiter.repeat(columns.length - 1) : text;
  };
  const lines = [...titles.map(beside), line(columns), ...body.map(line), ...footers.map(beside)];
  return iconv.encode(lines.join(style.lineEnd) + style.lineEnd, style.encoding);
}

/** The option that settles each doubt that a notice, a problem or an error can raise. */
const OPTIONS = {
  HEADER_IN_DOUBT: 'headerOffset',
  FOOTER_READ: 'footerRows',
  TOTAL_ROW_READ: 'footerRows',
  FORMAT_ASSUMED: 'locale',
  AMBIGUOUS_NUMBER: 'locale',
};

test('a dressed table is read as it was, or a message asks for the option with which it is', {
  timeout: TIMEOUT,
}, async () => {
  const db = await freshDatabase(
    'sqlite',
    'create table t (name text, city text, price decimal(8,2), column_3 text, column_4 text)',
  );
  let unaided = 0;

  async function load(table, bytes, { locale, ...options }) {
    await db.query('delete from t');
    const rejects = [];
    const reader = (table.asSheet ? xlsxReader : csvReader)(bytes, options);
    const saver = sqlSaver(db, 't', { locale, unknownColumns: 'ignore' });
    const { notices } = await from(reader).to(saver, { maxErrors: 99, onReject: (reject) => rejects.push(reject) });
    const stored = await db.query(`select ${table.columns.join()} from t order by rowid`);
    const doubts = [
      ...notices.map(({ code, facts }) =>
        facts?.readings && facts.encoding && facts.encoding !== table.encoding ? 'encoding' : OPTIONS[code],
      ),
      ...rejects.flatMap(({ problems }) => problems.map(({ reasonCode }) => OPTIONS[reasonCode])),
    ];
    return { rows: stored.map((row) => (row.price ? { ...row, price: row.price.text } : row)), doubts };
  }

  const property = fc.asyncProperty(dressed, async (table) => {
    const bytes = await fileOf(table);
    const answers = {
      headerOffset: table.titles.length,
      footerRows: table.footers.filter(Boolean).length,
      locale: table.numbers[0],
      delimiter: table.delimiter,
      encoding: table.encoding,
    };
    // In CSV, a note is a cell too many, which rejects its row.
    const expected = table.rows
      .filter((_, at) => table.asSheet || at !== table.noteAt)
      .map((row) => Object.fromEntries(table.columns.map((name) => [name, row[name] ?? `${row.whole}.${row.cents}`])));
    const options = {};
    for (;;) {
      const { rows, doubts } = await load(table, bytes, options).catch((error) => {
        if (!(error instanceof RowpipeError) || !error.facts?.option) throw error;
        return { doubts: [error.facts.option] };
      });
      const asked = doubts.find((option) => option && !(option in options));
      if (asked) options[asked] = answers[asked];
      else {
        expect(rows, `${JSON.stringify(options)}\n${table.asSheet || iconv.decode(bytes, table.encoding)}`).toEqual(
          expected,
        );
        unaided += Number(Object.keys(options).length === 0);
        return;
      }
    }
  });
  await fc.assert(property, RUNS);
  expect(unaided).toBeGreaterThan(RUNS.numRuns / 4);
});
