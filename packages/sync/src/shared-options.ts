import { invalidOption, is, type OptionCheck } from '@rowpipe/core';
import { cannotConfine, type Database, isDatabase, storeOf } from '@rowpipe/databases/contracts';

const isNameMap = (value: unknown): boolean =>
  is.object.accepts(value) && Object.entries(Object(value)).flat().every(is.name.accepts);

/** Checks of the options that both ends have. */
export const SHARED_OPTIONS = {
  database: is.check('a database from connect()', isDatabase),
  folders: is.check('an object of names and paths', isNameMap),
  token: is.check(
    'printable ASCII text without spaces',
    (value) => typeof value === 'string' && /^[!-~]+$/.test(value),
  ),
  hasher: is.check(
    'an object with a name and a start function',
    (value) => is.name.accepts(Object(value).name) && is.function.accepts(Object(value).start),
  ),
} satisfies Record<string, OptionCheck>;

export const isRenaming: OptionCheck = is.check("an object of the server's names and this side's", isNameMap);

/** Refuses tables without a database that can mirror them. */
export function checkDatabase(owner: string, database: Database | undefined, hasTables: boolean): void {
  if (!database && hasTables) throw invalidOption(owner, 'tables need a database');
  if (database && storeOf(database, owner).scope)
    throw cannotConfine(owner, 'mirroring', 'Use the database without a scope.');
  if (!database || storeOf(database, owner).capabilities.runsSql) return;
  const hint = "Copy a collection with mongoReader and mongoSaver, in the mode 'sync'.";
  throw invalidOption(owner, 'only SQL databases can be mirrored, and MongoDB is none', hint);
}
