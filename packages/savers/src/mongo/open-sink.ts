import {
  type Batch,
  type ChunkedSink,
  invalidOption,
  type Problem,
  type Row,
  type SaveContext,
  type Saved,
  type Sink,
  toRowpipeError,
  unknownColumn,
} from '@rowpipe/core';
import { isPlainView, keyWithin, requireScope, type Scope, type Session } from '@rowpipe/databases/contracts';
import {
  CollectionView,
  clearAbandoned,
  declaredTypes,
  isPlainName,
  openEncoder,
  type StoredDocuments,
  type Workspace,
} from '@rowpipe/databases/mongodb';
import { hookContext, noteTouchedField, saverView, tableRelations } from '../table/index.ts';
import { BatchResult } from './batch-result.ts';
import { DocumentMerger, MOST_ROUND } from './document-merger.ts';
import type { Job, MongoRules } from './job.ts';
import { openInference } from './open-inference.ts';
import { Overwrite } from './overwrite.ts';
import { Pruner } from './pruner.ts';
import { reviewDocument } from './review-document.ts';
import { openSoftDelete } from './soft-delete.ts';

const NO_TRANSACTION = 'MongoDB: documents are stored as they come, and a failed run keeps them';

export async function openSink(
  session: Session & { readonly workspace: Workspace },
  name: string,
  given: MongoRules,
  context: SaveContext,
): Promise<Sink & ChunkedSink> {
  const { workspace, scope } = session;
  const rules = { ...given, key: keyWithin(given.key, Object.keys(scope ?? {})) };
  const job = {
    ...(await openJob(workspace, name, rules, context, scope)),
    session,
    relations: tableRelations(name, rules, session, context),
  };
  const overwrite = rules.mode === 'overwrite' ? await Overwrite.open(job) : undefined;
  const pruner = rules.prunes ? await Pruner.open(job) : undefined;
  const merger = new DocumentMerger(job, overwrite?.documents ?? job.documents);
  const { transactional } = workspace;
  const byDefault = context.transaction === undefined && !transactional && !overwrite;
  if (byDefault && !context.dryRun) {
    const available = workspace.link.hasTransactions;
    const message = available ? `${NO_TRANSACTION}; set transaction to change that` : NO_TRANSACTION;
    const facts = { available, ...(available && { options: ['transaction'] }) };
    context.notice(message, undefined, { code: 'NO_TRANSACTION', facts });
  }

  const afterSave = async ({ savedRows }: BatchResult): Promise<void> => {
    try {
      if (savedRows?.length) await rules.afterSave?.(savedRows, hookContext(session));
    } catch (error) {
      throw toRowpipeError(error, 'STEP_FAILED');
    }
  };

  const { inference } = job;
  const transaction = overwrite ? 'run' : byDefault ? 'none' : undefined;
  const commitsAsItGoes = (transaction ?? context.transaction ?? 'run') !== 'run';
  const write = (batches: AsyncIterable<Batch>): Promise<Saved> =>
    workspace.guard(async () => {
      const result = new BatchResult(job);
      const ready = batches[Symbol.asyncIterator]();
      let next = await ready.next();
      if (next.done) return {};
      // `attempt` undoes a write that fails half-way, so the report counts every document that stays.
      return workspace.attempt(async () => {
        for (; !next.done; next = await ready.next()) {
          await merger.save(next.value, result);
          await pruner?.keep(result.reached.splice(0), next.value.rows.length);
        }
        overwrite?.count(result);
        await afterSave(result);
        return result.saved;
      });
    });
  /** A key that cannot be read must not be taken for another, so such fields are left out. */
  const standardized = (row: Row | undefined): Row | undefined => {
    const problems: Problem[] = [];
    const standard = row && inference.standardize(row, problems);
    return standard && { ...standard, ...Object.fromEntries(problems.map(({ field }) => [field, undefined])) };
  };

  return {
    undo: transactional ? 'transaction' : overwrite ? 'abort' : 'never',
    // Staged documents do not outlive their run, so nothing may be checkpointed before the swap.
    transaction,
    // Without a transaction, a larger chunk only keeps more rows waiting, which the garbage collector then copies.
    chunkSize: byDefault && !job.searchesAll ? MOST_ROUND : undefined,
    save: (batch) => write(inference.add(batch)),
    // A chunk does not wait for the next one to settle a decimal mark, only the order of day and month.
    flush: (last) => write(inference.release((subject) => last || (subject === 'number' && commitsAsItGoes))),
    review: (row) => reviewDocument(job, row),
    fieldFormats: () => inference.formats,
    rolledBack: () => inference.close(),
    abort: () => inference.close(),
    ...((pruner || overwrite) && {
      spare: (rows: readonly (Row | undefined)[]) =>
        workspace.guard(async () => (pruner ?? overwrite)?.keepRejected(rows.map(standardized))),
    }),
    finish: ({ complete }) => workspace.guard(async () => (pruner ?? overwrite)?.finish(complete)),
    commit: () => workspace.guard(async () => overwrite?.commit()),
  };
}

