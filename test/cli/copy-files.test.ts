import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { PEOPLE, workspace } from './workspace.ts';

const NDJSON = '{"id":"1","name":"Zoë"}\n{"id":"2","name":"Li"}\n';
const RAGGED = 'id,name\n1,Ann\n2,Bo,extra\n3,Cy\n4,Di\n';

describe('a copy between files', () => {
  test('takes the formats from the extensions, through gzip, and sums up in one line', async () => {
    const here = workspace({ 'in.CSV.gz': gzipSync(PEOPLE) });
    const { code, stdout, stderr } = await here.run('copy in.CSV.gz out.jsonl.gz');
    expect([code, stdout]).toEqual([0, '']);
    expect(stderr).toMatch(/^2 rows read, 2 inserted in [\d.]+ m?s\n$/);
    expect(gunzipSync(here.bytes('out.jsonl.gz')).toString()).toBe(NDJSON);
  });

  test('tells standard input by its content, and keeps standard output for the rows', async () => {
    const { code, stdout, stderr } = await workspace().run('copy - - --json', [], NDJSON);
    expect([code, stdout]).toEqual([0, PEOPLE]);
    expect(JSON.parse(stderr)).toMatchObject({ status: 'completed', read: 2, inserted: 2, notices: [] });
  });

  test('passes reading flags to the source and target flags to the target', async () => {
    const here = workspace({ 'in.txt': Buffer.from('Export\n1|Zo\xeb\n2|NA\n', 'latin1') });
    const reading = '--delimiter | --encoding latin1 --header-offset 1 --columns id,name --null NA';
    const writing = '--to csv --target-delimiter tab --target-null \\N --target-line-end crlf --no-target-header';
    expect(await here.run(`copy in.txt out ${reading} ${writing} --quiet`)).toMatchObject({ code: 0, stderr: '' });
    expect(here.read('out')).toBe('1\tZoë\r\n2\t\\N\r\n');
  });

  test('reads a fixed-width file by a layout file, to standard output or to the end of a file', async () => {
    const here = workspace({ 'in.txt': '3Max\n', 'layout.json': '{"id":1,"name":3}', 'out.csv': PEOPLE });
    expect((await here.run('copy in.txt - --layout layout.json')).stdout).toBe('id,name\n3,Max\n');
    await here.run('copy in.txt out.csv --layout layout.json --append');
    expect(here.read('out.csv')).toBe(`${PEOPLE}3,Max\n`);
  });

  test('gives notices that name flags', async () => {
    const { stderr } = await workspace({ 'in.csv': 'a;b\n1;2\n' }).run('copy in.csv out.json');
    expect(stderr).toMatch(/^notice: .*";".* --delimiter /);
  });
});

describe('a bad row', () => {
  test('fails the copy with its place and the flags that go on, and leaves the target as it was', async () => {
    const here = workspace({ 'in.csv': RAGGED, 'out.json': '[]' });
    const { code, stderr } = await here.run('copy in.csv out.json');
    expect(code).toBe(1);
    expect(stderr).toMatch(/^error: in\.csv, line 3: .* --rejects or --max-errors\.\nFailed: .*nothing was written\n$/);
    expect([here.read('out.json'), here.list()]).toEqual(['[]', ['in.csv', 'out.json']]);
  });

  test('is described on standard output under --json', async () => {
    const { code, stdout } = await workspace({ 'in.csv': RAGGED }).run('copy in.csv out.json --json');
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      status: 'failed',
      inserted: 0,
      rejected: 1,
      error: { code: 'MALFORMED_INPUT', source: 'in.csv', line: 3, hint: expect.stringContaining('--max-errors') },
    });
  });

  test('has its reason code under --json, and each notice its code and facts', async () => {
    const { stdout } = await workspace({ 'in.csv': 'a;b\n1;2\n3;4\n5;6;7\n' }).run('copy in.csv out.csv --json');
    expect(JSON.parse(stdout)).toMatchObject({
      notices: [{ code: 'DIALECT_DETECTED', facts: { delimiter: ';' } }],
      error: { problems: [{ reasonCode: 'TOO_MANY_CELLS' }] },
    });
  });

  test('goes to the rejects file, is shown, and makes the exit code 3', async () => {
    const here = workspace({ 'in.csv': RAGGED });
    const { code, stderr } = await here.run('copy in.csv out.csv --rejects bad.ndjson');
    expect(code).toBe(3);
    expect(stderr).toMatch(/^rejected: in\.csv, line 3: .*\n4 rows read, 3 inserted, 1 rejected in /);
    expect(JSON.parse(here.read('bad.ndjson'))).toMatchObject({ id: '2', _line: 3 });
  });

  test('is held against a share under --max-errors', async () => {
    const here = workspace({ 'in.csv': RAGGED });
    const over = await here.run('copy in.csv out.csv --max-errors 20%');
    expect(over).toMatchObject({ code: 1, stderr: expect.stringContaining('--max-errors is 20%') });
    expect((await here.run('copy in.csv out.csv --max-errors 25%')).code).toBe(3);
  });
});

describe('wrong usage', () => {
  test.each([
    ['cpy', 'Did you mean copy?'],
    ['copy in.csv', "missing required argument 'target'"],
    ['copy in.csv out.json --delimeter ;', 'Did you mean --delimiter?'],
    ['copy in.csv out.json --max-errors some', 'a count, or a share'],
    ['copy in.csv out.json --sheet 2', '--sheet does not apply to reading csv or writing json'],
    ['copy in.csv out.json --quote ab', '--quote must be one character'],
    ['copy in.csv out.data', 'Set --to to one of csv, '],
  ])('%s exits with 2 and writes nothing', async (line, message) => {
    const here = workspace({ 'in.csv': PEOPLE });
    expect(await here.run(line)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
    expect(here.list()).toEqual(['in.csv']);
  });

  test('is a JSON object under --json, without the password that was in it', async () => {
    const { code, stdout, stderr } = await workspace().run('copy a b --json --url=postgres://me:hunter2@127.0.0.1/db');
    expect([code, JSON.parse(stdout).error.code]).toEqual([2, 'INVALID_OPTION']);
    expect(stdout + stderr).not.toContain('hunter2');
  });
});

test('help has examples and the exit codes, and --version gives the version', async () => {
  const here = workspace();
  const help = await here.run('copy --help');
  expect(help.code).toBe(0);
  expect(help.stdout).toMatch(/--on-duplicate[\s\S]+Examples:\n {2}rowpipe copy [\s\S]+3 done with rejects/);
  expect(await here.run('--version')).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+/) });
});
