import { RowpipeError } from './rowpipe-error.ts';

/** The error of a failed import: for a missing package, one with its install command, and otherwise `cause` itself. */
export function importError(names: string, cause: unknown): unknown {
  if (!String((cause as NodeJS.ErrnoException).code).endsWith('MODULE_NOT_FOUND')) return cause;
  return new RowpipeError('MISSING_DEPENDENCY', `this needs ${names}`, { hint: `Run: npm install ${names}`, cause });
}

/**
 * Imports a dependency on first use. An optional one needs its `import()` directly inside a `try` instead, which is
 * what tells a bundler that it may be missing.
 */
export async function loadPackage<T>(names: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    throw importError(names, cause);
  }
}

/** Imports a package that cannot be bundled, since it loads files of its own. Bundlers do not follow this import. */
export function importInstalled<T>(name: string): Promise<T> {
  return loadPackage(name, () => import(/* webpackIgnore: true */ /* @vite-ignore */ name));
}
