import {
  checkOptions,
  filterStep,
  from,
  isPipeline,
  noCounts,
  noticeOf,
  type Problem,
  partsOf,
  type Reader,
  type Reject,
  type Transformer,
} from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import type { ImporterDefinition } from '@rowpipe/jobs/importer';
import type { SaveMode } from '@rowpipe/savers/table';
import { checkId, type HistoryStore, record, requireStore, type StoredPart, type StoredRun } from '../history/index.ts';
import {
  definitionNamed,
  type Extension,
  IMPORT_OPTIONS,
  type ImportOptions,
  LoadedProject,
  loadedOf,
  type Project,
  type ProjectReport,
} from '../project/index.ts';
import { isRepeatable, isUnreadable } from '../resume/index.ts';
import { runImport } from '../run/index.ts';
import { byHand, cannotRetry, retryBase } from './retry-base.ts';

/**
 * The options of `retry`. There is no limit on rejects unless `maxErrors` sets one. A retry keeps the scope of its run;
 * `scope` only makes sure that the run has that one.
 */
export type RetryOptions = Pick<
  ImportOptions,
  'rejects' | 'maxErrors' | 'dryRun' | 'signal' | 'onProgress' | 'onReject' | 'on' | 'scope'
>;

const { rejects, maxErrors, dryRun, signal, onProgress, onReject, on, scope } = IMPORT_OPTIONS;
const RETRY_OPTIONS = { rejects, maxErrors, dryRun, signal, onProgress, onReject, on, scope };

/** The rejects are a small part of their source, so a mode that deletes what they lack would delete nearly all. */
const WITHOUT_DELETING: Partial<Record<SaveMode, SaveMode>> = { sync: 'update', overwrite: 'append' };

const withRejects = ({ parts }: StoredRun): StoredPart[] => parts.filter(({ rejectPages }) => rejectPages > 0);

function hasKey({ key, save }: ImporterDefinition, { mode = 'append' }: StoredPart): boolean {
  return isRepeatable({ key: key[0]?.toString(), mode: WITHOUT_DELETING[mode] ?? mode, onDuplicate: save.onDuplicate });
}

/** A retry does not read the earlier row that the rule `distinct` saw, so the duplicate would now pass. */
const failedDistinct = ({ code = 'INVALID_VALUE', reasonCode }: Problem): boolean =>
  code === 'INVALID_VALUE' && reasonCode === 'DUPLICATE_IN_SOURCE';

const staysRejected = (reject: Reject): boolean => isUnreadable(reject) || reject.problems.some(failedDistinct);

function rejectsReader(store: HistoryStore, run: StoredRun, part: StoredPart): Reader {
  return {
    async *read(context) {
      context.describe(part.shape);
      let last: number | undefined;
      for await (const page of store.rejects(run, run.parts.indexOf(part))) {
        // A source row that became several rows can have several rejects.
        const rejects = page.filter(({ origin }, at) => origin.record !== (page[at - 1]?.origin.record ?? last));
        const origins = rejects.map(({ origin }) => origin);
        const problems = new Map<number, readonly Problem[]>();
        for (const [at, reject] of rejects.entries()) {
          const kept = reject.problems.map((problem) => ({ code: 'INVALID_VALUE' as const, ...problem }));
          if (staysRejected(reject)) problems.set(at, kept);
        }
        last = page.at(-1)?.origin.record;
        yield { rows: origins.map(({ raw }) => raw), origins, problems };
      }
    },
  };
}

/** An importer that deletes nothing, allows any number of rejects, and commits once where the engine can. */
function forRetry(
  definition: ImporterDefinition,
  id: number,
  part: StoredPart,
  database: Database,
): ImporterDefinition {
  const { name, mode = 'append', counts } = part;
  if (mode === 'prune') throw cannotRetry(id, `the mode prune of ${name} saves no rows`, 'Import again.');
  if (definition.steps.some(({ spansRows }) => spansRows)) {
    throw cannotRetry(id, `${name} makes one row of several, so its rejects are not whole rows`, 'Import again.');
  }
  const multiplied =
    counts.inserted + counts.updated + counts.unchanged + counts.skipped + counts.rejected > counts.read;
  if (multiplied && !hasKey(definition, part)) {
    throw cannotRetry(id, `${name} makes several rows of one and has no key, so some would be saved twice`, byHand(id));
  }
  const atOnce = storeOf(database, 'retry').capabilities.longTransactions && definition.run.transaction !== 'none';
  const save = { ...definition.save, softDelete: undefined, deleteWhere: undefined, allowEmpty: undefined };
  return {
    ...definition,
    save: { ...save, mode: WITHOUT_DELETING[mode] ?? mode },
    run: { maxErrors: Number.POSITIVE_INFINITY, transaction: atOnce ? 'run' : 'none' },
  };
}

