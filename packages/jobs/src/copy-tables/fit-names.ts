import { RowpipeError } from '@rowpipe/core';
import type { NameRules } from '@rowpipe/databases/catalog';

type Limits = Pick<NameRules, 'longest' | 'unit' | 'foldsCase'>;

const fits = (name: string, { longest, unit }: Limits): boolean =>
  (unit === 'bytes' ? Buffer.byteLength(name) : [...name].length) <= longest;

/** What is wrong with names that an application uses, and that therefore cannot be changed. `what` is their kind. */
export function nameFaults(names: readonly string[], what: string, limits: Limits): string[] {
  const seen = new Map<string, string>();
  return names.flatMap((name) => {
    const folded = limits.foldsCase ? name.toLowerCase() : name;
    const twin = seen.get(folded);
    seen.set(folded, name);
    if (twin !== undefined) return `${what} "${twin}" and ${what} "${name}" would have one name`;
    return fits(name, limits) ? [] : `the name of ${what} "${name}" is longer than ${limits.longest} ${limits.unit}`;
  });
}

export function refuseNames(faults: readonly string[], target: string): void {
  if (faults.length === 0) return;
  const hint = 'Rename them in the source, or leave their tables out with exceptTables.';
  throw new RowpipeError('COLUMN_MISMATCH', faults.join('; '), { source: target, hint, facts: { faults } });
}

/** Names indexes and constraints. The same tables get the same names in every run, which resuming counts on. */
export class FreeNames {
  readonly #taken: Set<string>;
  readonly #limits: Limits;

  constructor(taken: readonly string[], limits: Limits) {
    this.#taken = new Set(taken.map((name) => name.toLowerCase()));
    this.#limits = limits;
  }

  /** The name itself if it is free and fits, or else with its table before it, or else cut short with a hash. */
  take(name: string, table: string): string {
    const isFree = (one: string): boolean => fits(one, this.#limits) && !this.#taken.has(one.toLowerCase());
    let found = [name, `${table.replaceAll('.', '_')}_${name}`].find(isFree);
    for (let attempt = 0; found === undefined; attempt++) {
      const { createHash } = process.getBuiltinModule('node:crypto');
      const suffix = `_${createHash('sha256').update(`${table} ${name} ${attempt}`).digest('hex').slice(0, 8)}`;
      const signs = [...name];
      while (!fits(signs.join('') + suffix, this.#limits)) signs.pop();
      found = [signs.join('') + suffix].find(isFree);
    }
    this.#taken.add(found.toLowerCase());
    return found;
  }
}
