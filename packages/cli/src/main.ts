import { RowpipeError } from '@rowpipe/core';
import { type Command, CommanderError } from 'commander';
import { EXIT } from './exit-code.ts';
import { Output } from './output/output.ts';
import { createProgram } from './program.ts';

/** Runs the command line and sets the exit code. The process then ends by itself, once its output is written. */
export async function main(args: readonly string[], version: string): Promise<void> {
  // A failed write already fails the run through its callback. Without a listener, the event would crash the process.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  const program = await createProgram(version, args[0]);
  const command = program.commands.find((one) => one.name() === args[0]) ?? program;
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && /^commander\.(help|version)/.test(error.code)) {
      process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
      return;
    }
    const output = new Output(command, [], { json: args.includes('--json') });
    output.fail(error instanceof CommanderError ? usageError(error, command) : error);
  }
}

function usageError({ message }: CommanderError, command: Command): RowpipeError {
  const [problem, suggestion] = message.replace(/^error: /, '').split('\n');
  const help = command.parent ? `See: rowpipe help ${command.name()}` : 'See: rowpipe help';
  return new RowpipeError('INVALID_OPTION', problem, { hint: suggestion?.replace(/^\((.*)\)$/, '$1') ?? help });
}
