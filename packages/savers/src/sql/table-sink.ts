import {
  type Batch,
  type FieldFormats,
  invalidOption,
  isInheritedName,
  type Row,
  type Saved,
  type Sink,
  type TransactionMode,
} from '@rowpipe/core';
import { type AssociationWriter, isAssociation, requireScope } from '@rowpipe/databases/contracts';
import { FormatInference } from '@rowpipe/databases/formats';
import { columnOf } from '@rowpipe/databases/sql';
import { noteOneTransaction, saverView } from '../table/index.ts';
import { ChangeSample } from './change-sample.ts';
import { checkPrivileges } from './check-privileges.ts';
import { withElementText } from './columns/element-text.ts';
import { type Field, Fields } from './columns/fields.ts';
import { RowCoercer } from './columns/row-coercer.ts';
import { RowKeys, timestampField } from './columns/row-keys.ts';
import { rowReview } from './columns/row-review.ts';
import { Deletion } from './delete/deletion.ts';
import { Overwrite } from './delete/overwrite.ts';
import { Pruner } from './delete/pruner.ts';
import type { Loader } from './load/loader.ts';
import { openLoader } from './load/open-loader.ts';
import type { WriterParts } from './load/writers.ts';
import { Outcomes } from './outcomes.ts';
import { sqlRelations } from './sql-relations.ts';
import { commitsAsItGoes, type TableJob } from './table-job.ts';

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

/** Under `updateIfNewer`: the field whose time is compared, which need not be saved. */
function comparedField(job: TableJob, name: string | undefined, inference: FormatInference): Field | undefined {
  const { table, rules, context, session, formats } = job;
  if (!rules.timestamp || name === undefined) return undefined;
  const column = columnOf(table, rules.timestamp.column);
  if (column.type.kind === 'text') {
    const about = { code: 'TEXT_TIMESTAMP', facts: { column: column.name } };
    context.notice(`column ${column.name} is text, so newer means later in the alphabet`, undefined, about);
  }
  const coerce = session.dialect.coerce(column, formats.zonesFor(column.name));
  return {
    name,
    column,
    coerce,
    format: inference.watch(name, column.type),
    inherited: isInheritedName(name),
    whenNull: null,
  };
}

/** A saver at work on a table that exists: matches fields to columns, infers their formats, and feeds the loader. */
export class TableSink implements Sink<Row> {
  readonly undo: 'transaction' | 'never';
  readonly transaction: TransactionMode | undefined;
  readonly spare: Sink<Row>['spare'];
  readonly review: Sink<Row>['review'];
  readonly #job: TableJob;
  readonly #fields: Fields;
  readonly #inference: FormatInference;
  readonly #outcomes: Outcomes;
  readonly #parts: WriterParts;
  readonly #loader: Loader;
  readonly #deletion: Deletion;
  readonly #pruner: Pruner | undefined;
  readonly #overwrite: Overwrite | undefined;
  #saved = 0;

  static async open(given: TableJob): Promise<TableSink> {
    const { session, context, rules, formats } = given;
    const described = await session.table(given.table.name);
    requireScope('sqlSaver', described);
    const table = await session.view(described, saverView('sqlSaver', rules), { zone: formats.zonesFor('touch').zone });
    const job = { ...given, table };
    if (!table.transactional && (context.transaction !== 'none' || context.dryRun || rules.mode === 'overwrite')) {
      const hint = "It takes only transaction 'none', and no dry run or overwrite. InnoDB takes them all.";
      throw invalidOption('sqlSaver', `the storage engine of table ${table.name} cannot undo a write`, hint);
    }
    const sink = new TableSink(job, await openAssociations(job));
    await checkPrivileges(sink.#parts);
    await sink.#overwrite?.begin(sink.#deletion);
    return sink;
  }

  private constructor(job: TableJob, associations: ReadonlyMap<string, AssociationWriter>) {
    const { table, context, rules } = job;
    const inference = new FormatInference(context, job.formats);
    const timeName = timestampField(job);
    const fields = new Fields(job, inference, timeName === undefined ? [] : [timeName]);
    const keys = new RowKeys(job, fields);
    const sample = new ChangeSample(context, fields, keys.columns);
    const outcomes = new Outcomes(context);
    for (const name of rules.preserve) columnOf(table, name);
    const coercer = new RowCoercer(fields, keys, inference, comparedField(job, timeName, inference));
    this.undo = table.transactional ? 'transaction' : 'never';
    this.transaction = transactionOf(job);
    this.review = rowReview(job);
    this.#job = job;
    this.#fields = fields;
    this.#inference = inference;
    this.#outcomes = outcomes;
    const relations = sqlRelations(job);
    const owned = [...associations.values()].flatMap((writer) => writer.owned);
    this.#deletion = new Deletion(job, sample, owned, relations.selfReferences);

    const pruner = rules.prunes ? new Pruner(job, keys.columns) : undefined;
    const overwrite = rules.mode === 'overwrite' ? new Overwrite(job, fields, keys) : undefined;
    this.#pruner = pruner;
    this.#overwrite = overwrite;
    if (pruner)
      this.spare = (rows) =>
        pruner.keepRejected(
          rows.map((row) => keys.salvage(row)),
          rows,
        );
    else if (overwrite) this.spare = (rows) => overwrite.keepRejected(rows);

    const needed = new Set([...associations.values()].flatMap(({ needs }) => needs));
    const wanted = rules.afterSave ? table.columns : [...needed].map((name) => columnOf(table, name));
    const onKeys = pruner?.keep.bind(pruner);
    this.#parts = { job, fields, keys, coercer, sample, outcomes, wanted, relations, associations };
    this.#loader = openLoader({ ...this.#parts, onKeys });
  }

  async save(batch: Batch<Row>): Promise<Saved> {
    const fields = this.#fields;
    for (let at = fields.firstUnknown(batch, 0); at < batch.rows.length; at = fields.firstUnknown(batch, at + 1)) {
      // The rows that are under way have the columns that were known before.
      await this.#loader.flush();
      fields.learn(batch.rows[at], batch.origins[at]);
      await checkPrivileges(this.#parts);
    }
    const plain = withElementText(batch, fields.list, this.#job.context);
    for await (const ready of this.#inference.add(plain)) await this.#loader.write(ready);
    return this.#take();
  }

  async flush(last: boolean): Promise<Saved> {
    // A chunk does not wait for the next one to settle a decimal mark, only the order of day and month.
    const decided = this.#inference.release((subject) => last || (subject === 'number' && commitsAsItGoes(this.#job)));
    for await (const ready of decided) await this.#loader.write(ready);
    await this.#loader.flush(last);
    return this.#take();
  }

  #take(): Saved {
    const { inserted, updated, unchanged } = this.#outcomes;
    this.#saved += inserted + updated + unchanged;
    this.#pruner?.noteRejects(this.#outcomes.rejects);
    return this.#outcomes.take();
  }

  async finish({ complete, savedEarlier = false }: { complete: boolean; savedEarlier?: boolean }): Promise<Saved> {
    if (this.#pruner) return this.#pruner.finish(this.#deletion, complete, savedEarlier);
    return this.#overwrite?.finish(this.#saved) ?? {};
  }

  fieldFormats(): FieldFormats {
    return this.#inference.formats;
  }

  async rolledBack(): Promise<void> {
    this.#loader.reset();
    await this.#inference.close();
    this.#outcomes.reset();
  }

  async abort(): Promise<void> {
    await this.rolledBack();
    await this.#pruner?.close();
    await this.#overwrite?.close();
  }
}
