import { loadProject } from '@rowpipe/runner/config';
import type { ProjectListing } from '@rowpipe/runner/project';
import type { Command } from 'commander';
import { addFlags } from '../flags/flag-group.ts';
import { PROJECT_FLAGS } from '../flags/shared-flags.ts';
import { Output } from '../output/output.ts';
import { textTable } from '../output/text-table.ts';

function listingText({ importers, exporters }: ProjectListing): string[] {
  const imports = importers.map(({ name, table, file = '', dependsOn }) => [name, table, file, dependsOn.join(', ')]);
  const exports = exporters.map(({ name, table, file = '' }) => [name, table, file]);
  const lines = [
    ...(imports.length > 0 ? ['', ...textTable(['Importer', 'Table', 'Source', 'Runs after'], imports)] : []),
    ...(exports.length > 0 ? ['', ...textTable(['Exporter', 'Table', 'Target'], exports)] : []),
  ];
  return lines.length > 0 ? lines.slice(1) : ['The project has no importers or exporters.'];
}

export function define(command: Command): void {
  addFlags(command, PROJECT_FLAGS)
    .summary("show a project's importers and exporters")
    .description(
      "Shows a project's importers in the order in which they run, with their dependencies, and its exporters.",
    )
    .action(async () => {
      const listing = (await loadProject(command.opts().config)).list();
      new Output(command).result(listing, () => listingText(listing));
    });
}
