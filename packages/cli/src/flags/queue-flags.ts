import { invalidOption } from '@rowpipe/core';
import type { QueueOptions } from '@rowpipe/runner/project';
import type { Flag, FlagGroup } from './flag-group.ts';
import { parse } from './flag-values.ts';

export const QUEUE_PREFIX_FLAG: Flag = {
  flag: '--queue-prefix <name>',
  help: 'what the keys in Redis begin with; rowpipe by default',
};

export const QUEUE_FLAGS: FlagGroup = {
  heading: 'Queueing',
  flags: [
    { flag: '--queue <url>', help: 'have "rowpipe worker" processes save the chunks, through this Redis' },
    QUEUE_PREFIX_FLAG,
    { flag: '--max-chunks <n>', help: 'chunks that may be unfinished; 16 by default', parse: parse.count },
    { flag: '--attempts <n>', help: 'tries at a chunk before it fails the run; 3 by default', parse: parse.count },
    {
      flag: '--timeout-ms <n>',
      help: 'how long to wait for a worker or for Redis; 60000 by default',
      parse: parse.count,
    },
    { flag: '--detach', help: 'go on in the background once the import has begun' },
  ],
};

export interface QueueFlags extends Omit<QueueOptions, 'url' | 'prefix'> {
  readonly queue?: string;
  readonly queuePrefix?: string;
  readonly detach?: boolean;
}

/** The option `queue` that the flags stand for. */
export function queueOf(flags: QueueFlags): QueueOptions | undefined {
  const { queue: url, queuePrefix: prefix, detach: _detach, ...limits } = flags;
  if (url !== undefined) return { url, prefix, ...limits };
  const [stray] = Object.keys(flags);
  if (stray !== undefined) throw invalidOption('import', `${stray} needs --queue`);
  return undefined;
}
