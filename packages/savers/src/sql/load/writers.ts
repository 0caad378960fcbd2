import type { Batch, Row } from '@rowpipe/core';
import type { AssociationWriter, RowError } from '@rowpipe/databases/contracts';
import type { EncodedRows, LoadPurpose, SqlColumn } from '@rowpipe/databases/sql';
import type { TableRelations } from '../../table/index.ts';
import type { ChangeSample } from '../change-sample.ts';
import type { Field, Fields } from '../columns/fields.ts';
import type { RowCoercer } from '../columns/row-coercer.ts';
import type { RowKeys } from '../columns/row-keys.ts';
import type { Outcomes } from '../outcomes.ts';
import type { CoercedRow, TableJob } from '../table-job.ts';
import type { Blanks } from './compile-encoder.ts';

/** Writes encoded rows, all or none, and counts them. */
export interface BulkWriter {
  readonly purpose: LoadPurpose;
  /** False if further statements follow the first one's answer, so that no other segment may come between them. */
  readonly oneStatement: boolean;
  /** Whether it can take rows with the fields that are known by now. */
  readonly usable: boolean;
  blanksOf(field: Field): Blanks;
  /** Throws a `RowError` if the server refuses any of the rows. `onSent` is for `Connection.load`. */
  write(encoded: EncodedRows, batch: Batch<Row>, onSent: () => void): Promise<void>;
}

/** Writes what a bulk writer cannot, such that each row gets its own outcome. */
export interface FallbackWriter {
  /** `error` is what the bulk writer got for these rows, if it has tried. */
  write(rows: readonly CoercedRow[], error?: RowError): Promise<void>;
  /** Called after the last rows. */
  finish?(): Promise<void>;
}

/** What the writers of one saver share. */
export interface WriterParts {
  readonly job: TableJob;
  readonly fields: Fields;
  readonly keys: RowKeys;
  readonly coercer: RowCoercer;
  readonly sample: ChangeSample;
  readonly outcomes: Outcomes;
  readonly relations: TableRelations;
  /** The writers of links and children, by field. */
  readonly associations: ReadonlyMap<string, AssociationWriter>;
  /** The columns to read back for each saved row. */
  readonly wanted: readonly SqlColumn[];
}
