import { csvSaver, from, htmlSaver, jsonSaver, ndjsonSaver } from 'rowpipe';
import { expect, test } from 'vitest';
import { collecting, declaring } from '../readers/csv/support.ts';

test.each([
  ['csv', (stream) => csvSaver(stream, { encoding: 'latin1' }), '€'],
  ['html', (stream) => htmlSaver(stream), Symbol('odd')],
  ['json', (stream) => jsonSaver(stream), Number.NaN],
  ['ndjson', (stream) => ndjsonSaver(stream), Number.NaN],
])('a %s stream gets no row after the reject that ends the run', async (_format, saverOn, bad) => {
  for (const batchSize of [1, 100]) {
    const { stream, bytes } = collecting();
    const rows = ['before', bad, 'between', bad, 'later'].map((word) => ({ word }));
    const run = from(declaring(['word'], rows)).to(saverOn(stream), { batchSize, maxErrors: 1 });
    await expect(run).rejects.toMatchObject({ report: { inserted: 2, rejected: 2 } });
    expect(
      bytes()
        .toString()
        .match(/before|between|later/g),
    ).toEqual(['before', 'between']);
  }
});
