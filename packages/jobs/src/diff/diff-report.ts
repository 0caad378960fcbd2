import type { Notice, Row } from '@rowpipe/core';

/** One row that is not the same on both sides. */
export interface Difference {
  readonly kind: 'onlyInA' | 'onlyInB' | 'changed';
  /** Empty where rows are compared whole. */
  readonly key: Row;
  /** The whole row if only this side has it, and the values that differ if it is changed. */
  readonly a?: Row;
  readonly b?: Row;
}

export interface DiffCounts {
  same: number;
  changed: number;
  onlyInA: number;
  onlyInB: number;
}

export interface TableDiff extends Readonly<DiffCounts> {
  readonly table: string;
  readonly equal: boolean;
  /** The side that has no such table. The other side's rows are all its own. */
  readonly missingFrom?: 'a' | 'b';
  /** Empty if there is none, so that a changed row counts as one row only in each side. */
  readonly key: readonly string[];
  /** These columns are not compared. */
  readonly columnsOnlyInA: readonly string[];
  readonly columnsOnlyInB: readonly string[];
  /** In how many rows each column has changed. */
  readonly changedColumns: Readonly<Record<string, number>>;
  /** Up to ten differences of each kind. */
  readonly samples: readonly Difference[];
}

/** What `diff` found. The counts are the sums over its tables. */
export interface DiffReport extends Readonly<DiffCounts> {
  readonly equal: boolean;
  readonly tables: readonly TableDiff[];
  readonly notices: readonly Notice[];
  readonly durationMs: number;
}

export function diffReport(tables: readonly TableDiff[], notices: readonly Notice[], durationMs: number): DiffReport {
  const sum = (name: keyof DiffCounts): number => tables.reduce((total, table) => total + table[name], 0);
  return {
    equal: tables.every(({ equal }) => equal),
    ...{ same: sum('same'), changed: sum('changed'), onlyInA: sum('onlyInA'), onlyInB: sum('onlyInB') },
    ...{ tables, notices, durationMs: Math.round(durationMs) },
  };
}
