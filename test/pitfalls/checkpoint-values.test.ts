import { ObjectId } from 'mongodb';
import { Decimal } from 'rowpipe';
import { expect, test } from 'vitest';
import { storedText, storedValue } from '../../packages/runner/src/resume/stored-text.ts';
import { ENGINES, freshDatabase } from '../support/databases.ts';

test('a date, a long integer and a decimal keep their types in a checkpoint', async () => {
  const row = { at: new Date(1617580800123), id: 2n ** 63n - 1n, price: new Decimal('1.10'), text: '2021-04-05' };
  expect(await storedValue(storedText(row))).toStrictEqual(row);
});

test.runIf(ENGINES.includes('mongodb'))('an ObjectId keeps its type in a checkpoint', async () => {
  await freshDatabase('mongodb');
  const row = { _id: new ObjectId('507f1f77bcf86cd799439011') };
  expect(await storedValue(storedText(row))).toStrictEqual(row);
});
