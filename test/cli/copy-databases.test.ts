import { describe, expect, test } from 'vitest';
import { PEOPLE, workspace } from './workspace.ts';

const STORED = [
  'create table people (id integer primary key, name text not null, age integer)',
  "insert into people values (1, 'Zoe', 30), (9, 'Old', 80)",
];

describe('a copy into SQLite', () => {
  test("makes the file and a table of the source's name, which a query exports again", async () => {
    const here = workspace({ 'people.csv': PEOPLE });
    expect((await here.run('copy people.csv shop.db')).code).toBe(0);
    const { stdout } = await here.run('copy shop.db - --to ndjson --query', ['select * from people where id = 2']);
    expect(stdout).toBe('{"id":2,"name":"Li"}\n');
  });

  test('shows in a dry run what would change, old beside new, and changes nothing', async () => {
    const here = workspace({ 'people.csv': PEOPLE });
    here.sql('shop.db', ...STORED);
    const { code, stderr } = await here.run('copy people.csv shop.db --key id --mode sync --dry-run');
    expect(code).toBe(0);
    expect(stderr.split('\n')).toEqual([
      ...['Would insert 1 row:', 'Line  id  name', '----  --  ----', '3     2   Li', ''],
      ...[
        'Would update 1 row:',
        'Line  id  Column  Old  New',
        '----  --  ------  ---  ---',
        '2     1   name    Zoe  Zoë',
        '',
      ],
      ...['Would delete 1 row:', 'id  name  age', '--  ----  ---', '9   Old   80', ''],
      expect.stringMatching(/^Dry run: 2 rows read, 1 inserted, 1 updated, 1 deleted in .*; nothing was changed$/),
      '',
    ]);
    expect(here.sql('shop.db', 'select name from people')).toEqual([{ name: 'Zoe' }, { name: 'Old' }]);
  });

  test('reads numbers and dates by --locale and --date-format', async () => {
    const here = workspace({ 'in.csv': 'Price;Day\n1.234;04/05/2021\n' });
    here.sql('shop.db', 'create table sales (price integer, day date)');
    await here.run('copy in.csv shop.db --table sales --locale de-DE --date-format MM/dd/yyyy');
    expect(here.sql('shop.db', 'select * from sales')).toEqual([{ price: 1234, day: '2021-04-05' }]);
  });

  test('gives a new table the types of --column-types', async () => {
    const here = workspace({ 'people.csv': PEOPLE });
    expect(
      (await here.run('copy people.csv shop.db --column-types id=text --column-types name=text(2)')).stderr,
    ).toContain('"Zoë"');
    await here.run('copy people.csv shop.db --column-types id=text');
    expect(here.sql('shop.db', 'select id from people')).toEqual([{ id: '1' }, { id: '2' }]);
  });

  test('names the flag that lets a field without a column pass', async () => {
    const here = workspace({ 'people.csv': 'id,name,zzz\n2,Li,x\n' });
    here.sql('shop.db', ...STORED);
    const refused = await here.run('copy people.csv shop.db');
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('--unknown-columns') });
    expect((await here.run('copy people.csv shop.db --unknown-columns ignore')).code).toBe(0);
  });

  test('takes back fixed rejects', async () => {
    const here = workspace({ 'people.csv': 'id,name,age\n2,Li,4O\n3,Max,7\n' });
    here.sql('shop.db', ...STORED);
    expect((await here.run('copy people.csv shop.db --rejects bad.csv')).code).toBe(3);
    const fixed = here.read('bad.csv').replace('4O', '40');
    expect((await here.run('copy - shop.db --table people', [], fixed)).code).toBe(0);
    expect(here.sql('shop.db', 'select age from people where id in (2, 3)')).toEqual([{ age: 40 }, { age: 7 }]);
  });
});
