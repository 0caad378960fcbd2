import type { Problem } from '@rowpipe/core';
import { expect, it } from 'vitest';
import { Causes } from './causes.ts';

function causesOf(...problems: Problem[]) {
  const causes = new Causes('books');
  for (const [at, problem] of problems.entries()) {
    causes.add({ origin: { record: at + 1, line: undefined, source: undefined, raw: {} }, problems: [problem] });
  }
  return causes.list().map(({ count, field, reason }) => [count, field, reason]);
}

it('leaves out of a reason only what differs between its rows', () => {
  const tooLong = (length: number) => ({ field: 'title', reason: `has ${length} characters (column is varchar(20))` });
  expect(causesOf(tooLong(21), tooLong(300))).toEqual([[2, 'title', 'has … characters (column is varchar(20))']]);
});

it('takes the items of a list for one field', () => {
  const missing = (at: number) => ({ field: `lines.${at}.sku`, reason: 'is required' });
  expect(causesOf(missing(0), missing(7))).toEqual([[2, 'lines.*.sku', 'is required']]);
});

it('keeps constraints apart by their names', () => {
  const code = 'CONSTRAINT_VIOLATION';
  expect(causesOf({ code, reason: 'violates "a"' }, { code, reason: 'violates "b"' })).toHaveLength(2);
  expect(causesOf({ reason: 'the surplus is "a"' }, { reason: 'the surplus is "b"' })).toHaveLength(1);
});

it('keeps reason codes apart, and gives the facts that a cause has in all its rows', () => {
  const causes = new Causes('books');
  const origin = { record: 1, line: 2, source: undefined, raw: {} };
  const add = (reasonCode, facts) => causes.add({ origin, problems: [{ reason: 'is wrong', reasonCode, facts }] });
  add('TOO_LONG', { max: 20, length: 21 });
  add('TOO_LONG', { max: 20, length: 300 });
  add('TOO_SHORT', { min: 2 });
  expect(causes.list().map(({ count, reasonCode, facts }) => [count, reasonCode, facts])).toEqual([
    [2, 'TOO_LONG', { max: 20 }],
    [1, 'TOO_SHORT', { min: 2 }],
  ]);
});

it('goes by codes and facts where a problem has them, whatever its words', () => {
  const duplicate = (reason: string) => ({ field: 'ean', reason, reasonCode: 'DUPLICATE_IN_SOURCE' });
  expect(causesOf(duplicate('is already in line 2'), duplicate('steht schon in Zeile 3'))).toEqual([
    [2, 'ean', 'is already in line 2'],
  ]);
  const missing = (table: string) => ({ reason: 'is unknown', reasonCode: 'RELATED_NOT_FOUND', facts: { table } });
  expect(causesOf(missing('authors'), missing('genres'))).toHaveLength(2);
  const failed = (reason: string) => ({ reason, reasonCode: 'RULE_FAILED' });
  expect(causesOf(failed('is odd'), failed('is too late'))).toHaveLength(2);
});

it('has a bounded number of causes when every reason differs', () => {
  const causes = causesOf(...Array.from({ length: 1000 }, (_, at) => ({ reason: `word${at} is unknown` })));
  expect(causes).toHaveLength(201);
  expect(causes[0]).toEqual([800, undefined, 'other reasons']);
});
