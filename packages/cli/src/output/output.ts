import { errorOfReject, messageOf, type Notice, type Problem, type Reject, RowpipeError, redact } from '@rowpipe/core';
import type { CopyReport } from '@rowpipe/jobs/copy-tables';
import { stringifyJson } from '@rowpipe/text/json';
import type { Command } from 'commander';
import { EXIT } from '../exit-code.ts';
import { changesText } from './changes-text.ts';
import { diffText } from './diff-text.ts';
import { flagWording } from './flag-wording.ts';
import { noticeText, summaryOf } from './report-text.ts';
import { planText, tablesText } from './tables-text.ts';
import { counted, digits, printable } from './wording.ts';

/** What a command says, and its exit code. Under `--json` that is one object, in success and failure alike. */
export class Output {
  readonly json: boolean;
  readonly quiet: boolean;
  /** Rows go to standard output, so nothing else may. */
  readonly dataOnStdout: boolean;
  readonly #reword: ReturnType<typeof flagWording>;

  /** `targets` are the files that the command writes. */
  constructor(command: Command, targets: readonly unknown[] = [], { json, quiet } = command.opts()) {
    this.json = json === true;
    this.quiet = quiet === true;
    this.dataOnStdout = targets.some((target) => target === '-' || target === '/dev/stdout');
    this.#reword = flagWording(command.options.flatMap(({ long }) => long ?? []));
  }

  /** Whether a progress bar has a terminal to itself. */
  get showsProgress(): boolean {
    const { quiet, dataOnStdout } = this;
    return process.stderr.isTTY && process.env.TERM !== 'dumb' && !quiet && !(dataOnStdout && process.stdout.isTTY);
  }

  /** A command's answer on standard output: as JSON, or as the lines that `text` makes. */
  result(value: object, text: () => readonly string[]): void {
    if (this.json) this.#json(value);
    else write(process.stdout, text());
  }

  /** Lines for a person, on standard error. */
  log(lines: readonly string[]): void {
    if (!this.json && !this.quiet) write(process.stderr, lines);
  }

  notices(notices: readonly Notice[]): void {
    const reworded = notices.map((notice) => ({ ...notice, message: this.#reword(notice.message, notice.facts) }));
    this.log(reworded.map((notice) => `notice: ${noticeText(notice)}`));
  }

  /** A line for each of these rejects, and one for the rest of the `total`. */
  rejectLines(shown: readonly Reject[], total: number): string[] {
    const lines = shown.map((reject) => `rejected: ${this.#messageOf(errorOfReject(reject))}`);
    const more = shown.length > 0 ? total - shown.length : 0;
    return more > 0 ? [...lines, `rejected: … and ${digits(more)} more`] : lines;
  }

  /** The report of a completed run, with the first of its rejects. */
  report(report: CopyReport, rejects: readonly Reject[] = []): void {
    if (this.json) this.#json(report);
    else if (report.ddl) write(process.stdout, planText(report));
    this.notices(report.notices);
    if (report.ddl) {
      this.log([`Dry run: ${counted(report.tables?.length ?? 0, 'table')} planned; nothing was changed`]);
      return;
    }
    this.log([
      ...tablesText(report),
      ...this.rejectLines(rejects, report.rejected),
      ...changesText(report, process.stderr.columns || undefined),
      summaryOf(report),
    ]);
    const { verification } = report;
    if (verification) this.log(diffText(verification, ['the source', 'the target']));
    process.exitCode = report.rejected > 0 ? EXIT.rejects : verification?.equal === false ? EXIT.different : EXIT.done;
  }

  fail(error: unknown): void {
    const { json, dataOnStdout } = this;
    const known = error instanceof RowpipeError ? error : undefined;
    // The pipe was closed by its reader, such as `head`. That is not a failure.
    if (dataOnStdout && known?.source === 'standard output' && Object(known.cause).code === 'EPIPE') return;

    const { code, source, line, record, field, hint, facts, report } = known ?? {};
    const message = known ? this.#messageOf(known) : redact(messageOf(error));
    process.exitCode = code === 'INVALID_OPTION' ? EXIT.usage : EXIT.failed;
    if (json) {
      const status = code === 'CANCELLED' ? 'cancelled' : 'failed';
      const problems = known?.problems?.map(withoutPasswords);
      const advice = hint && this.#reword(hint, { options: optionsNamed(error) });
      const details = { code, message, source, line, record, field, hint: advice, facts, problems };
      this.#json({ status, ...report, error: details });
      if (dataOnStdout) return;
    }
    this.notices(report?.notices ?? []);
    // A source map's error lists its mistakes line by line. In any other message, a line break is data and is escaped.
    const lines = facts?.mistakes ? `error: ${message}`.split('\n') : [`error: ${message}`];
    if (code !== 'CANCELLED' || !report) write(process.stderr, lines);
    if (report) this.log(tablesText(report));
    if (report && (report.read > 0 || code === 'CANCELLED')) this.log([summaryOf(report)]);
  }

  /** The file and field at its start are the user's names, so they stay as they are. */
  #messageOf(error: RowpipeError): string {
    const { code, message, source, line, record, field, facts } = error;
    const position = new RowpipeError(code, '', { source, line, record, field }).message;
    return position + this.#reword(message.slice(position.length), { ...facts, options: optionsNamed(error) });
  }

  #json(value: object): void {
    const stream = this.dataOnStdout ? process.stderr : process.stdout;
    stream.write(`${stringifyJson(value, { lenient: true })}\n`);
  }
}

/** For a command that goes on after an error, such as a server. */
export const printError = (error: unknown): void => write(process.stderr, [`error: ${redact(messageOf(error))}`]);

/** An error's message also quotes those of its problems and its cause. */
function optionsNamed(error: unknown): unknown[] {
  if (!(error instanceof RowpipeError)) return [];
  const own = [error, ...(error.problems ?? [])].flatMap(({ facts }) => facts?.options ?? []);
  return [...own, ...optionsNamed(error.cause)];
}

function withoutPasswords({ value, reason, ...problem }: Problem): Problem {
  return { ...problem, value: typeof value === 'string' ? redact(value) : value, reason: redact(reason) };
}

function write(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  if (lines.length > 0) stream.write(`${lines.map(printable).join('\n')}\n`);
}
