import { invalidOption } from '@rowpipe/core';
import { expect, test } from 'vitest';
import { flagWording } from './flag-wording.ts';

const reword = flagWording(
  '--rejects --max-errors --path --no-header --on-duplicate --delimiter --target-delimiter --null --key'.split(' '),
);

test.each([
  ['To go on, set rejects or maxErrors.', ['rejects'], 'To go on, set --rejects or --max-errors.'],
  ['set header to false if there is none', ['header'], 'set --no-header if there is none'],
  ['options.nullTokens and options.header do not apply', [], '--null and --no-header do not apply'],
  ['"set path maxErrors" has no key on that path', [], '"set path maxErrors" has no key on that path'],
  ['Raise partSize.', ['partSize'], 'Raise partSize.'],
  ['it has no key. Try key or path.', ['key'], 'it has no key. Try --key or path.'],
  ['a trigger has set key to null', [], 'a trigger has set key to null'],
])('a message names flags and leaves all else alone: %s', (message, options, reworded) => {
  expect(reword(message, { options })).toBe(reworded);
});

test.each([
  ['sqlSaver', undefined, "it needs onDuplicate: 'updateIfNewer'", 'it needs --on-duplicate updateIfNewer'],
  ['csvSaver', 'delimiter', 'delimiter must be text', '--target-delimiter must be text'],
  ['csvReader', 'delimiter', 'delimiter is too long', '--delimiter is too long'],
  ['defineProject', 'rejects', 'rejects must be a name', 'defineProject: rejects must be a name'],
])('an option error of %s names the flag that its facts point to', (owner, option, text, reworded) => {
  const { message, facts } = invalidOption(owner, text, undefined, { option });
  expect(reword(message, facts)).toBe(reworded);
});
