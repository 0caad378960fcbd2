/**
 * The settings that decide how the server writes and reads values, each with the SQL for the value that rowpipe counts
 * on. They are only ever set for one transaction: behind a pooler the next one may be on another backend, and a
 * connection of the user's must stay as it is. The time zone is left alone, since defaults and the user's SQL use it.
 */
const FIXED: Readonly<Record<string, string>> = {
  datestyle: "'ISO'",
  intervalstyle: "'postgres'",
  extra_float_digits: "'3'",
  bytea_output: "'hex'",
  array_nulls: "'on'",
  xmloption: "'content'",
  quote_all_identifiers: "'off'",
  // Money is stored as a count of the currency's smallest unit, so a locale without cents must stay.
  lc_monetary: "case scale(0::money::numeric) when 2 then 'C' else current_setting('lc_monetary') end",
};

const setLocally = (name: string, sql: string): string => `set_config('${name}', ${sql}, true)`;
const savedAs = (name: string): string => `rowpipe.saved_${name}`;

/** A run waits for its source or its target with its transaction open, and that is no sign of a forgotten one. */
const STAY_WHILE_IDLE = setLocally('idle_in_transaction_session_timeout', "'0'");

/** Ends the statement, and so the locks, of a client that has gone. Not every server and system can. */
const WATCH_CLIENT = `case when current_setting('client_connection_check_interval', true) = '0' and version() ~ 'linux'
  then ${setLocally('client_connection_check_interval', "'1000'")} end`;

/** A text literal that means the same whatever `standard_conforming_strings` and `backslash_quote` are. */
export const literal = (text: string): string => `${text.includes('\\') ? 'E' : ''}'${text.replace(/['\\]/g, '$&$&')}'`;

/** The statements that put the settings in place. */
export interface Settings {
  /** They decide which table a name means. */
  readonly hasSearchPath: boolean;
  /** For the rest of a transaction of rowpipe's own. */
  readonly begin: string;
  /** Before and after one statement, in a transaction that may be the user's. */
  readonly enter: string;
  readonly leave: string;
  /** Before and after a statement that cannot be in a transaction. */
  readonly enterSession: string;
  readonly leaveSession: string;
}

export function settingsFor(searchPath?: string): Settings {
  const entries = Object.entries({ ...FIXED, ...(searchPath && { search_path: literal(searchPath) }) });
  const apply = entries.map(([name, sql]) => setLocally(name, sql));
  const save = entries.map(([name]) => setLocally(savedAs(name), `current_setting('${name}')`));
  const restore = entries.map(([name]) => setLocally(name, `current_setting('${savedAs(name)}')`));
  return {
    hasSearchPath: Boolean(searchPath),
    begin: `select ${[...apply, STAY_WHILE_IDLE, WATCH_CLIENT]}`,
    enter: `select ${[...save, ...apply]}`,
    // If the statement has ended the transaction, the settings have gone with it.
    leave: `select ${restore} where current_setting('${savedAs('datestyle')}', true) <> ''`,
    enterSession: `select set_config('search_path', ${literal(searchPath ?? '')}, false)`,
    leaveSession: 'reset search_path',
  };
}

/**
 * Rows of tables that need each other cannot be saved one table after the other with every key checked at once. This
 * defers those foreign keys again that are declared as deferred, and lie on a circle through more than one table.
 */
export const DEFER_CIRCULAR_KEYS = `do $$ declare names text; begin
  with recursive keys as (select * from pg_constraint where contype = 'f' and conrelid <> confrelid),
    reached (start, relation) as (
      select confrelid, confrelid from keys where condeferred
      union select start, confrelid from reached join keys on conrelid = relation)
  select string_agg(format('%s.%I', connamespace::regnamespace, conname), ', ') into names
  from keys join reached on start = confrelid and relation = conrelid
  where condeferred and has_schema_privilege(connamespace, 'usage');
  if names is not null then execute 'set constraints ' || names || ' deferred'; end if;
end $$`;
