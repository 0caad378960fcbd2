import { type Column, type ColumnType, isPlainObject, type Row, type Saver } from '@rowpipe/core';
import { TypeSurvey } from '@rowpipe/savers/sql';
import type { InspectedColumn } from './inspection.ts';

/** Documents whose keys are data, such as ids, would otherwise add columns without end. */
const MOST_COLUMNS = 16_384;

interface Tally {
  readonly declared: ColumnType | undefined;
  readonly types: TypeSurvey;
  values: number;
}

/** A saver that keeps nothing but the first rows, and each column's likely type and number of values. */
export class RowSurvey implements Saver<unknown> {
  readonly sample: Row[] = [];
  rows = 0;
  readonly #sampleSize: number;
  readonly #tallies = new Map<string, Tally>();

  constructor(sampleSize: number) {
    this.#sampleSize = sampleSize;
  }

  readonly open: Saver<unknown>['open'] = ({ shape, notice }) => {
    for (const column of shape.columns ?? []) this.#add(column);
    return {
      save: ({ rows }) => {
        for (const row of rows) this.#count(isPlainObject(row) ? row : { value: row }, notice);
      },
    };
  };

  get columns(): InspectedColumn[] {
    return [...this.#tallies].map(([name, { declared, types, values }]) => ({
      name,
      type: declared ?? types.type,
      declared: declared !== undefined,
      nulls: this.rows - values,
    }));
  }

  #add({ name, type }: Column): Tally {
    const tally = { declared: type, types: new TypeSurvey(), values: 0 };
    this.#tallies.set(name, tally);
    return tally;
  }

  #count(row: Row, notice: (message: string) => void): void {
    if (this.rows++ < this.#sampleSize) this.sample.push(row);
    for (const name in row) {
      const tally = this.#tallies.get(name) ?? (this.#tallies.size < MOST_COLUMNS ? this.#add({ name }) : undefined);
      const value = row[name];
      if (!tally) notice(`only the first ${MOST_COLUMNS} columns are listed`);
      if (!tally || value === null || value === undefined) continue;
      tally.values++;
      if (!tally.declared) tally.types.add(value);
    }
  }
}
