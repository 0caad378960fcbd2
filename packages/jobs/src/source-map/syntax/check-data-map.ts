import { Decimal, isPlainObject, type Row } from '@rowpipe/core';
import { LOOP } from '@rowpipe/transforms/paths';
import { ExpressionParser, type Syntax } from './expression-parser.ts';
import { MAX_DEPTH, type Mistakes, placeOf } from './mistakes.ts';
import { expressionsIn, type ListItem, type MapNode, type ObjectNode, type Path, pathText } from './tree.ts';

/** The loops that a field goes through, outermost first. */
interface Chain {
  readonly at: string;
  readonly loops: readonly Path[];
}

const same = (a: Path, b: Path | undefined): boolean => b !== undefined && pathText(a) === pathText(b);

function isConstant(value: unknown): boolean {
  const exact = typeof value === 'bigint' || value instanceof Decimal;
  return value === null || typeof value === 'boolean' || Number.isFinite(value) || exact;
}

function parseObject(at: string, object: Row, syntax: Syntax, mistakes: Mistakes, depth: number): ObjectNode {
  const fields = new Map<string, MapNode>();
  for (const [name, value] of Object.entries(object)) {
    if (name === '' || name === LOOP) mistakes.add(placeOf(at, name), 'is not a name for a field');
    const node = parseNode(placeOf(at, name), value, syntax, mistakes, depth + 1);
    if (node) fields.set(name, node);
  }
  if (Object.keys(object).length === 0) mistakes.add(at, 'needs a field');
  return { kind: 'object', at, fields };
}

function parseNode(at: string, value: unknown, syntax: Syntax, mistakes: Mistakes, depth: number): MapNode | undefined {
  if (depth > MAX_DEPTH) return mistakes.add(at, `is more than ${MAX_DEPTH} levels deep`);
  if (isConstant(value)) return { kind: 'constant', at, value };
  if (value === '') return mistakes.add(at, "is empty. Write a path, or ~concat('') for empty text");
  if (typeof value === 'string') {
    const expression = mistakes.attempt(at, () => new ExpressionParser(value, syntax).parse());
    return expression && { kind: 'expression', at, expression };
  }
  if (isPlainObject(value)) return parseObject(at, value, syntax, mistakes, depth);
  if (!Array.isArray(value)) return mistakes.add(at, 'must be a path, a constant, an object or a list');
  if (value.length === 0) return mistakes.add(at, 'needs an item that says what a child looks like');
  const nodes = value.flatMap((item, index) => parseNode(`${at}[${index}]`, item, syntax, mistakes, depth + 1) ?? []);
  return { kind: 'list', at, items: nodes.map((node) => ({ loops: [], node })) };
}

/** The loops of a node's own fields that are not yet `open`. A list inside it has loops of its own. */
function chainsOf(node: MapNode, open: readonly Path[]): Chain[] {
  if (node.kind === 'object') return [...node.fields.values()].flatMap((field) => chainsOf(field, open));
  if (node.kind !== 'expression') return [];
  return expressionsIn(node.expression)
    .map(({ path }) => path.flatMap((segment, index) => (segment === LOOP ? [path.slice(0, index + 1)] : [])))
    .map((loops) => ({ at: node.at, loops: loops.filter((loop) => !open.some((one) => same(one, loop))) }))
    .filter(({ loops }) => loops.length > 0);
}

/** A child is repeated for the loops that all its fields share, and a single value for its deepest. */
function itemOf(node: MapNode, open: readonly Path[], mistakes: Mistakes): ListItem {
  const chains = chainsOf(node, open);
  if (chains.length === 0) return { loops: [], node: withLoops(node, open, mistakes) };
  const single = node.kind === 'expression';
  const lead = single ? chains.reduce((a, b) => (b.loops.length > a.loops.length ? b : a)) : chains[0];
  for (const { at, loops } of chains) {
    const index = (single ? loops : loops.slice(0, 1)).findIndex((loop, depth) => !same(loop, lead.loops[depth]));
    if (index < 0) continue;
    const [own, other] = [loops, lead.loops].map((list) => `"${pathText(list[index].slice(0, -1))}"`);
    mistakes.add(at, `loops over ${own}, but ${lead.at} loops over ${other}. One child cannot come from two loops`);
    return { loops: [], node };
  }
  const loops = lead.loops.filter((loop, depth) => single || chains.every((chain) => same(loop, chain.loops[depth])));
  return { loops, node: withLoops(node, [...open, ...loops], mistakes) };
}

function withLoops<Node extends MapNode>(node: Node, open: readonly Path[], mistakes: Mistakes): Node | MapNode {
  if (node.kind === 'list') return { ...node, items: node.items.map((item) => itemOf(item.node, open, mistakes)) };
  if (node.kind === 'object') {
    return { ...node, fields: new Map([...node.fields].map(([name, one]) => [name, withLoops(one, open, mistakes)])) };
  }
  if (chainsOf(node, open).length === 0) return node;
  return { kind: 'list', at: node.at, items: [itemOf(node, open, mistakes)] };
}

/** Parses `data_map`, and gives every loop to the list that it repeats. */
export function checkDataMap(dataMap: unknown, syntax: Syntax, mistakes: Mistakes): ObjectNode | undefined {
  const object = mistakes.object('data_map', dataMap);
  return object && (withLoops(parseObject('data_map', object, syntax, mistakes, 0), [], mistakes) as ObjectNode);
}
