import { listOf, matchName } from '@rowpipe/core';
import type { Table } from '@rowpipe/databases/contracts';
import { mergeRules, type Rules, rulesOfTable } from '@rowpipe/transforms/validation';
import type { Model } from './model.ts';

/** A source need not have the columns that may be empty. `date` knows only the common spellings. */
function schemaRules(table: Table, checksDates: boolean): Rules {
  return Object.fromEntries(
    Object.entries(rulesOfTable(table)).map(([column, given]) => {
      const rules = listOf(given).filter((rule) => checksDates || rule !== 'date');
      return [column, rules.includes('nullable') ? ['sometimes', ...rules] : rules];
    }),
  );
}

/** A model's rules or else its table's, but for the `exempt` columns. A column with a default may be empty. */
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
