import { describe, expect, test } from 'vitest';
import { workspace } from './workspace.ts';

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
