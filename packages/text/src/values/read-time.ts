import { tidy } from './tidy.ts';

const TIME = /^(\d\d?)(?::([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?)?(?: ?([ap])\.? ?m\.?)?$/i;

/** A time of day as `HH:mm:ss`, with every digit of its fraction: `9:05 PM` gives `21:05:00`. */
export function readTime(text: string): string | undefined {
  const match = TIME.exec(tidy(text));
  if (!match) return undefined;
  const [, hours, minutes, seconds = '00', fraction, half] = match;
  let hour = Number(hours);
  if (half ? hour < 1 || hour > 12 : hour > 23 || minutes === undefined) return undefined;
  if (half) hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  return `${String(hour).padStart(2, '0')}:${minutes ?? '00'}:${seconds}${fraction ? `.${fraction}` : ''}`;
}
