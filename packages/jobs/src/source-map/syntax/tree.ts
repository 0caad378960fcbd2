/** Names, with `*` for a loop whatever the map's own symbol is. A dot inside a name keeps its backslash. */
export type Path = readonly string[];

/** A path, then functions, each of which gets what came before it. */
export interface Expression {
  /** `data` is what the surrounding function was given. */
  readonly start: 'row' | 'data';
  readonly path: Path;
  readonly calls: readonly Call[];
}

export type Argument =
  | { readonly kind: 'text'; readonly text: string; readonly quoted: boolean }
  | { readonly kind: 'expression'; readonly expression: Expression };

export type Operator = '==' | '!=' | '===' | '!==' | '<' | '<=' | '>' | '>=';

export type Call =
  | { readonly name: 'int' | 'float'; readonly arguments: readonly Argument[] }
  | { readonly name: 'concat'; readonly arguments: readonly Argument[] }
  /** Its arguments are the field, the value to compare with, and the two results. */
  | { readonly name: 'compare'; readonly arguments: readonly Argument[]; readonly operator: Operator }
  | { readonly name: 'now'; readonly arguments: readonly []; readonly format: string }
  | { readonly name: 'external'; readonly arguments: readonly Argument[]; readonly call: External };

export type External = (data: unknown, values: readonly unknown[]) => unknown;

/** A part of `data_map`. `at` is its place there, such as `data_map.images[0].name`. */
export type MapNode = { readonly at: string } & (
  | { readonly kind: 'constant'; readonly value: unknown }
  | { readonly kind: 'expression'; readonly expression: Expression }
  | { readonly kind: 'object'; readonly fields: ReadonlyMap<string, MapNode>; readonly defaults?: Defaults }
  | { readonly kind: 'list'; readonly items: readonly ListItem[] }
);

export type Defaults = Readonly<Record<string, unknown>>;
export type ObjectNode = Extract<MapNode, { kind: 'object' }>;

export interface ListItem {
  /** The loops that it is repeated for, outermost first, each as the path up to and with its `*`. */
  readonly loops: readonly Path[];
  readonly node: MapNode;
}

export const pathText = (path: Path): string => path.join('.');

/** An expression and all that its arguments hold. */
export function expressionsIn(expression: Expression): Expression[] {
  const inner = expression.calls.flatMap((call): readonly Argument[] => call.arguments);
  return [expression, ...inner.flatMap((one) => (one.kind === 'expression' ? expressionsIn(one.expression) : []))];
}

/** The expressions at the leaves of a node. */
export function leavesOf(node: MapNode): Expression[] {
  if (node.kind === 'expression') return [node.expression];
  if (node.kind === 'object') return [...node.fields.values()].flatMap(leavesOf);
  return node.kind === 'list' ? node.items.flatMap((item) => leavesOf(item.node)) : [];
}
