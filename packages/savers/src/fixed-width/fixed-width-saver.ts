import { checkArgument, checkOptions, is, type OptionChecks, type SaveContext, type Saver } from '@rowpipe/core';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { tabulate } from '@rowpipe/savers/columns';
import { FILE_OPTIONS, type FileSaverOptions, fileFrame } from '@rowpipe/savers/file';
import { type Layout, placeLayout } from '@rowpipe/text/layout';
import { LineWriter } from './line-writer.ts';

export interface FixedWidthSaverOptions extends FileSaverOptions {
  /** Where the columns are. Each takes the field of its name, and other fields are left out. */
  readonly layout: Layout;
  /** `true` starts the file with a line of column names, each cut to its width. */
  readonly header?: boolean;
  /** Default `\n`, or when appending the file's own. */
  readonly lineEnd?: '\n' | '\r\n';
  /** Adds to the file, if there is one. */
  readonly append?: boolean;
}

export const FIXED_WIDTH_SAVER_OPTIONS: OptionChecks<FixedWidthSaverOptions> = {
  ...FILE_OPTIONS,
  layout: is.required(is.either(is.list, is.object)),
  header: is.boolean,
  lineEnd: is.oneOf('\n', '\r\n'),
  append: is.boolean,
};

function noteFieldsLeftOut(names: readonly string[], context: SaveContext): void {
  const fields = context.shape.columns?.map(({ name }) => name) ?? [];
  const left = fields.filter((field) => !names.some((name) => name === field || name.startsWith(`${field}.`)));
  if (left.length > 0)
    context.notice(`the layout has no column for ${left.join(', ')}`, undefined, {
      code: 'FIELDS_IGNORED',
      facts: { fields: left },
    });
}

/**
 * Writes lines whose columns are at fixed positions. Nothing is cut off: a value that is too long, has a line
 * break or could not be told from its padding rejects its row.
 *
 * @example
 * fixedWidthSaver('accounts.txt', { layout: [{ name: 'id', width: 6, pad: '0' }, { name: 'name', width: 30 }] });
 */
export function fixedWidthSaver(location: TargetLocation, options: FixedWidthSaverOptions): Saver<unknown> {
  checkArgument('fixedWidthSaver', 'the location', location, isTargetLocation);
  checkOptions('fixedWidthSaver', options ?? {}, FIXED_WIDTH_SAVER_OPTIONS);
  const layout = placeLayout('fixedWidthSaver', options.layout);
  const columns = layout.columns.map(({ name }) => name);
  return fileFrame<unknown>(location, options, (file, context) => {
    const { existing } = file;
    const lineEnd = options.lineEnd ?? /\r\n?|\n/.exec(existing?.head ?? '')?.[0] ?? '\n';
    const writer = new LineWriter(layout, file.encoding);
    // Without a shape, only the rows can show that a name in the layout is misspelled.
    let unfilled = context.shape.columns ? [] : columns.map((_, index) => index);
    let written = false;
    noteFieldsLeftOut(columns, context);
    const table = tabulate(
      context,
      { columns },
      {
        check: (cell, name) => writer.check(cell, name),
        async start() {
          if (existing && !existing.endsWithNewline) await file.write(lineEnd);
          if (!existing && options.header) await file.write(writer.header() + lineEnd);
        },
        write(rows) {
          written = true;
          unfilled = unfilled.filter((index) => rows.every((cells) => cells[index] === null));
          return file.write(rows.map((cells) => writer.line(cells) + lineEnd).join(''));
        },
      },
    );
    return {
      ...table,
      async finish() {
        await table.finish();
        if (written)
          for (const index of unfilled)
            context.notice(`no row has a value for ${columns[index]}`, undefined, {
              code: 'COLUMN_NOT_FILLED',
              facts: { column: columns[index] },
            });
      },
    };
  });
}
