import { readFileSync } from 'node:fs';
import { definitionNamed, type LoadedProject } from '../../project/index.ts';
import { hashOf } from '../../resume/index.ts';

/**
 * Gives a hash of all that a worker's part of an importer depends on, as far as it can be seen. Call it when the
 * project has just been loaded, since the config's file may change under a process that keeps running.
 */
export function fingerprints(project: LoadedProject): (name: string) => Promise<string> {
  const config = project.file && readFileSync(project.file, 'utf8').replaceAll('\r\n', '\n');
  return (name) => {
    const definition = definitionNamed(project.importers, name, 'importer');
    const { source, sourceOptions, disk, rejects, listeners, run, ...shared } = definition;
    return hashOf([config, shared]);
  };
}
