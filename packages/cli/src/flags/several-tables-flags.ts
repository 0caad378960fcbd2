import type { FlagGroup } from './flag-group.ts';
import { parse } from './flag-values.ts';

/** They set `TableSelection`. */
export const SEVERAL_TABLES_FLAGS: FlagGroup = {
  heading: 'Several tables',
  flags: [
    { flag: '--all-tables', help: 'every table of a database, file of a folder or sheet of a workbook' },
    { flag: '--tables <a,b*>', help: 'only these tables; * stands for any text', parse: parse.names },
    { flag: '--except-tables <a,b*>', help: 'all but these tables', parse: parse.names },
  ],
};
