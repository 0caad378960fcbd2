import { splitPath } from '../paths/index.ts';
import { keyText, type SeenKeys } from '../reshaping/index.ts';
import { ANY, type Check, type Failure, failure, type RuleKinds, type RuleUse, type Subject } from './rule.ts';
import { type LookupPlan, openLookup } from './stored-lookup.ts';

/** A row that is rejected already claims nothing. */
function claim(subject: Subject, seen: SeenKeys, key: string): void {
  if (subject.partial) return;
  subject.claims ??= [];
  subject.claims.push([seen, key]);
}

/** The position of the earlier row with a key. A rejected row is checked after its batch, which has later rows too. */
function earlierWith(seen: SeenKeys, key: string, { origin, partial }: Subject): number | undefined {
  const first = seen.get(key);
  return partial && first !== undefined && first >= (origin.line ?? origin.record) ? undefined : first;
}

function repeatOf(position: number, { origin }: Subject): Failure {
  const unit = origin.line === undefined ? 'record' : 'line';
  return failure(`is already in ${unit} ${position}`, 'DUPLICATE_IN_SOURCE', { [unit]: position });
}

const aboutStored = (words: string, code: string, { table, column }: LookupPlan): Failure =>
  failure(`${words} ${table}.${column}`, code, { table, columns: [column] });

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
    if (value !== null && seen.has(key)) return failure('is in the list twice', 'DUPLICATE_IN_LIST');
    seen.add(key);
    return undefined;
  };
}

export const SET_RULES: RuleKinds = {
  distinct: {
    takes: [0, 1],
    stateful: true,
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
            const first = earlierWith(seen, key, subject);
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
          const notFound = aboutStored('is not in', 'RELATED_NOT_FOUND', plan);
          return (value, { failed }) =>
            failed || (Array.isArray(value) ? value.every(isStored) : isStored(value)) ? undefined : notFound;
        },
      };
    },
  },

  unique: {
    takes: [1, ANY],
    stateful: true,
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
            const first = earlierWith(seen, key, subject);
            if (first !== undefined)
              return owner !== undefined && owners.get(owner) !== undefined ? undefined : repeatOf(first, subject);
            for (const stored of idsOf(value)) {
              if (own === undefined || keyText(stored) !== keyText(own))
                return aboutStored('is already in', 'ALREADY_EXISTS', plan);
            }
            claim(subject, seen, key);
            if (owner !== undefined) claim(subject, owners, owner);
            return undefined;
          };
        },
      };
    },
  },
};
