import { type Problem, problemsOrThrow, type Row } from '@rowpipe/core';
import { keyOf } from './document-keys.ts';
import type { Job } from './job.ts';

/** What is wrong with each of the fields that a row has. It has no say in the formats of the other rows. */
export function reviewDocument({ inference, encoder, rules }: Job, row: Row): Problem[] {
  const problems: Problem[] = [];
  for (const [field, value] of Object.entries(inference.standardizeAlone(row, problems))) {
    try {
      const document = encoder.document({ [field]: value });
      if (value !== undefined && rules.keyed && rules.key.includes(field)) keyOf(document, [field]);
    } catch (error) {
      problems.push(...problemsOrThrow(error));
    }
  }
  return problems;
}
