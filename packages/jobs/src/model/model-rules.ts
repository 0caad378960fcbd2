import { listOf, matchName } from '@rowpipe/core';
import type { Table } from '@rowpipe/databases/contracts';
import { mergeRules, type Rules, rulesOfTable } from '@rowpipe/transforms/validation';
import type { Model } from './model.ts';

/**
 * The rules that a table's schema implies. Nullable columns may be absent. `date` accepts only common formats, so it
 * can be left out.
 */
function schemaRules(table: Table, checksDates: boolean): Rules {
  return Object.fromEntries(
    Object.entries(rulesOfTable(table)).map(([column, given]) => {
      const rules = listOf(given).filter((rule) => checksDates || rule !== 'date');
      return [column, rules.includes('nullable') ? ['sometimes', ...rules] : rules];
    }),
  );
}

/** The model's rules, or else its table's, without the `exempt` columns. A column with a default may be empty. */
export function modelRules(
  model: Model,
  table: Table | undefined,
  { exempt = [], checksDates = true }: { readonly exempt?: readonly string[]; readonly checksDates?: boolean } = {},
): Rules {
  const rules = model.rules ?? (table ? schemaRules(table, checksDates) : {});
  const defaulted = Object.keys(model.defaults ?? {}).filter((column) => matchName(column, Object.keys(rules)));
  const merged = mergeRules(rules, Object.fromEntries(defaulted.map((column) => [column, 'sometimes|nullable'])));
  return Object.fromEntries(Object.entries(merged).filter(([column]) => matchName(column, exempt) === undefined));
}
