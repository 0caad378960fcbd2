import {
  type Column,
  type ColumnType,
  checkOptions,
  isPlainObject,
  type Row,
  type RunContext,
  type Saver,
} from '@rowpipe/core';
import { MarkEvidence } from '@rowpipe/databases/formats';
import { SQL_SAVER_OPTIONS, type SqlSaverOptions, TypeSurvey } from '@rowpipe/savers/sql';
import { dateFormatReader } from '@rowpipe/text/dates';
import { decimalMarkOf } from '@rowpipe/text/values';
import type { FormatOptions } from '../formats/index.ts';
import type { InspectedColumn } from './inspection.ts';

/** Documents whose keys are data, such as ids, would otherwise add columns without end. */
const MOST_COLUMNS = 16_384;
const COLUMNS_CUT = { code: 'COLUMNS_NOT_LISTED', facts: { max: MOST_COLUMNS } };

type ValueFormats = ConstructorParameters<typeof TypeSurvey>[0];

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
  #evidence: MarkEvidence | undefined;
  readonly #formats: ValueFormats;
  readonly #tallies = new Map<string, Tally>();

  /** `locale` and `dateFormat` count as they do for `sqlSaver`. */
  static async create(sampleSize: number, options: FormatOptions): Promise<RowSurvey> {
    const { locale, dateFormat }: SqlSaverOptions = options;
    checkOptions<SqlSaverOptions>('inspect', { locale, dateFormat }, SQL_SAVER_OPTIONS);
    return new RowSurvey(sampleSize, {
      mark: locale === undefined ? undefined : decimalMarkOf(locale),
      readDate: dateFormat === undefined ? undefined : await dateFormatReader(dateFormat, locale),
    });
  }

  private constructor(sampleSize: number, formats: ValueFormats) {
    this.#formats = formats;
    this.#sampleSize = sampleSize;
  }

  readonly open: Saver<unknown>['open'] = ({ shape, notice }) => {
    const evidence = new MarkEvidence(shape);
    this.#evidence = evidence;
    for (const column of shape.columns ?? []) this.#add(column);
    return {
      save: (batch) => {
        evidence.addFirst(batch);
        for (const row of batch.rows) this.#count(isPlainObject(row) ? row : { value: row }, notice);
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
    const tally = { declared: type, types: new TypeSurvey(this.#formats, this.#evidence), values: 0 };
    this.#tallies.set(name, tally);
    return tally;
  }

  #count(row: Row, notice: RunContext['notice']): void {
    if (this.rows++ < this.#sampleSize) this.sample.push(row);
    for (const name in row) {
      const tally = this.#tallies.get(name) ?? (this.#tallies.size < MOST_COLUMNS ? this.#add({ name }) : undefined);
      const value = row[name];
      if (!tally) notice(`only the first ${MOST_COLUMNS} columns are listed`, undefined, COLUMNS_CUT);
      if (!tally || value === null || value === undefined) continue;
      tally.values++;
      if (!tally.declared) tally.types.add(value);
    }
  }
}
