import { inspect } from 'node:util';
import type { FormatOptions } from '@rowpipe/jobs/formats';
import { literal } from '@rowpipe/jobs/importer';
import type { Reference } from './stored-table.ts';

export interface Draft {
  readonly database: string;
  readonly name: string;
  readonly table: string;
  readonly source: string;
  readonly reading: FormatOptions;
  readonly saving: FormatOptions;
  readonly key: string | undefined;
  /** A heading with neither a column nor a reference has no place in the existing table. */
  readonly columns: readonly { readonly heading: string; readonly column?: string; readonly reference?: Reference }[];
  readonly hasBadRows: boolean;
}

/** A value as one line of source code. U+2028 and U+2029 are escaped, since they end a line in JavaScript. */
const code = (value: unknown): string =>
  inspect(value, {
    depth: null,
    compact: true,
    breakLength: Number.POSITIVE_INFINITY,
    maxArrayLength: null,
    maxStringLength: null,
  }).replace(/[\u2028\u2029]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16)}`);

const isEmpty = (options: FormatOptions): boolean => Object.keys(options).length === 0;

export function configText(draft: Draft): string {
  const { database, name, table, source, reading, saving, key, columns, hasBadRows } = draft;
  const calls = [
    `.fromSource(${code(source)}${isEmpty(reading) ? '' : `, ${code(reading)}`})`,
    ...(key === undefined
      ? [
          '// Without a key, each import adds every row again. Name the columns that identify one:',
          "// .keyedBy('…').onDuplicate('update')",
        ]
      : [`.keyedBy(${code(key)})`, ".onDuplicate('update')"]),
    ...(isEmpty(saving) ? [] : [`.saveWith(${code(saving)})`]),
    ...(hasBadRows ? [`.rejectsTo(${code(`rejects/${name}.csv`)})`] : []),
    ...columns.flatMap(({ heading, column, reference }) =>
      column === undefined && !reference ? `// The table has no column for ${code(heading)}.` : [],
    ),
    ...columns.flatMap(({ heading, column }) =>
      column === undefined ? [] : `.map(${code(heading)}, ${code(literal(column))})`,
    ),
    ...columns.flatMap(({ heading, reference }) => (reference ? `.relate(${code(heading)}, ${code(reference)})` : [])),
  ];
  return `import { defineProject, importer } from 'rowpipe';

export default defineProject({
  database: ${code(database)},
  importers: {
    ${/^[a-z_]\w*$/i.test(name) ? name : code(name)}: importer(${code(table)})
      ${calls.join('\n      ')},
  },
});
`;
}
