declare const VALUE: unique symbol;

/** A JSON Schema that also tells TypeScript the type of its values. */
export type Schema<T = unknown> = Readonly<Record<string, unknown>> & { readonly [VALUE]?: T };
export type ValueOf<S> = S extends Schema<infer T> ? T : never;

type Members = Readonly<Record<string, Schema>>;
type Values<M extends Members> = { readonly [Name in keyof M]: ValueOf<M[Name]> };

export const text: Schema<string> = { type: 'string' };
export const integer: Schema<number> = { type: 'integer' };
export const number: Schema<number> = { type: 'number' };
export const boolean: Schema<boolean> = { type: 'boolean' };
export const oneOf = <const T extends string>(...values: readonly T[]): Schema<T> => ({ type: 'string', enum: values });
export const list = <T>(items: Schema<T>): Schema<readonly T[]> => ({ type: 'array', items });

export function map<T>(values: Schema<T>): Schema<Readonly<Record<string, T>>> {
  return { type: 'object', additionalProperties: values };
}

export function object<Needed extends Members, Optional extends Members = Record<never, Schema>>(
  required: Needed,
  optional?: Optional,
): Schema<Values<Needed> & Partial<Values<Optional>>> {
  return { type: 'object', required: Object.keys(required), properties: { ...required, ...optional } };
}

export function integers<Name extends string>(...names: readonly Name[]): Schema<Readonly<Record<Name, number>>> {
  return object(Object.fromEntries(names.map((name) => [name, integer]))) as Schema<Record<Name, number>>;
}
