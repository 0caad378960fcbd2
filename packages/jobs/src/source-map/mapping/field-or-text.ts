import { getField, isScalar, type Row, RowpipeError } from '@rowpipe/core';
import { isRow } from '@rowpipe/transforms/paths';
import { segmentsOf } from '../syntax/expression-parser.ts';
import type { Evaluate } from './scope.ts';
import type { SourcePaths } from './source-paths.ts';

const LIKE_A_NAME = /^[\p{L}_](?:[\p{L}\p{N}_ .-]*[\p{L}\p{N}])?$/u;

/** Only by its exact name: `SKU-` is text, though a column is called `sku`. */
function has(data: unknown, name: string, head: string): boolean {
  if (Array.isArray(data)) return data.some((item) => has(item, name, head));
  if (!isRow(data)) return false;
  if (getField(data, name) !== undefined) return true;
  const value = getField(data, head);
  return value === null || (value !== undefined && !isScalar(value));
}

/**
 * A bare argument of `~concat`, which is a field if the data has it and otherwise text. The header settles
 * that once, or else the first row does: deciding for each row would write a missing field's name as its value.
 * For text it gives a `Literal`.
 */
export function fieldOrText(at: string, text: string, onRow: boolean, paths: SourcePaths): Evaluate {
  const name = text.trim();
  const path = segmentsOf(name);
  const literal = new Literal(text);
  if (path.includes('') || path.includes('*')) {
    if (!onRow || !paths.header?.includes(name)) return () => literal;
    paths.markFound();
    return ({ row }) => getField(row, name);
  }
  const inHeader = paths.header?.includes(name) ?? false;
  if (onRow && inHeader) paths.markFound();
  const read = paths.fromData(at, path);
  let isField: boolean | undefined;
  return (scope, data) => {
    if (isField) return read(scope, data);
    const owner = isScalar(data) ? scope.row : (data as Row);
    const present = (inHeader && owner === scope.row) || has(owner, name, path[0]);
    if (present && isField === false) {
      const hint = `Write @.${name} for the field, or '${text}' for the text.`;
      const message = `"${name}" is a field here, but earlier rows lack it and took it for text`;
      throw new RowpipeError('AMBIGUOUS_INPUT', message, { field: at, hint });
    }
    if (isField === undefined && !present && LIKE_A_NAME.test(name) && name === text.trimStart()) {
      paths.notice(
        'NAME_READ_AS_TEXT',
        at,
        name,
        `the source has no field "${name}", so it is taken for text; quote it if it is`,
      );
    }
    isField = present;
    return present ? read(scope, data) : literal;
  };
}

/** Text from the map, as opposed to a value from the source. */
export class Literal {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}