/** A source that is a pipeline has steps of its own, which the rows as they were read must pass again. */
function reading(definition: ImporterDefinition, reader: Reader): ImporterDefinition {
  const steps = isPipeline(definition.source) ? partsOf(definition.source).transformers : [];
  const source = steps.reduce((rows, step) => rows.through(step as Transformer), from(reader));
  return { ...definition, source };
}

/** Skips the rejects after which the source had a row with the same key, since that row was saved and must stay. */
function skipOvertaken({ overtaken }: StoredPart): Transformer<unknown, unknown> {
  const records = new Set(overtaken);
  return {
    open: (context) =>
      filterStep<unknown>((_row, { record, line }) => {
        if (!records.has(record)) return true;
        context.notice('a row was skipped, because a later row with its key has been saved', line ?? record, {
          code: 'LATER_ROW_SAVED',
        });
        return false;
      }).open(context),
  };
}

/** The rejects may lack the rows that showed how their source writes numbers and dates, and those that came later. */
function asInSource(base: StoredRun): Extension {
  return {
    around({ name, plan }, proceed) {
      const part = base.parts.find((one) => one.name === name) as StoredPart;
      const transformers = [skipOvertaken(part), ...plan.transformers];
      return proceed({ ...plan, transformers, options: { ...plan.options, fieldFormats: part.fieldFormats } });
    },
  };
}

/** `began` gets the id of the retry's own run, once nothing refuses it. */
export async function retryIn(
  store: HistoryStore,
  loaded: LoadedProject,
  id: number,
  options: RetryOptions,
  began?: (id: number) => void,
): Promise<ProjectReport> {
  const { retryOf = id, name, scope } = await store.run(id);
  const importerOf = (part: StoredPart): ImporterDefinition => definitionNamed(loaded.importers, part.name, 'importer');
  const repeatable = (run: StoredRun): boolean => withRejects(run).every((part) => hasKey(importerOf(part), part));
  const base = retryBase(await store.family(retryOf), repeatable);
  const parts = withRejects(base);
  if (parts.length === 0) {
    const notices = [noticeOf('NO_REJECTS_LEFT', `run ${retryOf} has no rejects left`, { runId: retryOf })];
    return { status: 'completed', ...noCounts(), notices, durationMs: 0, runs: [] };
  }
  const database = await loaded.database(scope);
  const importers = new Map(
    parts.map((part) => [
      part.name,
      reading(forRetry(importerOf(part), base.id, part, database), rejectsReader(store, base, part)),
    ]),
  );
  const config = { ...loaded.config, database, history: false };
  // All importers are there, since their number decides what their rejects files are called.
  const all = new Map([...loaded.importers, ...importers]);
  const project = new LoadedProject(config, { ...loaded, importers: all }, loaded.root);
  const start = { kind: 'retry', name, retryOf, scope, dryRun: options.dryRun === true } as const;
  return record(store, start, async ({ recording, extension }) => {
    // Ids are given out in order, so of two retries that began together the later one sees the earlier here.
    const earlier = (await store.family(retryOf)).filter((run) => run.id < recording.id);
    if (retryBase(earlier, repeatable).id !== base.id) throw cannotRetry(retryOf, 'it has just been retried');
    began?.(recording.id);
    return runImport(project, [...importers.keys()], { ...options, dependencies: false, incremental: false }, [
      asInSource(base),
      extension,
    ]);
  });
}

/**
 * Runs only the rejects of a completed import through its importers as they are now, with their true lines. It
 * deletes nothing. Made again, it runs only the rows that the last retry rejected.
 *
 * @example
 * const { inserted, rejected } = await retry(await loadProject(), 12);
 */
export async function retry(project: Project, id: number, options: RetryOptions = {}): Promise<ProjectReport> {
  const loaded = loadedOf(project, 'retry');
  checkId('retry', id);
  checkOptions('retry', options, RETRY_OPTIONS);
  const store = requireStore(loaded, await loaded.database(), options.scope);
  return retryIn(store, loaded, id, options).finally(() => store.close());
}
