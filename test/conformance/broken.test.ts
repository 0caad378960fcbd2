import { readerChecks, saverChecks, transformerChecks } from 'rowpipe/testing';
import { describe, expect, test } from 'vitest';

const timeoutMs = 200;
const never = () => new Promise(() => {});
const aborted = (signal) =>
  new Promise((_, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener('abort', () => reject(signal.reason));
  });

/** Each model is a right adapter, except for the one fault that it is told to have. */
function readerModel(fault) {
  const reader = (source) => ({
    async *read({ signal, describe, batchSize }) {
      const batches = source[Symbol.asyncIterator]();
      const stop = aborted(signal);
      stop.catch(() => {});
      const shape = { columns: [{ name: 'id' }, { name: fault === 'misnames a column' ? 'title' : 'name' }] };
      if (fault !== 'describes late') describe(shape);
      const all = [];
      let line = fault === 'counts lines from 0' ? -1 : 0;
      try {
        for (;;) {
          const { done, value } = await (fault === 'ignores the signal'
            ? batches.next()
            : Promise.race([batches.next(), stop]));
          if (done) break;
          let rows = fault === 'loses a row' ? value.slice(1) : value;
          if (fault === 'cuts to the batch size') rows = rows.slice(0, batchSize);
          if (fault === 'reads all first') all.push(rows);
          else yield { rows, lines: rows.map(() => ++line) };
          describe(shape);
        }
        for (const rows of all) yield { rows };
      } catch (error) {
        if (fault !== 'swallows errors') throw error;
      } finally {
        if (fault !== 'leaves its source open') void batches.return();
      }
    },
  });
  return readerChecks({ timeoutMs, create: reader });
}

function transformerModel(fault) {
  let open = 0;
  const transformer = (stalls) => {
    const shared = new Set();
    return {
      open({ shape, signal }) {
        open++;
        let seen = fault === 'keeps state across runs' ? shared : new Set();
        const held = [];
        return {
          shape,
          async transform(batch) {
            if (stalls) await (fault === 'ignores the signal' ? never() : aborted(signal));
            if (fault === 'forgets between batches') seen = new Set();
            const output = { rows: [], origins: [], skipped: [] };
            for (const [index, row] of batch.rows.entries()) {
              const origin = fault === 'copies origins' ? { ...batch.origins[index] } : batch.origins[index];
              if (fault === 'changes rows in place') row.key += '!';
              if (seen.has(row.key) && fault !== 'drops rows unlisted') output.skipped.push(origin);
              if (seen.has(row.key)) continue;
              seen.add(row.key);
              output.rows.push(fault === 'adds an undeclared field' ? { ...row, more: 1 } : row);
              output.origins.push(origin);
              if (fault === 'skips a row that passes') output.skipped.push(origin);
            }
            if (fault !== 'holds every row') return output;
            held.push(output);
            return { rows: [], origins: [] };
          },
          flush: () => held,
          close() {
            if (fault !== 'leaks after an abort' || !signal.aborted) open--;
          },
        };
      },
    };
  };
  const rows = [...'aabcbd'].map((key) => ({ key }));
  const subject = { timeoutMs, rows, held: () => open };
  return transformerChecks({ ...subject, create: () => transformer(false), stalled: () => transformer(true) });
}

function saverModel(fault) {
  let open = 0;
  const saver = (target, stalls) => ({
    dryRun: 'supported',
    open({ signal, dryRun, batchSize }) {
      open++;
      const staged = [];
      return {
        undo: 'abort',
        async save({ rows, origins }) {
          if (stalls && fault !== 'does not wait') await (fault === 'ignores the signal' ? never() : aborted(signal));
          const good = rows.filter(({ id }) => id !== 'bad');
          if (fault === 'changes rows in place') rows[0].saved = true;
          if (fault === 'keeps only the last batch') staged.length = 0;
          staged.push(...good.slice(0, fault === 'loses rows' ? 100 : batchSize));
          const bad = origins.filter((_, index) => rows[index].id === 'bad');
          const blamed = (origin) => (fault === 'blames another row' ? origins[0] : origin);
          return {
            inserted: good.length,
            rejects: bad.map((one) => ({ origin: blamed(one), problems: [{ reason: 'bad' }] })),
          };
        },
        finish() {
          if (fault === 'needs a first row') Object.keys(staged[0]);
        },
        commit() {
          target.push(...staged);
          open--;
        },
        abort() {
          const kept = dryRun ? 'writes in a dry run' : `keeps rows after ${signal.reason?.code}`;
          if (fault === kept) target.push(...staged);
          if (fault !== 'leaks after an abort') open--;
        },
      };
    },
  });
  const create = () => {
    const target = [];
    return { saver: saver(target, false), stored: () => target };
  };
  return saverChecks({ timeoutMs, create, stalled: () => saver([], true), held: () => open, badRow: { id: 'bad' } });
}

