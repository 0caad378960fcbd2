import type { ImporterDefinition } from '@rowpipe/jobs/importer';
import { LoadedProject } from '@rowpipe/runner/project';
import { type Call, databaseOf } from '../handler/call.ts';

function changed<T>(definitions: ReadonlyMap<string, T>, change: Partial<T>): Map<string, T> {
  return new Map([...definitions].map(([name, definition]) => [name, { ...definition, ...change }]));
}

/**
 * The project as a request's run sees it, with its database confined to the scope. It has no rejects files, which all
 * scopes would share, and no history, since the handler records its runs itself. A check also has no listeners.
 */
export async function projectFor(call: Call, purpose: 'check' | 'run'): Promise<LoadedProject> {
  const { config, importers, exporters, root, file } = call.service.project;
  const isCheck = purpose === 'check';
  const change: Partial<ImporterDefinition> = { rejects: undefined, ...(isCheck && { listeners: [] }) };
  const on = isCheck ? undefined : config.on;
  const settings = { ...config, database: await databaseOf(call), history: false, rejects: undefined, on };
  const definitions = { importers: changed(importers, change), exporters: changed(exporters, { rejects: undefined }) };
  return new LoadedProject(settings, definitions, root, file);
}
