import { tidy } from './tidy.ts';

const WORDS = new Map<string, boolean>([
  ...['true', 'yes', 'y', 't', '1', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', 'f', '0', 'off'].map((word) => [word, false] as const),
]);

export function readBoolean(text: string): boolean | undefined {
  return WORDS.get(text) ?? WORDS.get(tidy(text).toLowerCase());
}
