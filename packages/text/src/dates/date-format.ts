import { invalidOption } from '@rowpipe/core';
import { type Part, partsOfFormat } from './notations.ts';

const UNITS: Readonly<Record<string, string>> = {
  y: 'year',
  M: 'month',
  L: 'month',
  d: 'day',
  o: 'day of the year',
  E: 'weekday',
  H: 'hour',
  h: 'hour',
  m: 'minute',
  s: 'second',
  S: 'fraction of a second',
  a: 'AM or PM',
  Z: 'zone',
  z: 'zone',
};
/** Luxon would fill such a gap from today's date. */
const NEEDS: Readonly<Record<string, string>> = {
  month: 'year',
  day: 'month',
  'day of the year': 'year',
  weekday: 'day',
  minute: 'hour',
  second: 'minute',
  'fraction of a second': 'second',
  'AM or PM': 'hour',
  zone: 'hour',
};

export interface DateFormat {
  readonly parts: readonly Part[];
  readonly hasDate: boolean;
  readonly hasTime: boolean;
  /** `utc`: the format ends in the letter Z. */
  readonly zone: 'given' | 'utc' | undefined;
}

/** Understands a date format, or refuses it with the right spelling. `owner` is whoever was given it. */
export function parseDateFormat(format: string, owner = 'the date format'): DateFormat {
  const refuse = (why: string): Error =>
    invalidOption(owner, `"${format}" ${why}`, "Write it like dd/MM/yyyy HH:mm:ss, with other letters in 'quotes'.");
  const parts = partsOfFormat(format);
  const units = new Set<string>();
  for (const { token, text } of parts) {
    if (token === undefined) continue;
    const unit = UNITS[token[0]];
    if (unit === undefined) throw refuse(`has "${text}", which stands for no part of a date`);
    if (units.has(unit)) throw refuse(`has the ${unit} twice`);
    units.add(unit);
  }
  if (units.size === 0) throw refuse('has no part of a date');
  for (const unit of units) {
    if (unit in NEEDS && !units.has(NEEDS[unit])) throw refuse(`has the ${unit} but not the ${NEEDS[unit]}`);
  }
  if (units.has('month') && units.has('day of the year')) throw refuse('has both a month and a day of the year');
  const hasTime = units.has('hour');
  const utc = hasTime && /^(?:Z| ?UTC| ?GMT)$/.test(parts.at(-1)?.text ?? '') ? 'utc' : undefined;
  // People write `hh` and `HH` for either clock; only an AM or PM tells which is meant.
  const hour = units.has('AM or PM') ? 'h' : 'H';
  return {
    parts: parts.map(({ token, text }) => ({ token: token?.replace(/h/gi, hour), text })),
    hasDate: units.has('year'),
    hasTime,
    zone: units.has('zone') ? 'given' : utc,
  };
}

/** Parts as a format that Luxon takes. */
export function luxonPattern(parts: readonly Part[]): string {
  return parts
    .map(({ token, text }) => token ?? `\0${text}\0`)
    .join('')
    .replaceAll('\0\0', '')
    .replace(/\0([^\0]*)\0/g, (_, text: string) =>
      text.replace(/[^\s']+|'/g, (run) => (run === "'" ? "''" : `'${run}'`)),
    );
}
