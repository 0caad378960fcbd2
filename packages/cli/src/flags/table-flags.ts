import type { FlagGroup } from './flag-group.ts';
import { parse } from './flag-values.ts';

/** They set the options of `sqlSaver` and `mongoSaver`. */
export const TABLE_FLAGS: FlagGroup = {
  heading: 'Writing to a database',
  flags: [
    { flag: '--key <a,b>', help: 'the columns that identify a row', parse: parse.names },
    {
      flag: '--on-duplicate <action>',
      help: 'for a row whose key is stored',
      choices: ['skip', 'update', 'fail', 'updateIfNewer'],
    },
    {
      flag: '--mode <mode>',
      help: 'how the source relates to the stored rows',
      choices: ['append', 'overwrite', 'update', 'sync', 'prune', 'validate'],
    },
    {
      flag: '--compare-timestamp <column>',
      help: 'what updateIfNewer compares; updated_at by default',
      parse: (column) => ({ column }),
    },
    { flag: '--update-only', help: 'skip rows whose key is not stored' },
    { flag: '--preserve <a,b>', help: 'columns that are inserted but never updated', parse: parse.names },
    { flag: '--delete-where <column=value>', help: 'delete only such rows; may be repeated', parse: parse.pair },
    { flag: '--soft-delete <column>', help: 'mark rows in this column instead of deleting them' },
    { flag: '--allow-empty', help: 'let a source without rows delete everything' },
    { flag: '--cascade', help: 'let overwrite reach other tables through foreign keys' },
    { flag: '--unknown-columns <action>', help: 'for a field that has no column', choices: ['fail', 'ignore', 'add'] },
    { flag: '--no-create-table', help: 'fail if the table is missing' },
    {
      flag: '--column-types <column=type>',
      help: 'for a new table, such as zip=text; may be repeated',
      parse: parse.columnType,
    },
    { flag: '--field-types <field=type>', help: "a MongoDB field's type; may be repeated", parse: parse.pair },
    { flag: '--time-zone <zone>', help: 'the zone of times that have none, such as Europe/Paris' },
  ],
};

export const LOCALE_FLAGS: FlagGroup = {
  heading: 'Text in typed columns',
  flags: [
    { flag: '--locale <tag>', help: 'how the source writes numbers and dates, such as de-DE' },
    { flag: '--date-format <format>', help: 'how the source writes dates, such as dd/MM/yyyy' },
  ],
};
