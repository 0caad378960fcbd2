import { getField, isPlainObject, listOf, matchName, type Row, type Shape, setField } from '@rowpipe/core';
import {
  type AddToStored,
  type CompleteEmbedded,
  defaultValue,
  type RelationHooks,
  relationHooksOf,
} from '@rowpipe/databases/contracts';
import type { ChildrenOptions } from './children-options.ts';

type Same = Parameters<AddToStored>[2];

const fieldOf = (child: unknown, field: string): unknown =>
  (isPlainObject(child) ? getField(child, matchName(field, Object.keys(child)) ?? field) : undefined) ?? null;

/** Gives the position among the stored children of each child that it is called with, or -1. */
type Pairing = (stored: readonly unknown[], same: Same) => (child: Row) => number;

/** Pairs children with the stored ones as `ChildWriter` does in a table. The `nested` fields are not compared. */
function pairingOf({ key, one, touch }: ChildrenOptions, nested: readonly string[]): Pairing {
  const isCompared = (field: string): boolean => field !== touch && !nested.includes(field);
  return (stored, same) => {
    const claimed = new Set<number>();
    return (child) => {
      const fields = key ? listOf(key) : one ? [] : Object.keys(child).filter(isCompared);
      const isSame = (old: unknown): boolean => fields.every((name) => same(fieldOf(old, name), fieldOf(child, name)));
      const at = stored.findIndex((old, index) => !claimed.has(index) && isSame(old));
      claimed.add(at);
      return at;
    };
  };
}

/** `lists` are the children's own fields that are added to. */
function addChildren(
  { mode }: ChildrenOptions,
  pairing: Pairing,
  lists: ReadonlyMap<string, AddToStored>,
): AddToStored {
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
    const positionOf = pairing(before, same);
    for (const child of listOf(given ?? undefined) as readonly Row[]) {
      const at = positionOf(child);
      const result = at < 0 ? child : updated(before[at] as Row, child, same);
      children[mode === 'add' && at >= 0 ? at : children.length] = result;
    }
    if (mode === 'add' && stored !== undefined && same(children, before)) return stored;
    const isList = Array.isArray(given) || children.length > 1 || (mode === 'add' && Array.isArray(stored));
    return isList ? children : (children[0] ?? null);
  };
}

/** A new child gets `insertDefaults`, and a stored one keeps what it got. Either gets the time, unless it is unchanged. */
function completeChildren(
  { insertDefaults = {}, touch }: ChildrenOptions,
  pairing: Pairing,
  nested: readonly (readonly [string, RelationHooks])[],
): CompleteEmbedded {
  return (stored, given, values) => {
    const before = listOf(stored ?? undefined);
    const positionOf = pairing(before, values.same);
    const completed = (child: unknown): unknown => {
      if (!isPlainObject(child)) return child;
      const found = before[positionOf(child)];
      const old = isPlainObject(found) ? found : undefined;
      const result = { ...child };
      for (const [field, { complete }] of nested) {
        if (complete && child[field]) setField(result, field, complete(old?.[field], child[field], values));
      }
      for (const [field, value] of Object.entries(insertDefaults)) {
        if (getField(child, field) !== undefined) continue;
        const from = old ?? values.encode({ [field]: defaultValue('children', field, value) });
        if (getField(from, field) !== undefined) setField(result, field, getField(from, field));
      }
      const isKept = (field: string): boolean =>
        field === touch || values.same(getField(old ?? {}, field), getField(result, field));
      if (old && Object.keys({ ...old, ...result }).every(isKept)) return old;
      if (touch) setField(result, touch, new Date());
      return result;
    };
    return Array.isArray(given) ? given.map(completed) : completed(given);
  };
}

/** The hooks for children that stay in their row. `shape` is that of the children, after their own steps. */
export function nestedHooks(options: ChildrenOptions, shape: Shape): RelationHooks {
  const nested = relationHooksOf(shape);
  const adding = nested.filter(([, hooks]) => hooks.takeOverAdding);
  const completing = nested.filter(([, hooks]) => hooks.complete);
  const pairing = pairingOf(
    options,
    [...adding, ...completing].map(([field]) => field),
  );
  const completes = options.insertDefaults || options.touch || completing.length > 0;
  const takeOverAdding = (): AddToStored =>
    addChildren(
      options,
      pairing,
      new Map(adding.map(([field, hooks]) => [field, hooks.takeOverAdding?.() as AddToStored])),
    );
  return {
    takeOverAdding: options.mode === 'add' || adding.length > 0 ? takeOverAdding : undefined,
    complete: completes ? completeChildren(options, pairing, completing) : undefined,
    written(origin, written) {
      for (const [, hooks] of nested) hooks.written?.(origin, written);
    },
  };
}
