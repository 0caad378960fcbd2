import { type CopyOptions, copy } from '@rowpipe/runner/run';
import type { Command } from 'commander';
import { LIMIT_FLAGS, READING_FLAGS, readingOptions, WRITING_FLAGS, writingOptions } from '../flags/file-flags.ts';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { MAP_FLAGS, mapOfFlags } from '../flags/map-flags.ts';
import { RESUME_FLAGS, RUN_FLAGS, SCOPE_FLAGS, SEVERAL_TABLES_FLAGS } from '../flags/shared-flags.ts';
import { LOCALE_FLAGS, TABLE_FLAGS } from '../flags/table-flags.ts';
import { Output } from '../output/output.ts';
import { projectFormats } from '../project-formats.ts';
import { watchRun } from '../watch-run.ts';

const END_FLAGS: FlagGroup = {
  heading: 'Source and target',
  flags: [
    { flag: '--from <format>', help: "the source's format; by default its extension or content tells" },
    { flag: '--to <format>', help: "the target's format; by default its extension tells, and - gets csv" },
    { flag: '--table <name>', help: "the table or collection (of two, the target's); by default the file's name" },
    { flag: '--source-table <name>', help: 'the table to read, where both ends are databases' },
    { flag: '--query <query>', help: 'SQL to read, or a MongoDB filter or pipeline in JSON' },
    { flag: '--verify', help: 'compare the target with the source at the end, as diff does' },
  ],
};

const EXAMPLES = `
Formats: csv, tsv, json, ndjson, xml, xlsx, parquet, fixed-width and sqlite (.db,
.sqlite); xls, ods, excel-xml and html-table for reading; html for writing.
A file that ends in .gz is unpacked or packed. A source may be a zip archive.

Examples:
  rowpipe copy products.csv shop.db
  rowpipe copy shop.db products.xlsx
  rowpipe copy feed.xml postgres://localhost/shop --table products \\
    --key ean --on-duplicate update --rejects rejects.csv
  rowpipe copy prices.csv shop.db --key sku --mode sync --dry-run
  rowpipe copy mysql://localhost/old postgres://localhost/new --table orders
  rowpipe copy mysql://localhost/old postgres://localhost/new --all-tables --verify
  rowpipe copy shop.db - --to ndjson --query "select * from products"
  rowpipe copy mysql://localhost/old shop.db --map products.json --prefix ps_
  cat orders.json | rowpipe copy - orders.csv.gz

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 done with rejects or differences.`;

async function runCopy(command: Command, source: string, target: string): Promise<void> {
  const flags = givenFlags<CopyOptions>(command, END_FLAGS, SEVERAL_TABLES_FLAGS, SCOPE_FLAGS, RUN_FLAGS, RESUME_FLAGS);
  const options: CopyOptions = {
    ...flags,
    options: { ...(await readingOptions(command)), ...givenFlags(command, TABLE_FLAGS, LOCALE_FLAGS) },
    targetOptions: await writingOptions(command),
    formats: await projectFormats([source, target, flags.rejects], [flags.from, flags.to]),
  };
  const output = new Output(command, [target, options.rejects]);
  await watchRun(output, async (watched) =>
    copy(source, target, { ...options, map: await mapOfFlags(command), ...watched }),
  );
}

export function define(command: Command): void {
  const ofRun = [END_FLAGS, SEVERAL_TABLES_FLAGS, MAP_FLAGS, RUN_FLAGS, RESUME_FLAGS];
  addFlags(command, ...ofRun, TABLE_FLAGS, SCOPE_FLAGS, LOCALE_FLAGS, READING_FLAGS, WRITING_FLAGS, LIMIT_FLAGS)
    .summary('copy rows between files and databases')
    .description(
      'Copies rows between files and databases. By default the first bad row stops it, with the target as it was.',
    )
    .argument('<source>', 'a path, a glob, a URL, or - for standard input')
    .argument('<target>', 'a path, a URL, or - for standard output')
    .addHelpText('after', EXAMPLES)
    .action((source: string, target: string) => runCopy(command, source, target));
}
