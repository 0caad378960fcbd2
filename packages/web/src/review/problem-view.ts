import type { Problem } from '@rowpipe/core';
import type { ProblemView } from '../api/views.ts';

/** Other facts name tables, columns and constraints, which are no business of a customer's. */
const SHOWN_FACTS = ['min', 'max', 'exclusive', 'unit', 'length', 'allowed', 'readings', 'line', 'record'];

/** The application wrote the reasons of these, and of any without a code. Rowpipe's own name types and options. */
const OF_APPLICATION = ['RULE_FAILED', 'SCHEMA_ISSUE', undefined];

/** A problem as a customer may see it. */
export function problemView({ field, reason, reasonCode, facts = {} }: Problem): ProblemView {
  const shown = Object.entries(facts).filter(([name]) => SHOWN_FACTS.includes(name));
  return {
    field,
    code: reasonCode ?? 'RULE_FAILED',
    facts: shown.length > 0 ? Object.fromEntries(shown) : undefined,
    message: OF_APPLICATION.includes(reasonCode) ? reason : undefined,
  };
}
