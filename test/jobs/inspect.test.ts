import { Readable } from 'node:stream';
import { inspect } from '@rowpipe/jobs/inspect';
import { describe, expect, test } from 'vitest';
import { PEOPLE, workspace } from '../cli/workspace.ts';

describe('inspect', () => {
  const ofText = (text: string | Buffer, options = {}) => inspect(Readable.from([text]), options);

  test('finds an encoding whose first accent comes late, and the one that XML declares', async () => {
    const late = Buffer.from(`name\n${'plain\n'.repeat(30_000)}Größe für Müller\n`, 'latin1');
    const xml = Buffer.from(
      '<?xml version="1.0" encoding="ISO-8859-15"?>\n<a><b><c>é</c></b><b><c/></b></a>',
      'latin1',
    );
    expect(await ofText(late)).toMatchObject({ encoding: 'windows-1252', rows: 30_001 });
    expect(await ofText(xml)).toMatchObject({ format: 'xml', encoding: 'ISO-8859-15', dialect: { path: 'a.b' } });
  });

  test('judges the types by a locale and a date format', async () => {
    const options = { locale: 'de-DE', dateFormat: 'dd.MM.yyyy' };
    const { columns } = await ofText('price;day\n1.234,50;31.01.2026\n', { options });
    expect(columns.map(({ type }) => type.kind)).toEqual(['decimal', 'date']);
  });

  test('counts malformed rows and goes on', async () => {
    const found = await ofText('a,b\n1,2\n3,4,5\n6,7\n');
    expect(found).toMatchObject({ rows: 2, rejected: 1, problems: [expect.stringContaining('line 3')] });
  });

  test('stops at a limit, and tells whether there was more', async () => {
    expect(await ofText(PEOPLE, { limit: 1 })).toMatchObject({ rows: 1, complete: false });
    expect(await ofText(PEOPLE, { limit: 2 })).toMatchObject({ rows: 2, complete: true });
  });

  test('shows the columns of a file without rows, and those of a rejects file', async () => {
    const { columns } = await ofText('a,_line,_error\n');
    expect(columns.map(({ name }) => name)).toEqual(['a', '_line', '_error']);
  });

  test("lists a database's tables, and gives the declared types of one", async () => {
    const here = workspace();
    here.sql('shop.db', 'create table a (price decimal(10,2))', 'create table b (x)', 'insert into a values (null)');
    expect(await inspect(here.path('shop.db'))).toMatchObject({ format: 'sqlite', tables: ['a', 'b'], columns: [] });
    expect((await inspect(here.path('shop.db'), { table: 'a' })).columns).toMatchObject([
      { name: 'price', type: { kind: 'decimal', precision: 10, scale: 2 }, declared: true, nulls: 1 },
    ]);
  });
});
