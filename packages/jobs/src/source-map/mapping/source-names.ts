import { matchName } from '@rowpipe/core';
import { LOOP } from '@rowpipe/transforms/paths';
import { segmentsOf } from '../syntax/expression-parser.ts';
import { type Expression, leavesOf, type MapNode, type Path, pathText } from '../syntax/tree.ts';

/** The paths from the row that an expression reads. A bare word counts if `isField` says so of its whole path. */
export function pathsRead(expression: Expression, isField: (path: Path) => boolean, base: Path = []): Path[] {
  const own = expression.start === 'row' ? expression.path : [...base, ...expression.path];
  const inner = expression.calls.flatMap((call) =>
    call.arguments.flatMap((argument): Path[] => {
      if (argument.kind === 'expression') return pathsRead(argument.expression, isField, own);
      const path = [...own, ...segmentsOf(argument.text.trim())];
      return call.name === 'concat' && !argument.quoted && isField(path) ? [path] : [];
    }),
  );
  const goesFurther = inner.some((path) => pathText(path).startsWith(`${pathText(own)}.`));
  return own.length === 0 || goesFurther ? inner : [own, ...inner];
}

type Positions = ReadonlyMap<string, string>;

function namesUnder(node: MapNode, rest: Path, positions: Positions, header: readonly string[]): string[] {
  const [next, ...deeper] = rest;
  if (node.kind === 'object' && next !== undefined) {
    const name = matchName(next, [...node.fields.keys()]);
    return name === undefined ? [] : namesUnder(node.fields.get(name) as MapNode, deeper, positions, header);
  }
  if (node.kind === 'list' && next !== undefined) {
    // A child's position is that of its item only where one loop makes the whole list.
    return node.items.flatMap(({ loops, node: item }) => {
      const known = node.items.length === 1 && loops.length === 1;
      return namesUnder(item, deeper, known ? new Map(positions).set(pathText(loops[0]), next) : positions, header);
    });
  }
  const placed = (path: Path): Path =>
    path.map((name, at) => (name === LOOP ? (positions.get(pathText(path.slice(0, at + 1))) ?? LOOP) : name));
  return leavesOf(node)
    .flatMap((expression) => pathsRead(expression, (path) => header.includes(path[0]) && path.length === 1))
    .map((path) => pathText(placed(path)))
    .map((name) => matchName(name, header) ?? name);
}

/** The source columns behind an output field such as `images.2.order`, for the rejects of later steps. */
export function sourceNames(root: MapNode, field: string, header: readonly string[] = []): string | undefined {
  const whole = root.kind === 'object' && root.fields.has(field);
  return [...new Set(namesUnder(root, whole ? [field] : field.split('.'), new Map(), header))].join(', ') || undefined;
}
