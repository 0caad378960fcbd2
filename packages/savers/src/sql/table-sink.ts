import {
  type Batch,
  getField,
  invalidOption,
  isInheritedName,
  type Problem,
  type Row,
  type Saved,
  type Sink,
  type TransactionMode,
} from '@rowpipe/core';
import { type Cell, CoercionError } from '@rowpipe/databases/coercion';
import { type AssociationWriter, isAssociation } from '@rowpipe/databases/contracts';
import { coercionProblem, columnOf } from '@rowpipe/databases/sql';
import { noteOneTransaction } from '../table/index.ts';
import { ChangeSample } from './change-sample.ts';
import { type Field, Fields } from './columns/fields.ts';
import { type Spelled, Speller } from './columns/speller.ts';
import { Deletion } from './delete/deletion.ts';
import { Overwrite } from './delete/overwrite.ts';
import { Pruner } from './delete/pruner.ts';
import { openWriters } from './open-writers.ts';
import { type CoercedRow, Outcomes, type TableJob, type Writer } from './table-job.ts';
import { RowKeys, timestampField } from './upsert/row-keys.ts';

const commitsAsItGoes = ({ context }: Pick<TableJob, 'context'>): boolean => (context.transaction ?? 'run') !== 'run';

/** `overwrite` deletes first, so only one transaction keeps a failed run from leaving the table half empty. */
export function transactionOf(job: Pick<TableJob, 'context' | 'rules'>): TransactionMode | undefined {
  if (job.rules.mode !== 'overwrite' || !commitsAsItGoes(job)) return undefined;
  noteOneTransaction(job.context);
  return 'run';
}

async function openAssociations({ session, table, context }: TableJob): Promise<Map<string, AssociationWriter>> {
  const writers = new Map<string, AssociationWriter>();
  for (const [field, attachment] of context.shape.attachments ?? []) {
    if (isAssociation(attachment)) writers.set(field, await attachment.openAssociation(session, table, context));
  }
  return writers;
}

/** A saver at work on a table that exists: spells and fits each row, and hands it to a writer. */
export class TableSink implements Sink<Row> {
  readonly undo: 'transaction' | 'never';
  readonly transaction: TransactionMode | undefined;
  readonly spare: Sink<Row>['spare'];
  readonly #job: TableJob;
  readonly #fields: Fields;
  readonly #keys: RowKeys;
  /** Under `updateIfNewer`: the field whose time is compared. */
  readonly #time: Field | undefined;
  readonly #speller: Speller;
  readonly #outcomes: Outcomes;
  readonly #writer: Writer;
  readonly #deletion: Deletion;
  readonly #pruner: Pruner | undefined;
  readonly #overwrite: Overwrite | undefined;
  #saved = 0;

  static async open(job: TableJob): Promise<TableSink> {
    const { table, context, rules } = job;
    if (!table.transactional && (context.transaction !== 'none' || context.dryRun || rules.mode === 'overwrite')) {
      const hint = "It takes only transaction 'none', and no dry run or overwrite. InnoDB takes them all.";
      throw invalidOption('sqlSaver', `the storage engine of table ${table.name} cannot undo a write`, hint);
    }
    const sink = new TableSink(job, await openAssociations(job));
    await sink.#overwrite?.begin(sink.#deletion);
    return sink;
  }

  private constructor(job: TableJob, associations: ReadonlyMap<string, AssociationWriter>) {
    const { table, context, rules, session, reading } = job;
    const timeName = timestampField(job);
    const fields = new Fields(job, timeName === undefined ? [] : [timeName]);
    const keys = new RowKeys(job, fields);
    const sample = new ChangeSample(context.dryRun, fields, keys.columns);
    for (const name of rules.preserve) columnOf(table, name);
    if (rules.timestamp && timeName !== undefined) {
      const column = columnOf(table, rules.timestamp.column);
      if (column.type.kind === 'text')
        context.notice(`column ${column.name} is text, so newer means later in the alphabet`);
      const coerce = session.dialect.coerce(column, reading.zonesFor(column.name));
      this.#time = { name: timeName, column, coerce, inherited: isInheritedName(timeName), whenNull: null };
    }
    this.undo = table.transactional ? 'transaction' : 'never';
    this.transaction = transactionOf(job);
    this.#job = job;
    this.#fields = fields;
    this.#keys = keys;
    this.#speller = new Speller(job);
    this.#outcomes = new Outcomes(context);
    this.#deletion = new Deletion(job, sample);

    const needed = [...new Set([...associations.values()].flatMap(({ needs }) => needs))].map((name) =>
      columnOf(table, name),
    );
    const wanted = rules.afterSave ? table.columns : needed;
    this.#writer = openWriters({ job, fields, keys, sample, wanted }, this.#outcomes, associations);
    const pruner = rules.prunes ? new Pruner(job, keys.columns) : undefined;
    this.#pruner = pruner;
    const overwrite = rules.mode === 'overwrite' ? new Overwrite(job, fields, keys) : undefined;
    this.#overwrite = overwrite;
    if (pruner) this.spare = (rows) => pruner.keepRejected(rows.map((row) => keys.salvage(row)));
    else if (overwrite) this.spare = (rows) => overwrite.keepRejected(rows);
  }

