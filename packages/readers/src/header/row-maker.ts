import { isInheritedName, type Row } from '@rowpipe/core';

/** Makes a row from cells in the order of its columns. There must be a cell for each; any more are ignored. */
export type RowMaker = (cells: readonly unknown[]) => Row;

const UNROLLED = 16;
/** From this width on, an object that grows field by field costs more than a copy of a whole one. */
const WIDE = 48;

/**
 * A constructor of plain objects that has seen these fields, so that its objects have room for them and, however
 * many they are, do not become hash tables.
 */
function blankRows(names: readonly string[]): (new () => Row) & { readonly model: Row } {
  function Blank(): void {}
  Blank.prototype = Object.prototype;
  const field = { value: null, enumerable: true, writable: true, configurable: true };
  const model: Row = Reflect.construct(Blank, []);
  for (const name of names) Object.defineProperty(model, name, field);
  // The engine remembers the layout for as long as an object has it.
  return Object.assign(Blank, { model }) as unknown as ReturnType<typeof blankRows>;
}

/**
 * Builds rows without generated code. Each of the first columns has a store of its own, which sees one name only
 * and so compiles to a plain write. Measured against one loop over the names.
 */
export function rowMaker(names: readonly string[]): RowMaker {
  if (names.some(isInheritedName)) return (cells) => Object.fromEntries(names.map((name, at) => [name, cells[at]]));
  const Blank = blankRows(names);
  const width = names.length;
  // Through an object and back, which interns them: the stores compare names by identity.
  const keys = names.map((name) => Object.keys({ [name]: null })[0]);
  const [k0, k1, k2, k3, k4, k5, k6, k7, k8, k9, k10, k11, k12, k13, k14, k15] = keys;
  return (cells) => {
    const row = width < WIDE ? new Blank() : { ...Blank.model };
    if (width > 0) row[k0] = cells[0];
    if (width > 1) row[k1] = cells[1];
    if (width > 2) row[k2] = cells[2];
    if (width > 3) row[k3] = cells[3];
    if (width > 4) row[k4] = cells[4];
    if (width > 5) row[k5] = cells[5];
    if (width > 6) row[k6] = cells[6];
    if (width > 7) row[k7] = cells[7];
    if (width > 8) row[k8] = cells[8];
    if (width > 9) row[k9] = cells[9];
    if (width > 10) row[k10] = cells[10];
    if (width > 11) row[k11] = cells[11];
    if (width > 12) row[k12] = cells[12];
    if (width > 13) row[k13] = cells[13];
    if (width > 14) row[k14] = cells[14];
    if (width > 15) row[k15] = cells[15];
    for (let index = UNROLLED; index < width; index++) row[keys[index]] = cells[index];
    return row;
  };
}
