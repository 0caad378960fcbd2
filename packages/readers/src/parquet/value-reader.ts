import { isScalar, type Problem, type Row, setField, toText } from '@rowpipe/core';
import { rowMaker } from '@rowpipe/readers/header';
import { stringifyJson } from '@rowpipe/text/json';
import type { ColumnCursor } from './column-cursor.ts';
import { type Field, leavesOf } from './field-tree.ts';
import { BadValue } from './leaf-type.ts';

type Read = () => unknown;

/**
 * Makes what reads a column's value for the next row, putting lists, structs and maps back together from the
 * columns of their leaves. What is wrong with a value is added to `problems`.
 */
export function valueReader(column: Field, cursors: ReadonlyMap<Field, ColumnCursor>, problems: Problem[]): Read {
  function report({ text, reason, reasonCode }: BadValue): string {
    problems.push({ field: column.name, value: text, reason, reasonCode, code: 'INVALID_VALUE' });
    return text;
  }

  function mapOf(pairs: readonly unknown[][]): Row {
    const map: Row = {};
    for (const [key, value] of pairs) {
      const name = isScalar(key) ? toText(key) : stringifyJson(key);
      if (Object.hasOwn(map, name)) report(new BadValue(name, 'is in the map twice', 'FIELD_CONFLICT'));
      setField(map, name, value);
    }
    return map;
  }

  /** Reads one occurrence of a field that is there. */
  function content(field: Field): Read {
    const { form, children } = field;
    if (form === 'leaf') {
      const cursor = cursors.get(field) as ColumnCursor;
      return () => {
        const value = cursor.take();
        return value instanceof BadValue ? report(value) : value;
      };
    }
    if (form === 'wrapper') return whole(children[0]);
    if (form === 'map') {
      const [key, value] = children[0].children.map((child) => whole(child));
      const pairs = whole(children[0], () => [key(), value()]);
      return () => mapOf(pairs() as unknown[][]);
    }
    const members = children.map((child) => whole(child));
    const makeStruct = rowMaker(children.map(({ name }) => name));
    return () => makeStruct(members.map((read) => read()));
  }

  function whole(field: Field, read: Read = content(field)): Read {
    const { optional, repeated, definition, repetition } = field;
    if (!optional && !repeated) return read;
    const leaves = leavesOf(field).map((leaf) => cursors.get(leaf) as ColumnCursor);
    const [first] = leaves;
    return () => {
      if (first.definition < definition) {
        // A null or an empty list is one entry in each of the columns below it.
        for (const cursor of leaves) cursor.skip();
        return repeated ? [] : null;
      }
      if (!repeated) return read();
      const items = [read()];
      while (first.repetition === repetition) items.push(read());
      return items;
    };
  }

  return whole(column);
}
