import { RowpipeError } from '@rowpipe/core';
import type { Command, CommanderError } from 'commander';
import { commander } from './commander.ts';
import { COPY_FLAGS, runCopy } from './commands/copy.ts';
import { EXIT } from './exit-code.ts';
import type { CommandLine } from './flags/flag-group.ts';
import { plainCommandLine } from './flags/plain-command-line.ts';
import { Output } from './output/output.ts';
import { createProgram } from './program.ts';

/** Runs the command line and sets the exit code. The process then ends by itself, once its output is written. */
export async function main(args: readonly string[], version: string): Promise<void> {
  // A run hears of a failed write from the write itself; unheard, the event would end the process.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  const fail = (line: CommandLine, error: unknown): void =>
    new Output(line, { json: args.includes('--json') }).fail(error);
  const plain = args[0] === 'copy' ? plainCommandLine(args.slice(1), 2, COPY_FLAGS) : undefined;
  if (plain) return runCopy(plain, plain.operands).catch((error) => fail(plain, error));

  const program = await createProgram(version, args[0]);
  const command = program.commands.find((one) => one.name() === args[0]) ?? program;
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof commander().CommanderError && /^commander\.(help|version)/.test(error.code)) {
      process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
      return;
    }
    fail(command, error instanceof commander().CommanderError ? usageError(error, command) : error);
  }
}

function usageError({ message }: CommanderError, command: Command): RowpipeError {
  const [problem, suggestion] = message.replace(/^error: /, '').split('\n');
  const help = command.parent ? `See: rowpipe help ${command.name()}` : 'See: rowpipe help';
  return new RowpipeError('INVALID_OPTION', problem, { hint: suggestion?.replace(/^\((.*)\)$/, '$1') ?? help });
}
