import type { Reshaped, WithFields } from '@rowpipe/core';
import {
  checkOptions,
  getField,
  isPlainObject,
  listOf,
  type Origin,
  type Problem,
  type Row,
  type Step,
  type Transformer,
} from '@rowpipe/core';
import { type Association, type Database, storeOf } from '@rowpipe/databases/contracts';
import { parseJson } from '@rowpipe/text/json';
import { FieldSwap, offersFields, withAttachment } from '../matching/field-swap.ts';
import { isEmpty } from '../matching/keys.ts';
import { atPath, type Nest, NestedSteps } from '../matching/nested-steps.ts';
import { Outcome } from '../matching/outcome.ts';
import { describeTable } from '../matching/schema.ts';
import { CHILDREN_OPTIONS, type ChildrenOptions } from './children-options.ts';
import { nestedHooks } from './nested-hooks.ts';

/** A cell of a flat file holds its children as JSON. */
function parsed(value: unknown): unknown {
  try {
    return typeof value === 'string' ? parseJson(value) : value;
  } catch (error) {
    if (error instanceof SyntaxError) return value;
    throw error;
  }
}

function nestOf({ from, one }: ChildrenOptions, field: unknown, origin: Origin): Nest {
  const value = isEmpty(field) ? null : parsed(field);
  const single = !Array.isArray(value);
  const items: readonly unknown[] = listOf(value ?? undefined);
  const problems: Problem[] = [];
  for (let at = 0; at < items.length; at++) {
    if (isPlainObject(items[at])) continue;
    const problem = { value: items[at], reason: 'is not an object', reasonCode: 'NOT_AN_OBJECT' };
    problems.push(atPath(from, single ? undefined : at, problem));
  }
  if (one && items.length > 1)
    problems.push({
      field: from,
      reason: `has ${items.length} items, where one is allowed`,
      reasonCode: 'TOO_LONG',
      facts: { max: 1, unit: 'items' },
    });
  return { origin, single, problems, rows: problems.length > 0 ? [] : (items as readonly Row[]) };
}

/**
 * Marks a nested object or list as rows of another table, which `sqlSaver` writes with their parent's id.
 * Other savers keep them nested.
 *
 * @example
 * children(db, { from: 'lines', table: 'order_lines', key: 'sku' })
 */
export function children<In = Row, const From extends string = string>(
  database: Database,
  options: ChildrenOptions & { readonly from: From } & WithFields<In, From>,
): Transformer<In, Reshaped<In, never, From>>;
export function children(database: Database, options: ChildrenOptions): Transformer {
  const store = storeOf(database, 'children');
  checkOptions('children', options, CHILDREN_OPTIONS);
  const { from, through = [] } = options;
  const swap = new FieldSwap([], [from]);
  return {
    async open(context): Promise<Step> {
      await describeTable(await store.session(context), options.table);
      offersFields('children', context, [from]);
      const steps = await NestedSteps.open(from, through, { ...context, shape: { source: context.shape.source } });
      const { ChildWriter } = await import('./child-writer.ts');
      const association: Association = {
        openAssociation: (session, owner, run) => ChildWriter.open(session, owner, options, steps.shape, run),
      };
      return {
        ...steps.hooks(),
        shape: withAttachment(context.shape, from, { ...association, hooks: nestedHooks(options, steps.shape) }),
        sourceField: (field) => steps.sourceField(field),
        salvage: (row) => row,
        async review({ rows, origins }, own) {
          if (own) return rows.map((row) => ({ row: swap.row(row, []) }));
          const nests = rows.map((row, index) => nestOf(options, getField(row, from), origins[index]));
          await steps.apply(nests, true);
          return nests.map(({ problems }, index) => ({ row: swap.row(rows[index], []), problems }));
        },
        async transform({ rows, origins }) {
          const nests = rows.map((row, index) => nestOf(options, getField(row, from), origins[index]));
          await steps.apply(nests);
          const outcome = new Outcome();
          for (const [index, { origin, problems, single, rows: nested }] of nests.entries()) {
            const row = rows[index];
            if (problems.length > 0) outcome.rejects.push({ origin, row, problems });
            else if (getField(row, from) === undefined) outcome.pass(row, origin);
            else outcome.pass(swap.row(row, [single && nested.length < 2 ? (nested[0] ?? null) : nested]), origin);
          }
          return outcome;
        },
      };
    },
  };
}
