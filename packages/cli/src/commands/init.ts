import { type InitOptions, initProject } from '@rowpipe/runner/init';
import type { Command } from 'commander';
import { READING_FLAGS, readingOptions } from '../flags/file-flags.ts';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { LOCALE_FLAGS } from '../flags/table-flags.ts';
import { Output } from '../output/output.ts';
import { watch } from '../watch-run.ts';

const INIT_FLAGS: FlagGroup = {
  heading: 'Project',
  flags: [
    { flag: '--database <url>', help: 'written into the config as it is; sqlite:rowpipe.db by default' },
    { flag: '--table <name>', help: "by default the sample's name" },
    { flag: '--from <format>', help: "the sample's format; by default its extension or content tells" },
    { flag: '--config <file>', help: 'the file to write; rowpipe.config.ts by default' },
    { flag: '--force', help: 'replace that file if it exists' },
  ],
};

const EXAMPLES = `
Examples:
  rowpipe init products.csv && rowpipe import
  rowpipe init feed.xml --database postgres://localhost/shop --table products`;

export function define(command: Command): void {
  addFlags(command, INIT_FLAGS, READING_FLAGS, LOCALE_FLAGS)
    .summary('write a project with an importer for a sample file')
    .description("Writes a project's config, with an importer for the columns of a sample file.")
    .argument('<sample>', 'a path or a URL')
    .addHelpText('after', EXAMPLES)
    .action(async (sample: string) => {
      const reading = { ...(await readingOptions(command)), ...givenFlags(command, LOCALE_FLAGS) };
      const options: InitOptions = { ...givenFlags<InitOptions>(command, INIT_FLAGS), options: reading };
      const output = new Output(command);
      const written = await watch(output, (watched) => initProject(sample, { ...options, ...watched }));
      if (!written) return;
      const { config, importer, key } = written;
      output.result(written, () => []);
      output.log([
        `Wrote ${config}, with the importer ${importer}, ${key === undefined ? 'which has no key yet' : `keyed by ${key}`}.`,
        `Next: rowpipe import ${importer}${options.config ? ` --config ${config}` : ''}`,
      ]);
    });
}
