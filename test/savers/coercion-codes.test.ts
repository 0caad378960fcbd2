import { from } from '@rowpipe/core';
import { connect } from '@rowpipe/databases/connect';
import { sqlSaver } from '@rowpipe/savers/sql';
import { expect, test } from 'vitest';

test.each([
  ['decimal(4,2)', '100', 'OUT_OF_RANGE', { min: -99.99, max: 99.99 }],
  ['integer', '9'.repeat(20), 'OUT_OF_RANGE', { min: '-9223372036854775808', max: '9223372036854775807' }],
  ['text', '\ud800', 'UNSUPPORTED_CHARACTER', undefined],
  ['text', () => {}, 'UNSUPPORTED_VALUE', { type: 'function' }],
  ['text', [Number.NaN], 'NOT_FINITE', undefined],
])('a column of type %s rejects %j with the code that rules and file savers use', async (type, a, code, facts) => {
  const db = await connect('sqlite::memory:');
  await db.query(`create table t (a ${type})`);
  const problems = [];
  await from([{ a }]).to(sqlSaver(db, 't'), { maxErrors: 1, onReject: (reject) => problems.push(...reject.problems) });
  await db.close();
  expect(problems.map((one) => [one.reasonCode, one.facts])).toEqual([[code, facts]]);
});