const READER_FAULTS = [
  ['loses a row', 'reads every row once, in order', '247 rows, and not 250'],
  ['cuts to the batch size', 'reads the same rows at every batch size', 'at batch size 1'],
  ['counts lines from 0', 'tells where each row is from', 'lines count from 1'],
  ['describes late', 'describes its rows truly, and before the first batch', 'after the first batch'],
  ['misnames a column', 'describes its rows truly, and before the first batch', 'the field "name"'],
  ['reads all first', 'reads no further than it is asked to', 'it took all'],
  ['leaves its source open', 'releases its source, at the end and when left early', 'open after it was left'],
  ['ignores the signal', 'stops waiting for its source at an abort', 'went on waiting'],
  ['swallows errors', 'fails when its source is cut short', 'as if the source were whole'],
];
const TRANSFORMER_FAULTS = [
  ['changes rows in place', 'leaves the rows that it is given as they are', 'in place'],
  ['drops rows unlisted', 'accounts for every row once', '2 rows did not pass'],
  ['skips a row that passes', 'accounts for every row once', 'record 1 twice'],
  ['copies origins', 'passes on the origins that it was given', 'none of the objects'],
  ['adds an undeclared field', 'describes its rows truly', 'the field "more"'],
  ['forgets between batches', 'gives the same result at every batch size', 'deep-equal'],
  ['keeps state across runs', 'starts afresh in each run', 'deep-equal'],
  ['holds every row', 'gives rows before its source has ended', 'holdsRows'],
  ['ignores the signal', 'stops waiting at an abort', 'went on waiting'],
  ['leaks after an abort', 'releases what it holds, however the run ends', 'after a failed run'],
];
const SAVER_FAULTS = [
  ['loses rows', 'stores and counts every row once', '100 rows, and not 250'],
  ['needs a first row', 'completes a run without rows', 'Cannot convert undefined'],
  ['keeps only the last batch', 'stores the same rows at every batch size', 'at batch size 1'],
  ['changes rows in place', 'leaves the rows that it is given as they are', 'in place'],
  ['blames another row', 'rejects a bad row by its origin, and stores the others', 'it rejected [5]'],
  ['keeps rows after READ_FAILED', 'holds what the report says after a failure', '25 rows, and not 0'],
  ['keeps rows after CANCELLED', 'holds what the report says after a cancellation', '25 rows, and not 0'],
  ['writes in a dry run', 'changes nothing in a dry run', 'the dry run changed'],
  ['does not wait', 'slows the reader while its target does not answer', 'it took all'],
  ['ignores the signal', 'stops waiting for its target at an abort', 'went on waiting'],
  ['leaks after an abort', 'releases what it holds, however the run ends', 'after a failed run'],
];

describe.each([
  ['reader', readerModel, READER_FAULTS],
  ['transformer', transformerModel, TRANSFORMER_FAULTS],
  ['saver', saverModel, SAVER_FAULTS],
])('a %s', (_kind, model, faults) => {
  test('without a fault passes every check, and each check has a fault that it finds', async () => {
    const checks = model();
    for (const { run } of checks) await run();
    expect(checks.map(({ name }) => name)).toEqual([...new Set(faults.map(([, name]) => name))]);
  });

  test.each(faults)('that %s fails "%s"', async (fault, check, message) => {
    await expect(
      model(fault)
        .find(({ name }) => name === check)
        .run(),
    ).rejects.toThrow(message);
  });
});

test('a stored source that comes in one batch fails, and the checks that need a stream are left out', async () => {
  const create = async (batches) => {
    const rows = [];
    for await (const batch of batches) rows.push(...batch);
    return {
      async *read() {
        yield { rows };
      },
    };
  };
  const checks = readerChecks({ create, stored: true });
  expect(checks).toHaveLength(5);
  await expect(checks[4].run()).rejects.toThrow('its first batch has all');
});
