import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

/** Enough to tell later, on the same machine, whether a process is still there. */
export interface ProcessMark {
  /** Processes with the same one share their ids; a container has its own. */
  readonly machine: string;
  readonly pid: number;
  /** Where the system tells it: when the process began, since its id may be given to another. */
  readonly birth?: string;
}

const SILENT_MS = 60_000;
/** For a process that exists but may be another one with the same id. */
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

/** A process on this machine is looked for; one elsewhere must have been heard of lately. */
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
