import { mkdirSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { toRowpipeError } from '@rowpipe/core';
import type { Formats } from '../formats/index.ts';
import type { FileOptions, ImporterDefinition } from './definition.ts';

const HAS_SCHEME = /^[a-z][\w+.-]+:/i;

/** What a job needs from its project to resolve paths and format names. */
export interface ProjectContext {
  /** The folder at which relative paths start. */
  readonly root: string;
  readonly formats: Formats;
}

/** A file or database, with its path resolved. */
export interface Located<Location> {
  readonly location: Location;
  readonly options: FileOptions;
  /** The options were written for another file, so those that this one's format lacks are left out. */
  readonly borrowed: boolean;
}

/** A path of a definition, as seen from the working folder. URLs and streams stay as they are. */
export function fromRoot<Location>(root: string, location: Location): Location | string {
  if (typeof location !== 'string' || location === '-') return location;
  const file = /^sqlite3?:(?:\/\/)?(?!:memory:)(.+)$/is.exec(location)?.[1];
  if (file !== undefined) return `sqlite:${resolve(root, file)}`;
  if (HAS_SCHEME.test(location) || isAbsolute(location)) return location;
  const near = relative(process.cwd(), resolve(root, location));
  return near.startsWith('..') ? resolve(root, location) : near || '.';
}

/** Resolves a definition's file. A file `given` in its place does not inherit the definition's disk or format. */
export function locate<Location>(
  own: { readonly location: Location; readonly options: FileOptions; readonly disk: FileOptions['disk'] },
  given: Location | undefined,
  { root, formats }: ProjectContext,
): Located<Location | string> {
  const { location, options } = own;
  if (given === undefined) {
    const disk = options.disk ?? own.disk;
    return { location: disk ? location : fromRoot(root, location), options: { ...options, disk }, borrowed: false };
  }
  const [ownName, givenName] = [formats.nameFor(location), formats.nameFor(given)];
  const alike = givenName === undefined || givenName === (ownName ?? options.format);
  const format = alike ? (options.format ?? (givenName ? undefined : ownName)) : undefined;
  // A path into JSON means nothing in XML, though both readers have the option.
  const kept = alike
    ? options
    : { ...options, path: undefined, columns: undefined, header: undefined, headerOffset: undefined };
  return { location: given, options: { ...kept, format, disk: undefined, gzip: undefined }, borrowed: true };
}

/** Makes the folder of a local file that is about to be written. Other disks make their own. */
export function makeFolderOf(location: unknown, disk?: FileOptions['disk']): void {
  if (typeof location !== 'string' || disk !== undefined || HAS_SCHEME.test(location)) return;
  try {
    mkdirSync(dirname(location), { recursive: true });
  } catch (error) {
    throw toRowpipeError(error, 'WRITE_FAILED', { source: location });
  }
}

/** The options with which an importer reads a file that is given in place of its source. */
export function optionsForGiven(
  { source, sourceOptions: options, disk }: ImporterDefinition,
  file: string,
  project: ProjectContext,
): FileOptions {
  return locate<unknown>({ location: source, options, disk }, file, project).options;
}
