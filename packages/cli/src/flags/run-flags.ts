import type { FlagGroup } from './flag-group.ts';
import { parse } from './flag-values.ts';

/** They set `RunOptions`, but for `--rejects`, which gives a path. */
export const RUN_FLAGS: FlagGroup = {
  heading: 'Bad rows and transactions',
  flags: [
    { flag: '--rejects <file>', help: 'go on past bad rows, and write them here with _line and _error' },
    { flag: '--max-errors <n>', help: 'bad rows to bear: a count, or a share such as 1%', parse: parse.countOrShare },
    { flag: '--dry-run', help: 'show the counts, rejects and sample changes, and change no data' },
    { flag: '--transaction <mode>', help: 'what commits together', choices: ['run', 'chunk', 'row', 'none'] },
    { flag: '--chunk-size <n>', help: 'rows in a commit, where work commits as it goes', parse: parse.count },
  ],
};

/** They set `OutputOptions`. */
export const OUTPUT_FLAGS: FlagGroup = {
  heading: 'Messages',
  flags: [
    { flag: '--json', help: 'print the result, or the error, as one JSON object' },
    { flag: '-q, --quiet', help: 'print no progress, notices or summary' },
  ],
};
