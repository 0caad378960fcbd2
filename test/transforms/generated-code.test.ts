import { inspect } from 'node:util';
import fc from 'fast-check';
import * as rowpipe from 'rowpipe';
import { afterEach, expect, it, vi } from 'vitest';
import { outcome, shaped, table } from './outcome.ts';
import { cases, stepOf } from './random-steps.ts';

afterEach(() => void vi.unstubAllGlobals());

async function run({ shape, rows, step }) {
  const calls = [];
  const problems = [];
  const onReject = (reject) => void problems.push(...reject.problems);
  const result = await outcome(shaped(shape, rows), stepOf(rowpipe, step, calls), { onReject }).then(
    ({ report, ...seen }) => ({ ...seen, codes: report.notices.map(({ code }) => code) }),
    ({ message }) => ({ message }),
  );
  return { ...result, calls, problems };
}

/** Unlike `toEqual`, this shows the order of fields, and an own `__proto__`. */
const shown = (value) => inspect(value, { depth: null });

it('gives the rows, problems and calls that the plain code gives', async () => {
  let refusals = 0;
  function forbidden() {
    refusals++;
    throw new EvalError('code generation is forbidden');
  }
  await fc.assert(
    fc.asyncProperty(cases, async (given) => {
      const generated = await run(given);
      vi.stubGlobal('Function', forbidden);
      const plain = await run(given).finally(() => vi.unstubAllGlobals());
      expect(shown(generated)).toBe(shown(plain));
    }),
    { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 400) },
  );
  expect(refusals).toBeGreaterThan(0);
});

it('gives every problem and notice a code, and facts that are JSON', async () => {
  for (const given of fc.sample(cases, { seed: 2, numRuns: 200 })) {
    const { problems, codes = [] } = await run(given);
    for (const code of codes) expect(code).toMatch(/^[A-Z_]+$/);
    for (const { reasonCode, facts = {} } of problems.filter(({ reason }) => reason !== 'is unlucky')) {
      expect(reasonCode).toMatch(/^[A-Z_]+$/);
      expect(JSON.parse(JSON.stringify(facts))).toStrictEqual(facts);
    }
  }
});

it('passes on the same origins when no row drops out', async () => {
  const origins = [];
  const spy = { open: ({ shape }) => ({ shape, transform: (batch) => origins.push(batch.origins) && batch }) };
  await outcome(table(['a'], ['1']), [spy, rowpipe.validate({ a: 'integer' }), rowpipe.mapFields({ b: 'a' }), spy]);
  expect(origins[1]).toBe(origins[0]);
});
