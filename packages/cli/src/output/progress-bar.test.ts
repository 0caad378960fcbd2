import { noCounts } from '@rowpipe/core';
import { expect, test } from 'vitest';
import { progressText } from './progress-bar.ts';

test('progress shows the time left only where the size is known', () => {
  const progress = { ...noCounts(), read: 250_000, durationMs: 0 };
  expect(progressText({ ...progress, fraction: 0.25 }, 25_000)).toBe(
    '█████░░░░░░░░░░░░░░░ 25%  250,000 rows  10,000 rows/s  1 min 15 s left',
  );
  expect(progressText({ ...progress, rejected: 2, fraction: undefined }, 2500)).toBe(
    '250,000 rows  100,000 rows/s  2 rejected  2.5 s',
  );
});
