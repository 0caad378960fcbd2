import type { FlagGroup } from './flag-group.ts';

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
