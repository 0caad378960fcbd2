import { fieldConflict, getField, isPlainObject, type Row, setField } from '@rowpipe/core';
import { LOOP } from './split-path.ts';

/** A field of a flat row, and its place in a nested one. */
export interface Leaf {
  readonly field: string;
  readonly segments: readonly string[];
  /** It goes into every item of a loop, but makes no item by itself. */
  readonly constant?: boolean;
}

/** `at` is the item's index in each enclosing loop. */
type Build = (flat: Row, at: readonly number[]) => unknown;

function isHollow(value: unknown): boolean {
  if (value === undefined || value === null) return true;
  return (isPlainObject(value) || Array.isArray(value)) && Object.values(value).every(isHollow);
}

function leafValue({ field, constant }: Leaf, flat: Row, at: readonly number[]): unknown {
  let value = getField(flat, field);
  if (!constant) for (const index of at) if (Array.isArray(value)) value = value[index];
  return value;
}

function loopBuilder(leaves: readonly Leaf[], item: Build): Build {
  const drivers = leaves.filter(({ constant }) => !constant);
  return (flat, at) => {
    const values = drivers.map((leaf) => leafValue(leaf, flat, at));
    const lengths = values.filter(Array.isArray).map(({ length }) => length);
    if (lengths.length === 0 && values.every(isHollow)) return values.includes(null) ? null : undefined;
    const length = lengths.length > 0 ? Math.max(...lengths) : 1;
    return Array.from({ length }, (_, index) => item(flat, [...at, index]) ?? null);
  };
}

/** Numbered columns are as many as the longest list needs, so empty ones at the end are no items. */
function listBuilder(items: readonly Build[]): Build {
  return (flat, at) => {
    const list = items.map((item) => item(flat, at));
    if (list.every((value) => value === undefined)) return undefined;
    return list.slice(0, list.findLastIndex((value) => !isHollow(value)) + 1).map((value) => value ?? null);
  };
}

function objectBuilder(children: ReadonlyMap<string, Build>): Build {
  const entries = [...children];
  return (flat, at) => {
    let object: Row | undefined;
    for (const [name, build] of entries) {
      const value = build(flat, at);
      if (value === undefined) continue;
      object ??= {};
      setField(object, name, value);
    }
    return object;
  };
}

function childBuilders(leaves: readonly Leaf[], depth: number, loops: boolean): Map<string, Build> {
  const groups = new Map<string, Leaf[]>();
  for (const leaf of leaves) groups.set(leaf.segments[depth], [...(groups.get(leaf.segments[depth]) ?? []), leaf]);
  return new Map([...groups].map(([name, group]) => [name, nodeBuilder(group, depth + 1, loops)]));
}

function nodeBuilder(leaves: readonly Leaf[], depth: number, loops: boolean): Build {
  const own = leaves.find(({ segments }) => segments.length === depth);
  const deeper = leaves.filter((leaf) => leaf !== own);
  if (own && deeper.length === 0) return (flat, at) => leafValue(own, flat, at);
  const children = childBuilders(deeper, depth, loops);
  const loop = loops ? children.get(LOOP) : undefined;
  const items = [...children.keys()].flatMap((_, index) => children.get(String(index)) ?? []);
  const parts = items.length === children.size ? listBuilder(items) : objectBuilder(children);
  if (!own) return loop ? loopBuilder(deeper, loop) : parts;
  return (flat, at) => {
    const [whole, built] = [leafValue(own, flat, at), parts(flat, at)];
    if (isHollow(built)) return whole === undefined ? built : whole;
    if (isHollow(whole)) return built;
    throw fieldConflict(`cannot be nested together with "${deeper[0].field}"`, own.field, whole, deeper[0].field);
  };
}

/**
 * Makes nested rows from flat ones. The segments 0, 1, 2… make a list, and so does `*` if `loops` is set, from
 * values that are lists. An object of which every field is absent is absent.
 */
export function treeBuilder(leaves: readonly Leaf[], loops: boolean): (flat: Row) => Row {
  const build = objectBuilder(childBuilders(leaves, 0, loops));
  return (flat) => (build(flat, []) as Row | undefined) ?? {};
}
