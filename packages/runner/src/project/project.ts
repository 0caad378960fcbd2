import { checkArgument, is, redact } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { dependenciesOf, dependencyOrder } from './dependency-order.ts';
import type { ExportOptions, ImportOptions } from './job-options.ts';
import type { LoadedProject } from './loaded-project.ts';
import type { ProjectReport } from './project-report.ts';

interface Listed {
  readonly name: string;
  readonly table: string;
  /** Its path or URL as written, without a password; missing if it has none. */
  readonly file?: string;
}

/** What a project holds. Each importer stands after those that it depends on. */
export interface ProjectListing {
  readonly importers: readonly (Listed & { readonly dependsOn: readonly string[] })[];
  readonly exporters: readonly Listed[];
}

/** A project from `loadProject`. */
export interface Project {
  /** Runs the named importers, or all, after their dependencies. */
  import(names?: string | readonly string[], options?: ImportOptions): Promise<ProjectReport>;
  /** Runs the named exporters, or importers backwards; by default all. */
  export(names?: string | readonly string[], options?: ExportOptions): Promise<ProjectReport>;
  list(): ProjectListing;
  /** The project's database, which is connected on first use. */
  database(): Promise<Database>;
  /** Closes the database, if the project opened it. */
  close(): Promise<void>;
}

export const LOADED = Symbol.for('rowpipe.project');

/** The internals behind a public `Project`. `owner` names the calling function, for errors. */
export function loadedOf(project: Project, owner: string): LoadedProject {
  const isProject = is.check('one from loadProject()', (value) => LOADED in Object(value));
  checkArgument(owner, 'the project', project, isProject);
  return Reflect.get(project, LOADED);
}

export function listProject({ importers, exporters }: LoadedProject): ProjectListing {
  const fileOf = (place: unknown): Pick<Listed, 'file'> =>
    typeof place === 'string' || place instanceof URL ? { file: redact(String(place)) } : {};
  const order = dependencyOrder(importers, [...importers.keys()]);
  return {
    importers: [...importers]
      .sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))
      .map(([name, { model, source }]) => ({
        name,
        table: model.table,
        ...fileOf(source),
        dependsOn: dependenciesOf(importers, name),
      })),
    exporters: [...exporters].map(([name, { model, target }]) => ({ name, table: model.table, ...fileOf(target) })),
  };
}
