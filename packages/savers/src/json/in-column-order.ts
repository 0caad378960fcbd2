import { isPlainObject, type Shape } from '@rowpipe/core';

/**
 * An object lists names such as `2016` first and in ascending order, however it was made. Where that would move a
 * source's columns, this gives a function that makes a row list its fields in their order.
 */
export function inColumnOrder({ columns = [] }: Shape): ((row: unknown) => unknown) | undefined {
  const names = [...new Set(columns.map(({ name }) => name))];
  const listed = Object.keys(Object.fromEntries(names.map((name) => [name, null])));
  if (listed.every((name, at) => name === names[at])) return undefined;
  const known = new Set<string | symbol>(names);
  const handler: ProxyHandler<object> = {
    ownKeys: (row) => [
      ...names.filter((name) => Object.hasOwn(row, name)),
      ...Reflect.ownKeys(row).filter((name) => !known.has(name)),
    ],
  };
  return (row) => (isPlainObject(row) ? new Proxy(row, handler) : row);
}
