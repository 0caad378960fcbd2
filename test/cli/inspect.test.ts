import { Readable } from 'node:stream';
import { inspect } from '@rowpipe/jobs/inspect';
import { describe, expect, test } from 'vitest';
import { PEOPLE, workspace } from './workspace.ts';

const FEED = Buffer.from(
  'id;zip;price;day;name\r\n1;00412;9.50;2026-01-31;Müller\r\n2;10115;;2026-02-01;""\r\n3;20095;12.25;;Größe\r\n',
  'latin1',
);

describe('rowpipe inspect', () => {
  test('shows the format, the dialect, the columns and the first rows', async () => {
    const { code, stdout } = await workspace({ feed: FEED }).run('inspect feed --sample-size 2');
    expect(code).toBe(0);
    expect(stdout.split('\n')).toEqual([
      'Source:    feed',
      'Format:    csv',
      'Encoding:  windows-1252',
      'Delimiter: ;',
      'Quote:     "',
      'Line end:  CRLF',
      'Rows:      3',
      '',
      'Column  Likely type    Nulls',
      '------  -------------  -----',
      'id      integer        0',
      'zip     text           0',
      'price   decimal(15,2)  1',
      'day     date           1',
      'name    text           0',
      '',
      'id  zip    price  day         name',
      '--  -----  -----  ----------  ------',
      '1   00412  9.50   2026-01-31  Müller',
      '2   10115         2026-02-01  ""',
      '',
    ]);
  });

  test('gives JSON with every digit, from standard input', async () => {
    const { stdout, stderr } = await workspace().run('inspect - --json', [], '[{"id":9007199254740993},{"late":true}]');
    expect(stdout).toContain('"sample":[{"id":9007199254740993},{"late":true}]');
    expect([stderr, JSON.parse(stdout)]).toMatchObject([
      '',
      {
        source: 'standard input',
        format: 'json',
        rows: 2,
        columns: [
          { name: 'id', nulls: 1 },
          { name: 'late', nulls: 1 },
        ],
      },
    ]);
  });

  test('lets no data command the terminal', async () => {
    const { stdout } = await workspace({ 'a.csv': 'a\x1b[2J,b\n"x\ny",\x1b]0;z\x07\n' }).run('inspect a.csv');
    expect(stdout).toContain('x\\ny');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });
});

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
