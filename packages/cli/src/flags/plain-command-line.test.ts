import { Command } from 'commander';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COPY_FLAGS } from '../commands/copy.ts';
import { addFlags, givenFlags } from './flag-group.ts';
import { plainCommandLine } from './plain-command-line.ts';

const VALUES = ['a', '', '-', '7', '1%', 'a,b', 'a=b', 'n=text', 'tab', 'crlf', 'package.json'];
const flag = fc.constantFrom(...COPY_FLAGS.flatMap(({ flags }) => flags)).chain(({ flag, choices = [] }) => {
  const name = fc.constantFrom(...flag.replace(/ <.*/, '').split(', '));
  return flag.includes('<') ? fc.tuple(name, fc.constantFrom(...VALUES, ...choices, ...choices)) : fc.tuple(name);
});
const stray = fc.constantFrom(['--'], ['-h'], ['--table=a'], ['--key'], ['--null', '-1'], ['third'], ['--nothing']);
const line = fc
  .array(fc.oneof({ arbitrary: flag, weight: 15 }, { arbitrary: stray, weight: 1 }), { maxLength: 4 })
  .chain((parts) => fc.shuffledSubarray([...parts, ...parts, ['in.csv'], ['-']], { minLength: parts.length * 2 + 2 }));

test('a command line that is read without commander is read as commander would', () => {
  let read = 0;
  for (const args of fc.sample(line, { seed: 1, numRuns: 1500 }).map((parts) => parts.flat())) {
    const plain = plainCommandLine(args, 2, COPY_FLAGS);
    if (!plain) continue;
    read++;
    const command = addFlags(new Command().exitOverride().arguments('<source> <target>'), ...COPY_FLAGS);
    const seen = (one) => [givenFlags(one, ...COPY_FLAGS), one.options.map(({ long }) => long)];
    command.parse(args, { from: 'user' });
    expect([plain.operands, ...seen(plain)], args.join(' ')).toEqual([command.args, ...seen(command)]);
  }
  expect(read).toBeGreaterThan(500);
});
