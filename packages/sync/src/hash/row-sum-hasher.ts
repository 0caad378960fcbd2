import { foldName } from '@rowpipe/core';
import { canonicalText } from '@rowpipe/databases/canonical';
import type { TableHasher } from './table-hasher.ts';

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Adds up the rows' digests: a sum ignores their order, and unlike XOR it does not let equal rows cancel. */
export const rowSumHasher: TableHasher = {
  name: 'row-sum-1',
  async start(columns) {
    const { hash } = await import('node:crypto');
    const sorted = columns.toSorted((a, b) => compare(foldName(a.name), foldName(b.name)) || compare(a.name, b.name));
    const textOf = canonicalText(sorted);
    let [count, sum] = [0, 0n];
    return {
      add(rows) {
        count += rows.length;
        for (const row of rows) sum += BigInt(`0x${hash('sha512', textOf(row))}`);
      },
      digest: () => hash('sha256', JSON.stringify([sorted.map(({ name }) => foldName(name)), count, sum.toString(16)])),
    };
  },
};
