import { invalidOption, noCounts } from '@rowpipe/core';
import { expect, test } from 'vitest';
import { flagWording } from './flag-wording.ts';
import { progressText } from './progress-bar.ts';
import { noticeText, summaryOf } from './report-text.ts';
import { textTable } from './text-table.ts';

const reword = flagWording(
  '--rejects --max-errors --path --no-header --on-duplicate --delimiter --target-delimiter --null --key'.split(' '),
);

test.each([
  ['To go on, set rejects or maxErrors.', 'To go on, set --rejects or --max-errors.'],
  ['set header to false if there is none', 'set --no-header if there is none'],
  ['options.nullTokens and options.header do not apply', '--null and --no-header do not apply'],
  ['"set path maxErrors" has no key on that path', '"set path maxErrors" has no key on that path'],
  ['Raise partSize.', 'Raise partSize.'],
])('a message names flags and leaves all else alone: %s', (message, reworded) => {
  expect(reword(message)).toBe(reworded);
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

test('progress shows the time left only where the size is known', () => {
  const progress = { ...noCounts(), read: 250_000, durationMs: 0 };
  expect(progressText({ ...progress, fraction: 0.25 }, 25_000)).toBe(
    '█████░░░░░░░░░░░░░░░ 25%  250,000 rows  10,000 rows/s  1 min 15 s left',
  );
  expect(progressText({ ...progress, rejected: 2, fraction: undefined }, 2500)).toBe(
    '250,000 rows  100,000 rows/s  2 rejected  2.5 s',
  );
});

test('the summary of a run that did not complete says what the target holds', () => {
  const report = { ...noCounts(), read: 9, inserted: 5, notices: [], durationMs: 12 };
  expect(summaryOf({ ...report, status: 'failed' })).toBe(
    'Failed: 9 rows read, 5 inserted in 12 ms; what was written stays',
  );
  expect(summaryOf({ ...report, status: 'unknown' })).toContain('may or may not have happened');
});

test('a notice tells how often and where', () => {
  expect(noticeText({ message: 'padded', count: 1200, lines: [2, 3, 5, 7, 11, 13] })).toBe(
    'padded (1,200 times; lines 2, 3, 5, 7, 11, …)',
  );
});

test('a table lines up wide characters, cuts long cells, and goes on below when it is too wide', () => {
  expect(textTable(['city', 'n', 'note'], [['東京都', '1', 'x'.repeat(99)]], 45)).toEqual([
    'city    n',
    '------  -',
    '東京都  1',
    '',
    'note',
    '-'.repeat(40),
    `${'x'.repeat(39)}…`,
  ]);
});
