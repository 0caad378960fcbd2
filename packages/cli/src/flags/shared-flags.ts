import { InvalidArgumentError } from 'commander';
import type { FlagGroup } from './flag-group.ts';
import { parse } from './flag-values.ts';

export const PROJECT_FLAGS: FlagGroup = {
  heading: 'Project',
  flags: [
    { flag: '--config <file>', help: "the project's config, or its folder; by default the nearest rowpipe.config.ts" },
  ],
};

/** They set `RunOptions`, but for `--rejects`, which gives a path. */
export const RUN_FLAGS: FlagGroup = {
  heading: 'Bad rows and transactions',
  flags: [
    { flag: '--rejects <file>', help: 'go on past bad rows, and write them here with _line and _error' },
    { flag: '--max-errors <n>', help: 'bad rows to allow: a count, or a share such as 1%', parse: parse.countOrShare },
    { flag: '--dry-run', help: 'show the counts, rejects and sample changes, and change no data' },
    { flag: '--transaction <mode>', help: 'what commits together', choices: ['run', 'chunk', 'row', 'none'] },
    { flag: '--chunk-size <n>', help: 'rows in a commit, where work commits as it goes', parse: parse.count },
  ],
};

/** They set `ResumeOptions` and `IncrementalOptions`. */
export const RESUME_FLAGS: FlagGroup = {
  heading: 'Resuming and repeating',
  flags: [
    {
      flag: '--resume',
      help: 'commit as it goes, with a checkpoint in the target, and go on where the same command stopped',
    },
    {
      flag: '--incremental [column]',
      help: 'read only what is new since the last run: by a growing column, or else by file',
    },
    { flag: '--overlap <amount>', help: 'read this much again, for late commits: a number, or a time such as 10m' },
    { flag: '--restart', help: 'forget the checkpoint or position and begin at the first row; saved rows stay' },
  ],
};

/** They set `TableSelection`. */
export const SEVERAL_TABLES_FLAGS: FlagGroup = {
  heading: 'Several tables',
  flags: [
    { flag: '--all-tables', help: 'every table of a database, file of a folder or sheet of a workbook' },
    { flag: '--tables <a,b*>', help: 'only these tables; * stands for any text', parse: parse.names },
    { flag: '--except-tables <a,b*>', help: 'all but these tables', parse: parse.names },
  ],
};

/** An integer becomes a number, since MongoDB and a new table go by its type. A text column gets its digits. */
function scope(text: string, previous: Readonly<Record<string, unknown>> = {}): Record<string, unknown> {
  const [[name, value]] = Object.entries(parse.pair(text));
  if (Object.hasOwn(previous, name)) throw new InvalidArgumentError(`A scope has one value for ${name}.`);
  return { ...previous, [name]: /^(0|-?[1-9]\d{0,14})$/.test(String(value)) ? Number(value) : value };
}

export const SCOPE_FLAGS: FlagGroup = {
  heading: 'Tenants',
  flags: [
    { flag: '--scope <column=value>', help: 'keep to the rows with this value, such as tenant_id=7', parse: scope },
  ],
};

export const RUN_SCOPE_FLAGS: FlagGroup = {
  heading: 'Tenants',
  flags: [{ flag: '--scope <column=value>', help: 'only runs that had this scope', parse: scope }],
};
