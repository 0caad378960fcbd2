import { nearestName } from '@rowpipe/core';
import { classNames, firstRegistered } from '../class-names.ts';
import { Mistake } from '../syntax/mistakes.ts';
import type { External } from '../syntax/tree.ts';

/** By `Class.method`, or by the method's name alone. */
export type Externals = Readonly<Record<string, (...values: never[]) => unknown>>;

export function findExternal(functions: Externals, className: string, method: string): External {
  const names = [...classNames(className).map((name) => `${name}.${method}`), method];
  const found = firstRegistered(functions, names) as ((...values: unknown[]) => unknown) | undefined;
  if (found) return (data, values) => found(data, ...values);
  const nearest = names.map((name) => nearestName(name, Object.keys(functions))).find(Boolean);
  const hint = nearest ? `Did you mean "${nearest}"?` : 'Add it to "functions".';
  throw new Mistake(`~external calls "${names[0]}", which is not registered. ${hint}`);
}
