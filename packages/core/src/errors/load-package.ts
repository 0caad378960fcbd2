import { RowpipeError } from './rowpipe-error.ts';

/** Imports a driver or optional peer on first use. A missing one gives its install command. */
export async function loadPackage<T>(names: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    if (!String((cause as NodeJS.ErrnoException).code).endsWith('MODULE_NOT_FOUND')) throw cause;
    throw new RowpipeError('MISSING_DEPENDENCY', `this needs ${names}`, { hint: `Run: npm install ${names}`, cause });
  }
}