async function openJob(
  workspace: Workspace,
  name: string,
  rules: MongoRules,
  context: SaveContext,
  scope: Scope | undefined,
): Promise<Omit<Job, 'session' | 'relations'>> {
  const scoped = Object.keys(scope ?? {});
  const indexed = [...new Set([...scoped, ...rules.key])];
  const { key, mode, fieldTypes } = rules;
  workspace.checkTransaction();
  checkColumns(rules, context, scoped);
  // Housekeeping, for which this user may lack the right.
  await clearAbandoned(workspace.link).catch(() => {});
  const needsIndex = key.length > 0 && !key.includes('_id');
  const creates =
    needsIndex &&
    !rules.matchWhere &&
    key.every(isPlainName) &&
    !workspace.transactional &&
    mode !== 'prune' &&
    !rules.updateOnly;
  const keyIndex = {
    name: indexed.map((field) => `${field}_1`).join('_'),
    key: Object.fromEntries(indexed.map((field) => [field, 1])),
    unique: true,
  };
  const { stored, documents } = await workspace.open(name, creates ? [keyIndex] : []);
  const { type, exists, indexes } = stored.info;
  const plainAppend = !rules.keyed && mode === 'append' && !context.dryRun && !workspace.transactional;
  if (type !== 'collection' && !(type === 'timeseries' && plainAppend)) {
    const takes = type === 'view' ? 'which cannot be written' : 'which takes only a plain append without a transaction';
    throw invalidOption('mongoSaver', `${name} is a ${type}, ${takes}`);
  }
  const view = await openView(workspace, stored, rules, scope);
  const searchesAll =
    needsIndex && !indexes.some((index) => key.includes(keyWithin(Object.keys(index.key), scoped)[0]));
  if (rules.touch && context.shape.columns?.some((column) => column.name === rules.touch)) {
    noteTouchedField(context, rules.touch, rules.touch);
  }
  if (!exists && indexes.length > 0) {
    context.notice(`${name} is new, and gets a unique index on ${indexed.join(', ')}`, undefined, {
      code: 'INDEX_CREATED',
      facts: { table: name, columns: indexed },
    });
    if (!context.dryRun && (mode !== 'overwrite' || scope)) await stored.collection.createIndexes([keyIndex]);
  } else if (searchesAll) {
    context.notice(
      `${name} has no index on ${key.join(', ')}, so each batch searches the whole collection`,
      undefined,
      { code: 'MISSING_INDEX', facts: { table: name, columns: key } },
    );
  }
  const encoder = await openEncoder(workspace.link.driver, stored, { ...context, fieldTypes });
  return {
    name,
    rules,
    context,
    workspace,
    stored,
    documents: view?.narrow(documents) ?? documents,
    unfiltered: documents,
    view,
    encoder,
    inference: await openInference(
      new Map([...declaredTypes(stored.info), ...Object.entries(fieldTypes)]),
      rules,
      context,
    ),
    searchesAll,
    softDelete: await openSoftDelete(stored, rules),
  };
}

async function openView(
  { link: { driver } }: Workspace,
  stored: StoredDocuments,
  rules: MongoRules,
  scope: Scope | undefined,
): Promise<CollectionView | undefined> {
  const wanted = { ...saverView('mongoSaver', rules), scope };
  if (isPlainView(wanted)) return undefined;
  // An encoder of its own, since the types of the source's columns must not decide those of the scope.
  const encoder = await openEncoder(driver, stored, { fieldTypes: rules.fieldTypes });
  const view = await CollectionView.open(driver, stored, encoder, wanted);
  requireScope(
    'mongoSaver',
    view.describe({ name: stored.info.name, columns: [], primaryKey: [], uniqueKeys: [], foreignKeys: [] }),
  );
  return view;
}

/** A source that names its columns must have those that rows are matched and compared by, or that have types. */
function checkColumns(rules: MongoRules, { shape }: SaveContext, scoped: readonly string[]): void {
  const { key, timestamp, fieldTypes, softDelete, deleteWhere = {} } = rules;
  const supplied = [
    softDelete,
    rules.touch,
    ...scoped,
    ...Object.keys({ ...deleteWhere, ...rules.matchWhere, ...rules.insertDefaults }),
  ];
  const typed = Object.keys(fieldTypes).filter((field) => !supplied.includes(field));
  const names = shape.columns?.map(({ name }) => name) ?? [];
  const missing = [...key, ...typed, ...(timestamp ? [timestamp.field] : [])].find((field) => !names.includes(field));
  if (names.length === 0 || missing === undefined) return;
  throw unknownColumn(`the rows have no field "${missing}"`, missing, names, shape.source);
}
