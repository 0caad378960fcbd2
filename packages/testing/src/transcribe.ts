import {
  type Batch,
  describeProblems,
  from,
  type Origin,
  type Reject,
  type Row,
  type Shape,
  type Step,
  type Transformed,
  type Transformer,
} from '@rowpipe/core';
import { tableReader } from './endings.ts';

/** What a step was given and what it gave, in one run. */
export interface Transcript {
  readonly given: Origin[];
  readonly outputs: Transformed<unknown>[];
  shape?: Shape;
  flushes?: boolean;
  /** A row came from `transform`, as opposed to `flush`. */
  early?: boolean;
  /** The run's outcome as its user sees it, for comparing. */
  result?: unknown;
}

function recorded(step: Step<Row, unknown>, transcript: Transcript): Step<Row, unknown> {
  const replaced: Step<Row, unknown> = {
    async transform(batch) {
      transcript.given.push(...batch.origins);
      const output = await step.transform(batch);
      transcript.outputs.push(output);
      transcript.early ||= output.rows.length > 0;
      return output;
    },
  };
  if (step.flush) {
    replaced.flush = async function* flush() {
      for await (const output of step.flush?.() ?? []) {
        transcript.outputs.push(output);
        yield output;
      }
    };
  }
  transcript.shape = step.shape;
  transcript.flushes = step.flush !== undefined;
  return new Proxy(replaced, {
    get(own, name) {
      const member: unknown = Reflect.get(own, name) ?? Reflect.get(step, name);
      return typeof member === 'function' ? member.bind(step) : member;
    },
  });
}

/** Runs rows through a transformer, past any rejects. */
export async function transcribe(
  transformer: Transformer<Row, unknown>,
  rows: readonly Row[],
  batchSize: number,
): Promise<Transcript> {
  const transcript: Transcript = { given: [], outputs: [] };
  const saved: { record: number; row: unknown }[] = [];
  const rejects: Reject[] = [];
  const save = (batch: Batch<unknown>): void => {
    for (const [index, row] of batch.rows.entries()) saved.push({ record: batch.origins[index].record, row });
  };
  const { read, skipped } = await from(tableReader(rows, [rows]))
    .through<unknown>({ open: async (context) => recorded(await transformer.open(context), transcript) })
    .to(
      { open: () => ({ save }) },
      { batchSize, maxErrors: Number.POSITIVE_INFINITY, onReject: (reject) => rejects.push(reject) },
    );
  const reasons = rejects
    .sort((a, b) => a.origin.record - b.origin.record)
    .map(({ origin, problems }) => `${origin.record}: ${describeProblems(problems)}`);
  transcript.result = { read, skipped, saved, rejects: reasons };
  return transcript;
}
