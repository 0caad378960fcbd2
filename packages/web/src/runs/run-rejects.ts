import { getField, type Reader, type Reject, Run, rowOfReject, shapeOfRejects } from '@rowpipe/core';
import type { StoredRun } from '@rowpipe/runner/history';
import type { CauseView } from '../api/views.ts';
import { cellText } from '../fields/cell-text.ts';
import type { Call } from '../handler/call.ts';
import type { Translator } from '../messages/translator.ts';
import { wordProblem } from '../messages/word-problem.ts';
import { CauseGroups } from '../review/cause-groups.ts';
import { problemView } from '../review/problem-view.ts';
import { type Producer, saverOf } from '../routes/download.ts';

async function* rejectsOf({ service, name }: Call, run: StoredRun): AsyncGenerator<Reject[]> {
  const part = run.parts.findIndex((one) => one.name === name);
  if (part >= 0) yield* (await service.history()).rejects(run, part);
}

export async function causesOf(call: Call, run: StoredRun): Promise<CauseView[]> {
  const groups = new CauseGroups(false);
  for await (const page of rejectsOf(call, run)) {
    for (const { origin, problems } of page) {
      const { record, line = record, raw } = origin;
      for (const problem of problems) {
        const value = cellText(getField(Object(raw), problem.field ?? '') ?? problem.value);
        groups.add(problemView(problem), value, record, line);
      }
    }
  }
  return groups.list();
}

/** Writes a run's rejects, with `_error` in the customer's words. */
export function rejectsProducer(call: Call, run: StoredRun, format: string, translator: Translator): Producer {
  const wordsOf = ({ problems }: Reject): string =>
    problems.map((one) => [one.field, wordProblem(translator, problemView(one))].filter(Boolean).join(': ')).join('; ');
  const reader: Reader = {
    async *read(context) {
      context.describe(shapeOfRejects(run.parts.find(({ name }) => name === call.name)?.shape ?? {}));
      for await (const page of rejectsOf(call, run)) {
        yield { rows: page.map((reject) => ({ ...rowOfReject(reject), _error: wordsOf(reject) })) };
      }
    },
  };
  return async (target, signal) => {
    const saver = await saverOf(call, target, format);
    await new Run({ reader, transformers: [], saver, options: { signal }, keepRejectFields: true }).execute();
  };
}
