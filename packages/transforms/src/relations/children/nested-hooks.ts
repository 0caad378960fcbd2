import { getField, isPlainObject, listOf, matchName, type Row, type Shape, setField } from '@rowpipe/core';
import { type AddToStored, type RelationHooks, relationHooksOf } from '@rowpipe/databases/contracts';
import type { ChildrenOptions } from './children-options.ts';

type Same = Parameters<AddToStored>[2];

const fieldOf = (child: unknown, field: string): unknown =>
  (isPlainObject(child) ? getField(child, matchName(field, Object.keys(child)) ?? field) : undefined) ?? null;

/** Pairs children with the stored ones as `ChildWriter` does in a table. `lists` are their own fields that are added to. */
function addChildren({ key, one, mode }: ChildrenOptions, lists: ReadonlyMap<string, AddToStored>): AddToStored {
  const isSameChild = (stored: unknown, child: Row, same: Same): boolean => {
    const fields = key ? listOf(key) : one ? [] : Object.keys(child).filter((field) => !lists.has(field));
    return fields.every((field) => same(fieldOf(stored, field), fieldOf(child, field)));
  };
  const updated = (stored: Row, child: Row, same: Same): Row => {
    const result = mode === 'add' ? { ...stored, ...child } : { ...child };
    for (const [field, add] of lists) {
      const value =
        getField(child, field) === undefined
          ? getField(stored, field)
          : add(getField(stored, field), child[field], same);
      if (value !== undefined) setField(result, field, value);
    }
    return result;
  };
  return (stored, given, same) => {
    const before = listOf(stored ?? undefined);
    const children: unknown[] = mode === 'add' ? [...before] : [];
    const claimed = new Set<number>();
    for (const child of listOf(given ?? undefined) as readonly Row[]) {
      const at = before.findIndex((old, index) => !claimed.has(index) && isSameChild(old, child, same));
      claimed.add(at);
      const result = at < 0 ? child : updated(before[at] as Row, child, same);
      children[mode === 'add' && at >= 0 ? at : children.length] = result;
    }
    if (mode === 'add' && stored !== undefined && same(children, before)) return stored;
    const isList = Array.isArray(given) || children.length > 1 || (mode === 'add' && Array.isArray(stored));
    return isList ? children : (children[0] ?? null);
  };
}

/** The hooks for children that stay in their row. `shape` is that of the children, after their own steps. */
export function nestedHooks(options: ChildrenOptions, shape: Shape): RelationHooks {
  const nested = relationHooksOf(shape);
  const adding = nested.filter(([, hooks]) => hooks.takeOverAdding);
  const takeOverAdding = (): AddToStored =>
    addChildren(options, new Map(adding.map(([field, hooks]) => [field, hooks.takeOverAdding?.() as AddToStored])));
  return {
    takeOverAdding: options.mode === 'add' || adding.length > 0 ? takeOverAdding : undefined,
    written(origin, written) {
      for (const [, hooks] of nested) hooks.written?.(origin, written);
    },
  };
}
