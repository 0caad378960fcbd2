import { andThen, getField, type Row, setField } from '@rowpipe/core';
import { type Call, type ListItem, leavesOf, type MapNode, type ObjectNode, pathText } from '../syntax/tree.ts';
import { type Binding, bindExpression } from './bind-expression.ts';
import { blaming, type Evaluate, inTurn, type Scope } from './scope.ts';

const isNothing = (value: unknown): boolean => value === undefined || value === null;

const isFixed = (call: Call): boolean =>
  call.name === 'now' || (call.name === 'concat' && call.arguments.every((one) => one.kind === 'text' && one.quoted));

const readsSource = (node: MapNode): boolean =>
  leavesOf(node).some(({ path, calls }) => path.length > 0 || !calls.every(isFixed));

/** Unless it is a loop's item, an object for which the source has no values is null, or absent if they all are. */
function bindObject({ fields, defaults = {} }: ObjectNode, binding: Binding, looped: boolean): Evaluate {
  const names = [...fields.keys()];
  const parts = [...fields.values()].map((node) => bindNode(node, binding));
  const reading = looped ? [] : [...fields.values()].flatMap((node, at) => (readsSource(node) ? [at] : []));
  const fallbacks = Object.entries(defaults);
  const build = (values: readonly unknown[]): Row | null | undefined => {
    if (reading.length > 0 && reading.every((at) => isNothing(values[at]))) {
      return reading.some((at) => values[at] === null) ? null : undefined;
    }
    const object: Row = {};
    for (const [at, value] of values.entries()) if (value !== undefined) setField(object, names[at], value);
    for (const [name, value] of fallbacks) if (isNothing(getField(object, name))) setField(object, name, value);
    return object;
  };
  return (scope) =>
    andThen(
      inTurn(parts, (part) => part(scope, undefined)),
      build,
    );
}

/** Gives the values that one item of a list stands for, or `undefined` if the source lacks the list. */
function bindItem({ loops, node }: ListItem, binding: Binding): Evaluate {
  const one = node.kind === 'object' ? bindObject(node, binding, loops.length > 0) : bindNode(node, binding);
  if (loops.length === 0) {
    return (scope) =>
      andThen(one(scope, undefined), (value) => (value === null ? [] : value === undefined ? value : [value]));
  }
  const levels = loops.map((path) => ({
    loop: pathText(path),
    read: blaming(path.slice(0, -1), binding.paths.items(node.at, path)),
  }));
  const gather = (outer: Scope, depth: number, scopes: Scope[]): Scope[] | undefined => {
    const { loop, read } = levels[depth];
    const items = read(outer, undefined) as readonly unknown[] | undefined;
    if (!items) return undefined;
    for (let index = 0; index < items.length; index++) {
      const scope = { row: outer.row, loop, item: items[index], index, outer };
      if (depth + 1 < levels.length) gather(scope, depth + 1, scopes);
      else scopes.push(scope);
    }
    return scopes;
  };
  return (outer) => {
    const scopes = gather(outer, 0, []);
    return scopes && inTurn(scopes, (scope) => andThen(one(scope, undefined), (value) => value ?? null));
  };
}

/** Makes the function that works out a part of `data_map`. */
export function bindNode(node: MapNode, binding: Binding): Evaluate {
  if (node.kind === 'constant') return () => node.value;
  if (node.kind === 'expression') return bindExpression(node.at, node.expression, binding);
  if (node.kind === 'object') return bindObject(node, binding, false);
  const items = node.items.map((item) => bindItem(item, binding));
  if (items.length === 1) return items[0];
  return (scope) =>
    andThen(
      inTurn(items, (item) => item(scope, undefined)),
      (lists) => (lists.some(Boolean) ? lists.flatMap((list) => list ?? []) : undefined),
    );
}
