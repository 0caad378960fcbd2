import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

/** Identifies a process, so that another on the same machine can check whether it is alive. */
export interface ProcessMark {
  /** The host name and pid namespace. A pid only has meaning within one. */
  readonly machine: string;
  readonly pid: number;
  /** When the process started, where the system has /proc. It detects a reused pid. */
  readonly birth?: string;
}

const SILENT_MS = 60_000;
/** How long a silent run counts as live, if its pid exists but may have been reused. */
const DOUBTFUL_MS = 24 * 3_600_000;
const START_TIME_FIELD = 19;

function orNothing(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function birthOf(pid: number): string | undefined {
  return orNothing(() => {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return fields[0] === 'Z' ? 'ended' : `${boot} ${fields[START_TIME_FIELD]}`;
  });
}

const thisMachine = (): string => `${hostname()} ${orNothing(() => readlinkSync('/proc/self/ns/pid')) ?? ''}`.trim();

export function processMark(): ProcessMark {
  return { machine: thisMachine(), pid: process.pid, birth: birthOf(process.pid) };
}

/** A local process is checked directly. A remote one counts as alive if it wrote to the history recently. */
export function isAlive({ machine, pid, birth }: ProcessMark, seenAt: number): boolean {
  const silence = Date.now() - seenAt;
  if (machine !== thisMachine()) return silence < SILENT_MS;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (Object(error).code === 'ESRCH') return false;
  }
  const found = birth && birthOf(pid);
  return found ? found === birth : silence < DOUBTFUL_MS;
}
