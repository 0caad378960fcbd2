import type { FlagGroup } from './flag-group.ts';

/** They set `ResumeOptions`. */
export const RESUME_FLAGS: FlagGroup = {
  heading: 'Resuming',
  flags: [
    {
      flag: '--resume',
      help: 'commit as it goes, with a checkpoint in the target, and go on where the same command stopped',
    },
    { flag: '--restart', help: 'as --resume, but from the first row; the rows that were committed stay' },
  ],
};
