import { checkOptions, is, type Row, rejectRow, rowByRow, type Shape, type Transformer } from '@rowpipe/core';
import { fieldsWhere, hasFields, requireRow, treeBuilder } from '../paths/index.ts';

export interface NestOptions {
  /** What divides the names; a dot by default. */
  readonly separator?: string;
}

const DEEPEST = 100;

/** A name such as `No.` is no path. */
function segmentsOf(name: string, separator: string): string[] {
  const segments = name.split(separator);
  return segments.includes('') ? [name] : segments;
}

function shapeOf(shape: Shape, separator: string): Shape {
  const columns = shape.columns?.map((column) => {
    const [name] = segmentsOf(column.name, separator);
    return [name, name === column.name ? column : { name }] as const;
  });
  return { ...shape, columns: columns && [...new Map(columns).values()] };
}

/**
 * Turns fields such as `address.city` and `tags.0` into nested objects and lists: the reverse of `flatten`.
 *
 * @example
 * from(csvReader('people.csv')).through(nest()); // { 'address.city' } to { address: { city } }
 */
export function nest<In = Row>(options: NestOptions = {}): Transformer<In, Row> {
  checkOptions('nest', options, { separator: is.name });
  const { separator = '.' } = options;
  return {
    open: ({ shape }) => {
      let names: readonly string[] = [];
      let build = treeBuilder([], false);
      const nested = (row: Row): Row => {
        if (!hasFields(row, names)) {
          const keys = Object.keys(row);
          const leaves = keys.map((field) => ({ field, segments: segmentsOf(field, separator) }));
          const deep = leaves.find(({ segments }) => segments.length > DEEPEST);
          if (deep)
            throw rejectRow(`has more than ${DEEPEST} parts`, {
              value: deep.field,
              code: 'LIMIT_EXCEEDED',
              reasonCode: 'TOO_DEEP',
              facts: { max: DEEPEST },
            });
          [names, build] = [keys, treeBuilder(leaves, false)];
        }
        return build(row);
      };
      return {
        shape: shapeOf(shape, separator),
        transform: (batch) => rowByRow(batch, (row) => nested(requireRow(row))),
        salvage: (row) => fieldsWhere(Object(row), (name) => segmentsOf(name, separator).length === 1),
        rolledBack: () => {},
      };
    },
  };
}
