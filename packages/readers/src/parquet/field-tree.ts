import type { ColumnType } from '@rowpipe/core';
import type { SchemaTree } from 'hyparquet';
import { type LeafType, leafType } from './leaf-type.ts';

/** A field of the file's schema, with the levels that its entries have. */
export interface Field {
  readonly name: string;
  /** From the root down to this field. */
  readonly path: readonly SchemaTree[];
  /** The definition level from which it is there. */
  readonly definition: number;
  readonly repetition: number;
  readonly optional: boolean;
  readonly repeated: boolean;
  /** `wrapper` stands for its only child, as the groups do that Parquet puts around a list's items. */
  readonly form: 'leaf' | 'struct' | 'wrapper' | 'map';
  readonly children: readonly Field[];
  readonly leaf?: LeafType;
}

export const meaningOf = ({ element }: SchemaTree): string | undefined =>
  element.logical_type?.type ?? element.converted_type;

const isList = (node: SchemaTree): boolean =>
  meaningOf(node) === 'LIST' && node.children.length === 1 && node.children[0].element.repetition_type === 'REPEATED';

function formOf(node: SchemaTree, parent: SchemaTree): Field['form'] {
  const { element, children } = node;
  if (children.length === 0) return 'leaf';
  if (isList(node)) return 'wrapper';
  if (isList(parent)) {
    // In older files the repeated group is itself the item, which these signs tell.
    const isItem = children.length > 1 || element.name === 'array' || element.name === `${parent.element.name}_tuple`;
    return isItem || children[0].element.repetition_type === 'REPEATED' ? 'struct' : 'wrapper';
  }
  const holdsPairs =
    children.length === 1 && children[0].element.repetition_type === 'REPEATED' && children[0].children.length === 2;
  return holdsPairs && meaningOf(node)?.startsWith('MAP') ? 'map' : 'struct';
}

export function fieldOf(node: SchemaTree, parent: Pick<Field, 'path' | 'definition' | 'repetition'>): Field {
  const { name, repetition_type: presence } = node.element;
  const [optional, repeated] = [presence === 'OPTIONAL', presence === 'REPEATED'];
  const form = formOf(node, parent.path[parent.path.length - 1]);
  const place = {
    path: [...parent.path, node],
    definition: parent.definition + (optional || repeated ? 1 : 0),
    repetition: parent.repetition + (repeated ? 1 : 0),
  };
  const children = node.children.map((child) => fieldOf(child, place));
  return {
    name,
    ...place,
    optional,
    repeated,
    form,
    children,
    leaf: form === 'leaf' ? leafType(node.element) : undefined,
  };
}

export const leavesOf = (field: Field): Field[] => (field.leaf ? [field] : field.children.flatMap(leavesOf));

/** A struct has no type, so that savers treat it as they do an object from JSON. A map's keys are data, so it is JSON. */
export function typeOf({ form, leaf, children, repeated }: Field): ColumnType | undefined {
  const type = form === 'wrapper' ? typeOf(children[0]) : form === 'map' ? ({ kind: 'json' } as const) : leaf?.type;
  return repeated && type ? { kind: 'array', of: type } : type;
}
