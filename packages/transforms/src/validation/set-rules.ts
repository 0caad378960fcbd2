import { splitPath } from '../paths/index.ts';
import { keyText, type SeenKeys } from '../reshaping/index.ts';
import { ANY, type Check, type RuleKinds, type RuleUse, type Subject } from './rule.ts';
import { type LookupPlan, openLookup } from './stored-lookup.ts';

function claim(subject: Subject, seen: SeenKeys, key: string): void {
  subject.claims ??= [];
  subject.claims.push([seen, key]);
}

function repeatOf(position: number, { origin }: Subject): string {
  return `is already in ${origin.line === undefined ? 'record' : 'line'} ${position}`;
}

function planOf({ parameters, field, refuse }: RuleUse, conditions: readonly string[]): LookupPlan {
  const [table, column] = parameters;
  if (table === '') throw refuse('needs a table');
  if (conditions.length % 2 !== 0) throw refuse('needs a value for each further column');
  const own = splitPath(field).findLast((segment) => segment !== '*') ?? field;
  return {
    table,
    column: !column || column === 'NULL' ? own : column,
    where: conditions.flatMap((name, at) => (at % 2 === 0 ? [[name, conditions[at + 1]] as const] : [])),
  };
}

/** The items of one row's lists must differ from each other. */
function distinctItems(keyOf: (value: unknown) => string): Check {
  let current: Subject | undefined;
  const seen = new Set<string>();
  return (value, subject) => {
    if (subject !== current) seen.clear();
    current = subject;
    const key = keyOf(value);
    if (value !== null && seen.has(key)) return 'is in the list twice';
    seen.add(key);
    return undefined;
  };
}

export const SET_RULES: RuleKinds = {
  distinct: {
    takes: [0, 1],
    prepare: ({ parameters: [option], refuse }) => {
      if (option !== undefined && option !== 'ignore_case') throw refuse('takes only ignore_case');
      const keyOf = option ? (value: unknown): string => keyText(value).toLowerCase() : keyText;
      return {
        open: (run) => {
          if (run.source.loops > 0) return distinctItems(keyOf);
          const seen = run.seenKeys();
          return (value, subject) => {
            if (value === null) return undefined;
            const key = keyOf(value);
            const first = seen.get(key);
            if (first !== undefined) return repeatOf(first, subject);
            claim(subject, seen, key);
            return undefined;
          };
        },
      };
    },
  },

  exists: {
    takes: [1, ANY],
    needsDatabase: true,
    prepare: (use) => {
      const plan = planOf(use, use.parameters.slice(2));
      return {
        open: async (run) => {
          const { idsOf } = await openLookup(plan, run);
          const isStored = (value: unknown): boolean => idsOf(value).length > 0;
          return (value, { failed }) =>
            failed || [value].flat().every(isStored) ? undefined : `is not in ${plan.table}.${plan.column}`;
        },
      };
    },
  },

  unique: {
    takes: [1, ANY],
    needsDatabase: true,
    prepare: (use) => {
      const [, , except = 'NULL', id] = use.parameters;
      const excepting = except !== 'NULL' && except !== '';
      const exceptField = /^\[(.+)\]$/.exec(except)?.[1];
      const plan = { ...planOf(use, use.parameters.slice(4)), id: excepting ? id || 'id' : undefined };
      return {
        open: async (run) => {
          const { idsOf, keyOf } = await openLookup(plan, run);
          const ownId = exceptField === undefined ? () => (excepting ? except : undefined) : run.other(exceptField);
          // Earlier rows count for the whole run, and not only until they are stored, so the batch size cannot matter.
          const [seen, owners] = [run.seenKeys(), run.seenKeys()];
          return (value, subject) => {
            if (value === null || subject.failed) return undefined;
            const own = ownId(subject) ?? undefined;
            const key = keyOf(value);
            const owner = own === undefined ? undefined : keyText([key, own]);
            const first = seen.get(key);
            if (first !== undefined)
              return owner !== undefined && owners.get(owner) !== undefined ? undefined : repeatOf(first, subject);
            const isOther = (stored: unknown): boolean => own === undefined || keyText(stored) !== keyText(own);
            if (idsOf(value).some(isOther)) return `is already in ${plan.table}.${plan.column}`;
            claim(subject, seen, key);
            if (owner !== undefined) claim(subject, owners, owner);
            return undefined;
          };
        },
      };
    },
  },
};
