import type { NamesIn, WithFields } from '@rowpipe/core';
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
  passReview,
  Rejection,
  type Row,
  rowByRow,
  type Step,
  type StepContext,
  type Transformer,
} from '@rowpipe/core';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isRow } from '../paths/index.ts';
import { parseRules } from './parse-rules.ts';
import type { Rules, Verdict } from './rule.ts';
import { openRules } from './rules-step.ts';
import { isSchema, schemaStep } from './schema-step.ts';
import { VALIDATE_OPTIONS, type ValidateOptions } from './validate-options.ts';

/** What a function says of a row: a `Verdict`, or its problems, each of which can name a field. */
export type RowVerdict = Verdict | Problem | readonly (Problem | string)[];

type RowCheck<T> = (row: Readonly<T>, origin: Origin) => Awaitable<RowVerdict>;

/** The fields that have rules, but for those whose rules say that they may be missing. */
type ExpectedFields<Given> = {
  [Field in keyof Given]: [
    Extract<NamesIn<Given[Field]>, `${string}${'sometimes' | 'prohibited' | 'missing'}${string}`>,
  ] extends [never]
    ? Field
    : never;
}[keyof Given];

function problemOf(given: unknown): Problem {
  if (isRow(given) && typeof given.reason === 'string') return { reasonCode: 'RULE_FAILED', ...given } as Problem;
  if (given && typeof given !== 'string')
    throw new TypeError("validate's function must give true, false, a reason or problems");
  return { reason: String(given || 'the row is not valid'), reasonCode: 'RULE_FAILED' };
}

function applyVerdict(verdict: RowVerdict, row: Row): Row | Rejection {
  if (verdict === true || verdict === undefined) return row;
  const problems = listOf<unknown>(verdict).map(problemOf);
  return problems.length > 0 ? new Rejection(problems) : row;
}

function functionStep(check: RowCheck<Row>, { shape }: StepContext): Step {
  const apply = (row: Row, origin: Origin) => andThen(check(row, origin), applyVerdict, row);
  return {
    shape,
    transform: (batch) => rowByRow<Row, Row>(batch, apply),
    salvage: (row) => row,
    review: passReview,
    rolledBack: () => {},
  };
}

/** Refuses the options that do not go with a schema, a function or rule strings. */
function checkOptionsOf(how: object, options: ValidateOptions): void {
  const { emptyAsAbsent, ...forRules } = options;
  if ((isSchema(how) || typeof how === 'function') && Object.keys(forRules).length > 0) {
    throw invalidOption('validate', 'only rule strings take options', 'Add a second validate for them.');
  }
  if (emptyAsAbsent !== undefined && !isSchema(how)) throw invalidOption('validate', 'emptyAsAbsent is for a schema');
}

/**
 * Rejects the rows that fail a Standard Schema (Zod, Valibot, ArkType), and passes on the schema's output.
 *
 * @example
 * validate(z.object({ email: z.email(), age: z.coerce.number().optional() }), { emptyAsAbsent: true });
 */
export function validate<Out, In = Row>(
  schema: StandardSchemaV1<unknown, Out>,
  options?: Pick<ValidateOptions, 'emptyAsAbsent'>,
): Transformer<In, Out>;
/** Rejects the rows for which a function gives `false`, a reason or problems. It may be async. */
export function validate<T = Row>(check: RowCheck<T>): Transformer<T, T>;
/**
 * Rejects the rows that fail rules in Laravel's notation, with all their failures. Values are not changed.
 *
 * @example
 * validate({ EAN: 'required|digits:13', Price: 'nullable|numeric|min:0' });
 */
export function validate<T = Row, const Given extends Rules<T> = Rules<T>>(
  rules: Given & WithFields<T, ExpectedFields<Given>>,
  options?: ValidateOptions<T>,
): Transformer<T, T>;
export function validate(
  how: StandardSchemaV1 | RowCheck<Row> | Rules,
  options: ValidateOptions = {},
): Transformer<Row, unknown> {
  checkArgument('validate', 'its argument', how, is.either(is.object, is.function));
  checkOptions('validate', options, VALIDATE_OPTIONS);
  checkOptionsOf(how, options);
  if (isSchema(how)) return { open: () => schemaStep(how, options) };
  if (typeof how === 'function') return { open: (context) => functionStep(how, context) };
  if (options.table !== undefined && !options.database)
    throw invalidOption('validate', 'table needs the option database');
  parseRules(how, options);
  return { open: (context) => openRules(how, options, context) };
}
