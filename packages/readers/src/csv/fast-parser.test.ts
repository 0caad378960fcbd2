import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FastParser } from './fast-parser.ts';
import { libraryParser } from './library-parser.ts';

const TRACK = { source: 'test', firstLine: 1, maxRecordSize: 1e6, maxColumns: 100 };

async function recordsOf(open, dialect, pieces) {
  const records = [];
  const record = (cells, count, line, marks) => records.push({ cells: cells.slice(0, count), line, marks });
  const parser = await open(dialect, TRACK, { record });
  for (const piece of pieces) await parser.write(piece);
  await parser.end();
  return records;
}

const dialects = fc.record({
  delimiter: fc.constantFrom(...',;\t| §'),
  quote: fc.constantFrom('"', '"', "'", '$'),
  comment: fc.constantFrom(undefined, '//'),
  nullTokens: fc.constantFrom(undefined, ['a']),
  trim: fc.boolean(),
});

function filesIn({ delimiter, quote, trim }) {
  const madeOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 4 });
  const spaces = [' ', '\t'].filter((space) => space !== delimiter);
  const padding = trim ? fc.constantFrom('', ...spaces) : fc.constant('');
  const bare = madeOf('a', 'я', '😀', '\\', "'", spaces[0], '\u00a0', quote).filter(
    (cell) => !cell.trim().startsWith(quote),
  );
  const quoted = madeOf('a', '語', "'", delimiter, quote, '\n', '\r', '\r\n').map(
    (cell) => quote + cell.split(quote).join(quote + quote) + quote,
  );
  const padded = fc.tuple(padding, fc.oneof(bare, quoted), padding).map((parts) => parts.join(''));
  const record = fc.array(padded, { maxLength: 4 }).map((cells) => cells.join(delimiter));
  const line = fc.oneof({ weight: 6, arbitrary: record }, fc.constant(`//a${quote}b`));
  const lines = fc.array(fc.tuple(line, fc.constantFrom('\n', '\r\n', '\r')), { maxLength: 5 });
  return fc.tuple(lines, line).map((parts) => parts.flat(2).join(''));
}

it('reads what csv-parse reads, on the same lines, at every chunking', { timeout: 0 }, async () => {
  const cases = dialects.chain((dialect) => fc.tuple(fc.constant(dialect), filesIn(dialect)));
  const property = fc.asyncProperty(cases, async ([dialect, text]) => {
    const wanted = JSON.stringify(await recordsOf(libraryParser, dialect, [text]));
    const characters = [...text];
    const halves = characters.map((_, at) => [characters.slice(0, at).join(''), characters.slice(at).join('')]);
    for (const pieces of [characters, ...halves]) {
      expect(JSON.stringify(await recordsOf((...given) => new FastParser(...given), dialect, pieces))).toBe(wanted);
    }
  });
  await fc.assert(property, { seed: 4180, numRuns: Number(process.env.FUZZ_RUNS ?? 400) });
});
