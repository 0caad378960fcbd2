import assert from 'node:assert/strict';
import {
  type Awaitable,
  checkOptions,
  from,
  is,
  type Origin,
  pack,
  type Row,
  type Saver,
  type Transformer,
} from '@rowpipe/core';
import { Calls } from './calls.ts';
import {
  BATCH_SIZES,
  type Check,
  eventually,
  listChecks,
  mustHoldNothing,
  SUBJECT,
  type Subject,
  untilQuiet,
} from './check.ts';
import { ENDINGS, runTo, tableReader } from './endings.ts';
import { assertNamed } from './sample-rows.ts';
import { type Transcript, transcribe } from './transcribe.ts';

export interface TransformerSubject extends Subject {
  /** Gives the transformer, with whatever it looks at or writes to as at the start. */
  create(): Awaitable<Transformer<Row, unknown>>;
  /** Rows to give it, at least three. Include some that it rejects, drops or joins, if it does that. */
  readonly rows: readonly Row[];
  /** Gives the transformer with something that it waits for, such as a server, never answering. */
  stalled?(): Awaitable<Transformer<Row, unknown>>;
  /** It must see the last row before it can give any, as a sort does. */
  readonly holdsRows?: boolean;
}

const NOWHERE: Saver<unknown> = { open: () => ({ save: () => {} }) };

function assertAccounts({ given, outputs, flushes }: Transcript): void {
  const passed = new Set(outputs.flatMap(({ origins }) => origins));
  const dropped = new Set<Origin>();
  for (const { rejects = [], skipped = [] } of outputs) {
    for (const origin of [...rejects.map((reject) => reject.origin), ...skipped]) {
      assert.ok(!passed.has(origin) && !dropped.has(origin), `it accounted for record ${origin.record} twice`);
      dropped.add(origin);
    }
  }
  const merged = outputs.reduce((sum, output) => sum + (output.merged ?? 0), 0);
  // A step need not list its skipped rows, and the rows after its `last` batch do not count.
  if (outputs.some(({ last }) => last) || !(flushes || merged > 0 || outputs.every(({ skipped }) => skipped))) return;
  const missing = given.filter((origin) => !passed.has(origin) && !dropped.has(origin)).length;
  assert.equal(
    missing,
    merged,
    `${missing} rows did not pass and are not rejected or skipped, and ${merged} are merged`,
  );
}

/**
 * The checks of a transformer's contract.
 *
 * @example
 * for (const { name, run } of transformerChecks({ create: () => addVat(0.2), rows })) test(name, run);
 */
export function transformerChecks(subject: TransformerSubject): Check[] {
  checkOptions('transformerChecks', subject, {
    ...SUBJECT,
    create: is.required(is.function),
    rows: is.required(is.check('a list of three rows or more', (rows) => Array.isArray(rows) && rows.length > 2)),
    stalled: is.function,
    holdsRows: is.boolean,
  });
  const { rows, held, holdsRows } = subject;
  const stalled = subject.stalled?.bind(subject);
  const original = pack(rows);
  const fresh = async (batchSize = 2): Promise<Transcript> => transcribe(await subject.create(), rows, batchSize);

  return listChecks({
    'leaves the rows that it is given as they are': async () => {
      await fresh();
      assert.equal(pack(rows), original, 'it changed a row in place');
    },

    'accounts for every row once': async () => assertAccounts(await fresh()),

    'passes on the origins that it was given': async () => {
      const { given, outputs } = await fresh();
      const known = new Set(given);
      for (const { origins, rejects = [], skipped = [] } of outputs) {
        const all = [...origins, ...skipped, ...rejects.map(({ origin }) => origin)];
        assert.ok(
          all.every((origin) => known.has(origin)),
          'it gave an origin that is none of the objects in batch.origins',
        );
      }
    },

    'describes its rows truly': async () => {
      const { outputs, shape } = await fresh();
      assertNamed(
        outputs.flatMap((output) => output.rows),
        shape,
      );
    },

    'gives the same result at every batch size': async () => {
      const { result } = await fresh(BATCH_SIZES[0]);
      for (const size of BATCH_SIZES.slice(1)) assert.deepEqual((await fresh(size)).result, result);
    },

    'starts afresh in each run': async () => {
      const transformer = await subject.create();
      const { result } = await transcribe(transformer, rows, 2);
      assert.deepEqual((await transcribe(transformer, rows, 2)).result, result);
    },

    'gives rows before its source has ended':
      !holdsRows &&
      (async () => assert.ok((await fresh(1)).early, 'no row came before flush; if that must be, set holdsRows')),

    'stops waiting at an abort':
      stalled &&
      (async () => {
        const [calls, stop] = [new Calls(), new AbortController()];
        const source = from(tableReader(rows, [rows]));
        const options = { signal: stop.signal, maxErrors: Number.POSITIVE_INFINITY };
        const run = Promise.allSettled([source.through(calls.watch(await stalled())).to(NOWHERE, options)]);
        await untilQuiet(() => calls.pending);
        await eventually(subject, 'it did not wait for what was stalled', () => calls.pending > 0);
        await calls.mustStop(subject, run, stop);
      }),

    'releases what it holds, however the run ends':
      held &&
      (async () => {
        for (const ending of ENDINGS) {
          await runTo(ending, rows, [(await subject.create()) as Transformer], NOWHERE);
          await mustHoldNothing(subject, `a ${ending} run`);
        }
      }),
  });
}
