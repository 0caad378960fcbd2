import { generate, isInheritedName, literal, type Row } from '@rowpipe/core';

/** Makes a row from cells in the order of its columns. There must be a cell for each; any more are ignored. */
export type RowMaker = (cells: readonly unknown[]) => Row;

/** An object with more fields than this is a hash table however it is made. */
const MOST_GENERATED = 1000;

/**
 * A constructor of plain objects, not an object literal: once a saver has held many rows of a literal, V8 allocates
 * all later ones in the old generation, where they keep their text alive until a full garbage collection.
 */
function generatedMaker(names: readonly string[]): RowMaker | undefined {
  if (names.length > MOST_GENERATED || names.some(isInheritedName)) return undefined;
  const stores = names.map((name, at) => `this[${literal(name)}] = cells[${at}];`);
  return generate(
    {},
    `const Make = (0, function (cells) { ${stores.join('')} });
    Make.prototype = Object.prototype;
    return (cells) => new Make(cells);`,
  );
}

/** Makes rows that all have one hidden class, so that the steps after the reader find their fields quickly. */
export function rowMaker(names: readonly string[]): RowMaker {
  const blank: Row = Object.fromEntries(names.map((name) => [name, null]));
  const copyBlank: RowMaker = (cells) => {
    // The copy has every name as a field of its own, so assigning to `__proto__` is safe.
    const row = { ...blank };
    for (let index = 0; index < names.length; index++) row[names[index]] = cells[index];
    return row;
  };
  return generatedMaker(names) ?? copyBlank;
}
