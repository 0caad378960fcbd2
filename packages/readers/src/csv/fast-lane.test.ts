import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FastLane } from './fast-lane.ts';
import { libraryLane } from './library-lane.ts';

const TRACK = { source: 'test', firstLine: 1, maxRecordSize: 1e6, maxColumns: 100 };

async function recordsOf(open, dialect, pieces) {
  const records = [];
  const record = (cells, count, line, marks) => records.push({ cells: cells.slice(0, count), line, marks });
  const lane = await open(dialect, TRACK, { record });
  for (const piece of pieces) await lane.write(piece);
  await lane.end();
  return records;
}

const dialects = fc.record({
  delimiter: fc.constantFrom(...',;\t| §'),
  quote: fc.constantFrom('"', '"', "'", '$'),
  comment: fc.constantFrom(undefined, '//'),
  nullTokens: fc.constantFrom(undefined, ['a']),
});

function filesIn({ delimiter, quote }) {
  const madeOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 4 });
  const bare = madeOf('a', 'я', '😀', '\\', "'", quote).filter((cell) => !cell.startsWith(quote));
  const quoted = madeOf('a', '語', "'", delimiter, quote, '\n', '\r', '\r\n').map(
    (cell) => quote + cell.split(quote).join(quote + quote) + quote,
  );
  const record = fc.array(fc.oneof(bare, quoted), { maxLength: 4 }).map((cells) => cells.join(delimiter));
  const line = fc.oneof({ weight: 6, arbitrary: record }, fc.constant(`//a${quote}b`));
  const lines = fc.array(fc.tuple(line, fc.constantFrom('\n', '\r\n', '\r')), { maxLength: 5 });
  return fc.tuple(lines, line).map((parts) => parts.flat(2).join(''));
}

it('reads what csv-parse reads, on the same lines, at every chunking', { timeout: 0 }, async () => {
  const cases = dialects.chain((dialect) => fc.tuple(fc.constant(dialect), filesIn(dialect)));
  const property = fc.asyncProperty(cases, async ([dialect, text]) => {
    const wanted = JSON.stringify(await recordsOf(libraryLane, dialect, [text]));
    const characters = [...text];
    const halves = characters.map((_, at) => [characters.slice(0, at).join(''), characters.slice(at).join('')]);
    for (const pieces of [characters, ...halves]) {
      expect(JSON.stringify(await recordsOf((...given) => new FastLane(...given), dialect, pieces))).toBe(wanted);
    }
  });
  await fc.assert(property, { seed: 4180, numRuns: Number(process.env.FUZZ_RUNS ?? 400) });
});
