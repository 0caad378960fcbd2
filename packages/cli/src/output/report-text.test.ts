import { noCounts } from '@rowpipe/core';
import { expect, test } from 'vitest';
import { noticeText, summaryOf } from './report-text.ts';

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
