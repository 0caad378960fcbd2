import {
  type Awaitable,
  andThen,
  checkArgument,
  checkOptions,
  invalidOption,
  is,
  listOf,
  type Origin,
  type Problem,
  type Row,
  type Step,
  type StepContext,
  type Transformer,
} from '@rowpipe/core';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isRow } from '../paths/index.ts';
import { judgeBatch } from './judge-batch.ts';
import { parseRules } from './parse-rules.ts';
import type { Rules, Verdict } from './rule.ts';
import { openRules } from './rules-step.ts';
import { isSchema, schemaStep } from './schema-step.ts';
import { VALIDATE_OPTIONS, type ValidateOptions } from './validate-options.ts';

/** What a function says of a row: a `Verdict`, or its problems, each of which can name a field. */
export type RowVerdict = Verdict | Problem | readonly (Problem | string)[];

type RowCheck<T> = (row: Readonly<T>, origin: Origin) => Awaitable<RowVerdict>;

function problemsIn(verdict: RowVerdict): Problem[] | undefined {
  if (verdict === true || verdict === undefined) return undefined;
  return listOf<unknown>(verdict).map((problem) => {
    if (isRow(problem) && typeof problem.reason === 'string') return problem as unknown as Problem;
    if (!problem || typeof problem === 'string') return { reason: String(problem || 'the row is not valid') };
    throw new TypeError("validate's function must give true, false, a reason or problems");
  });
}

function functionStep(check: RowCheck<Row>, { shape }: StepContext): Step {
  return {
    shape,
    transform: (batch) => judgeBatch(batch, (row, origin) => andThen(check(row, origin), problemsIn)),
    salvage: (row) => row,
    rolledBack: () => {},
  };
}

/** Rejects the rows that fail a Standard Schema (Zod, Valibot, ArkType), and passes on the schema's output. */
export function validate<Out, In = Row>(schema: StandardSchemaV1<unknown, Out>): Transformer<In, Out>;
/** Rejects the rows for which a function gives `false`, a reason or problems. It may be async. */
export function validate<T = Row>(check: RowCheck<T>): Transformer<T, T>;
/**
 * Rejects the rows that fail rules in Laravel's notation, with all their failures. Values are not changed.
 *
 * @example
 * validate({ EAN: 'required|digits:13', Price: 'nullable|numeric|min:0' });
 */
export function validate<T = Row>(rules: Rules<T>, options?: ValidateOptions<T>): Transformer<T, T>;
export function validate(
  how: StandardSchemaV1 | RowCheck<Row> | Rules,
  options: ValidateOptions = {},
): Transformer<Row, unknown> {
  checkArgument('validate', 'its argument', how, is.either(is.object, is.function));
  checkOptions('validate', options, VALIDATE_OPTIONS);
  if (isSchema(how) || typeof how === 'function') {
    if (Object.keys(options).length > 0)
      throw invalidOption('validate', 'only rule strings take options', 'Add a second validate for them.');
    return { open: (context) => (isSchema(how) ? schemaStep(how) : functionStep(how, context)) };
  }
  if (options.table !== undefined && !options.database)
    throw invalidOption('validate', 'table needs the option database');
  parseRules(how, options);
  return { open: (context) => openRules(how, options, context) };
}
