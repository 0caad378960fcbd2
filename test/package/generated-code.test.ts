import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { DIST } from '../support/cli.ts';

it('maps and validates in a process that forbids generating code', () => {
  const program = `
    const { from, mapFields, validate, convert } = await import(process.argv[1]);
    const rows = await from([{ id: '1' }, { id: 'x' }])
      .through(validate({ id: 'required|integer' }), mapFields({ n: { from: 'id', convert: convert.integer() } }))
      .toArray({ maxErrors: 1 });
    console.log(JSON.stringify(rows));`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', program];
  const output = execFileSync(process.execPath, [...flags, pathToFileURL(`${DIST}/index.js`).href]);
  expect(JSON.parse(String(output))).toEqual([{ n: 1 }]);
});
