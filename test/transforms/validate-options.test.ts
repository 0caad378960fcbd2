import { csvReader, from, importer, validate } from 'rowpipe';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { freshDatabase } from '../support/databases.ts';

const csv = () => csvReader(Buffer.from('email,age\na@example.com,\n,""\n'));
const SOURCES = { 'a header': csv, 'no header': () => [{ age: 1 }, { email: 'a@example.com' }] };
const nowhere = { open: () => ({ save() {} }) };

function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return spy.mock.calls;
}

test.each(Object.keys(SOURCES))(
  'rules for a field that a source with %s lacks give a warning, or fail on request',
  async (kind) => {
    const warned = warnings();
    const run = (rules, options) =>
      from(SOURCES[kind]()).through(validate(rules, options)).to(nowhere, { batchSize: 1 });

    expect(await run({ email: 'nullable|email', phone: 'sometimes|string' }, { strictHeaders: true })).toMatchObject({
      notices: [],
    });
    expect(warned).toEqual([]);
    expect(await run({ emial: 'email' })).toMatchObject({ inserted: 2, notices: [{ code: 'COLUMN_MISSING' }] });
    expect(warned).toEqual([[expect.stringContaining('"emial"'), expect.objectContaining({ type: 'RowpipeWarning' })]]);
    await expect(run({ emial: 'email' }, { strictHeaders: true })).rejects.toMatchObject({ code: 'COLUMN_MISMATCH' });
  },
);

test('with emptyAsAbsent a schema takes an empty cell as missing, and not as null or zero', async () => {
  const schema = z.object({ email: z.email().optional(), age: z.coerce.number().optional() });
  expect(
    await from(csv())
      .through(validate(schema, { emptyAsAbsent: true }))
      .toArray(),
  ).toEqual([{ email: 'a@example.com' }, {}]);
  expect(await from(csv()).through(validate(schema)).toArray({ maxErrors: 1 })).toEqual([
    { email: 'a@example.com', age: 0 },
  ]);
  expect(() => validate({ age: 'integer' }, { emptyAsAbsent: true })).toThrow('is for a schema');

  const db = await freshDatabase('sqlite', 'create table t (email text, age integer)');
  expect(await importer('t').validate(schema, { emptyAsAbsent: true }).run(db, { source: csv() })).toMatchObject({
    inserted: 2,
  });
});
