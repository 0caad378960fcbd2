import {
  type Awaitable,
  andThen,
  checkArgument,
  is,
  mapStep,
  type Origin,
  type Row,
  type Transformer,
} from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type PivotOptions, pivot, type UnpivotOptions, unpivot } from '@rowpipe/transforms/reshaping';
import {
  problemsOfIssues,
  type RowVerdict,
  type Rules,
  type ValidateOptions,
  validate,
  withoutEmpty,
} from '@rowpipe/transforms/validation';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { SourceStep, Validation } from './definition.ts';

/** Changes the row that it is given, which is a copy, or gives a new one. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function without a return statement must fit
export type RowHook = (row: Row, origin: Origin) => Awaitable<Row | void>;

export type RowCheck = (row: Readonly<Row>, origin: Origin) => Awaitable<RowVerdict>;

const resultOrRow = (result: unknown, row: Row): Row => (is.object.accepts(result) ? (result as Row) : row);

function hookStep(hook: RowHook): Transformer {
  return mapStep<Row, Row>((row, origin) => andThen(hook(row, origin), resultOrRow, row));
}

export function beforeRowStep(hook: RowHook, inverse: RowHook | 'none' | undefined): SourceStep {
  checkArgument('beforeRow', 'the hook', hook, is.function);
  checkArgument('beforeRow', 'the inverse', inverse ?? 'none', is.either(is.function, is.oneOf('none')));
  const backward = inverse && (inverse === 'none' ? [] : [hookStep(inverse)]);
  return { name: hook.name ? `beforeRow(${hook.name})` : 'beforeRow', forward: hookStep(hook), backward };
}

const NO_INVERSE = { noInverseHint: 'Write an exporter.' };

export function unpivotStep(options: UnpivotOptions): SourceStep {
  const forward = unpivot(options);
  const { prefix, as = prefix as string, nameAs } = options;
  const inverse = nameAs ? { nameFrom: nameAs } : prefix && { prefix };
  const backward = inverse ? [pivot({ from: as, ...inverse })] : undefined;
  return { name: 'unpivot without prefix or nameAs', forward, backward, ...(!backward && NO_INVERSE) };
}

export function pivotStep(options: PivotOptions): SourceStep {
  const forward = pivot(options);
  const { from, prefix = from, nameFrom } = options;
  const backward = nameFrom || !prefix ? undefined : [unpivot({ prefix, as: from })];
  return {
    name: 'pivot with nameFrom or without a prefix',
    forward,
    backward,
    ...(!backward && NO_INVERSE),
    spansRows: true,
  };
}

const verdictOf = ({ issues }: StandardSchemaV1.Result<unknown>, row: Row): RowVerdict =>
  issues && problemsOfIssues(issues, row);

/** In an importer a schema only checks rows. Its output is not used, since an export could not undo its changes. */
export function validationOf(
  how: Rules | StandardSchemaV1 | RowCheck,
  options: Omit<ValidateOptions, 'database' | 'table'>,
): Validation {
  checkArgument('validate', 'its argument', how, is.either(is.object, is.function));
  if ('~standard' in how || typeof how === 'function') {
    const { emptyAsAbsent, ...others } = options;
    checkArgument(
      'validate',
      'the options',
      others,
      is.check('left out, except for rule strings', (given) => Object.keys(Object(given)).length === 0),
    );
    const schema = (how as Partial<StandardSchemaV1>)['~standard'];
    const check: RowCheck = schema
      ? (row) => andThen(schema.validate(emptyAsAbsent ? withoutEmpty(row) : row), verdictOf, row)
      : (how as RowCheck);
    return { columns: [], step: () => validate(check) };
  }
  const step = (db: Database, locale: string | undefined): Transformer =>
    validate(how, { locale, ...options, database: db });
  return { columns: Object.keys(how), rules: how, step };
}
