import { invalidOption } from '@rowpipe/core';
import { loadProject } from '@rowpipe/runner/config';
import { startWorker } from '@rowpipe/runner/queue';
import type { Command } from 'commander';
import { addFlags, type FlagGroup, givenFlags } from '../flags/flag-group.ts';
import { parse } from '../flags/flag-values.ts';
import { QUEUE_PREFIX_FLAG } from '../flags/queue-flags.ts';
import { PROJECT_FLAGS } from '../flags/shared-flags.ts';
import { untilInterrupted } from '../interruptible.ts';
import { Output, printError } from '../output/output.ts';
import { watch } from '../watch-run.ts';

const WORKER_FLAGS: FlagGroup = {
  heading: 'Queue',
  flags: [
    { flag: '--queue <url>', help: 'the Redis that the imports use' },
    QUEUE_PREFIX_FLAG,
    {
      flag: '--stall-ms <n>',
      help: 'how long this worker may be silent before its chunk goes to another; 30000 by default',
      parse: parse.count,
    },
  ],
};

interface WorkerFlags {
  readonly config?: string;
  readonly queue?: string;
  readonly queuePrefix?: string;
  readonly stallMs?: number;
}

const EXAMPLES = `
SIGTERM and Ctrl-C finish the current chunk first.

Examples:
  rowpipe worker --queue redis://localhost
  rowpipe import books --queue redis://localhost`;

async function run(output: Output, flags: WorkerFlags, signal: AbortSignal): Promise<void> {
  const { config, queue: url, queuePrefix: prefix, stallMs } = flags;
  if (url === undefined) throw invalidOption('startWorker', 'a worker needs a queue', 'Give --queue redis://HOST.');
  const project = await loadProject(config);
  try {
    const worker = await startWorker(project, {
      ...{ url, prefix, stallMs },
      onChunk: ({ name, chunk }) => output.log([`${name}: chunk ${chunk} is committed`]),
      onError: printError,
    });
    output.result({ status: 'waiting' }, () => ['Waiting for chunks']);
    await untilInterrupted(signal);
    await worker.close();
  } finally {
    await project.close();
  }
}

export function define(command: Command): void {
  addFlags(command, PROJECT_FLAGS, WORKER_FLAGS)
    .summary('save the chunks of queued imports')
    .description('Saves the chunks of the project\'s "rowpipe import --queue", one at a time, until it is stopped.')
    .addHelpText('after', EXAMPLES)
    .action(async () => {
      const output = new Output(command);
      await watch(output, ({ signal }) => run(output, givenFlags(command, PROJECT_FLAGS, WORKER_FLAGS), signal));
    });
}