  async save(batch: Batch<Row>): Promise<Saved> {
    this.#fields.learn(batch);
    this.#speller.watch(this.#time ? [...this.#fields.list, this.#time] : this.#fields.list);
    for await (const spelled of this.#speller.add(batch)) await this.#write(spelled);
    return this.#take();
  }

  async flush(last: boolean): Promise<Saved> {
    // A chunk does not wait for the next one to settle a decimal mark, only the order of day and month.
    const decided = this.#speller.release((subject) => last || (subject === 'number' && commitsAsItGoes(this.#job)));
    for await (const spelled of decided) await this.#write(spelled);
    await this.#writer.flush(last);
    return this.#take();
  }

  #take(): Saved {
    const { inserted, updated, unchanged } = this.#outcomes;
    this.#saved += inserted + updated + unchanged;
    return this.#outcomes.take();
  }

  #coerce(row: Row, index: number, { origins, problems }: Spelled): CoercedRow | Problem[] {
    const cells = this.#fields.coerce(row);
    const misspelled = problems.size > 0 ? problems.get(index) : undefined;
    if (!cells || misspelled) {
      const others = this.#fields
        .problemsOf(row)
        .filter(({ field }) => !misspelled?.some((one) => one.field === field));
      return [...(misspelled ?? []), ...others];
    }
    const origin = origins[index];
    const keyless = this.#job.rules.keyed ? this.#keys.problemsOf(cells) : undefined;
    if (keyless || !this.#time) return keyless ?? { cells, row, origin };
    const { name, coerce, column } = this.#time;
    const value = getField(row, name) ?? null;
    const time = value === null ? null : coerce(value);
    return time instanceof CoercionError
      ? [coercionProblem(name, value, time, column)]
      : { cells, row, origin, time: time as Cell };
  }

  async #write(batch: Spelled): Promise<void> {
    const outcomes = this.#outcomes;
    let rows: CoercedRow[] = [];
    for (let index = 0; index < batch.rows.length && !outcomes.stopped; index++) {
      const row = batch.rows[index];
      const coerced = this.#coerce(row, index, batch);
      if (!Array.isArray(coerced)) {
        rows.push(coerced);
        continue;
      }
      // If this reject may end the run, the rows before it are settled first: one of them may end it sooner.
      const { rejectsLeft } = outcomes;
      if (rejectsLeft === 0 || (Number.isFinite(rejectsLeft) && commitsAsItGoes(this.#job))) {
        await this.#hand(rows);
        await this.#writer.flush();
        rows = [];
      }
      if (!outcomes.stopped) outcomes.reject({ row, origin: batch.origins[index] }, coerced);
    }
    await this.#hand(rows);
  }

  async #hand(rows: CoercedRow[]): Promise<void> {
    if (rows.length === 0 || this.#outcomes.stopped) return;
    await this.#pruner?.keep(rows.map(({ cells }) => this.#keys.of(cells)));
    if (this.#job.rules.mode !== 'prune') return this.#writer.write(rows);
    for (const { origin } of rows) this.#outcomes.skipped.push(origin);
  }

  async finish({ complete }: { complete: boolean }): Promise<Saved> {
    if (this.#pruner) return this.#pruner.finish(this.#deletion, complete);
    return this.#overwrite?.finish(this.#saved) ?? {};
  }

  async rolledBack(): Promise<void> {
    await this.#writer.reset();
    await this.#speller.close();
    this.#outcomes.reset();
  }

  async abort(): Promise<void> {
    await this.rolledBack();
    await this.#pruner?.close();
    await this.#overwrite?.close();
  }
}
