import { RowpipeError } from '@rowpipe/core';
import type { FormatOptions } from '../formats/index.ts';

interface Reading {
  readonly kind: string;
  readonly readerOptions: readonly string[];
}

interface Saving {
  readonly kind: string;
  readonly saverOptions: readonly string[];
}

/** Options for both ends. If only one end escaped formulas, a copy would gain or lose a leading `'`. */
const FOR_BOTH = ['escapeFormulas'];

export function notApplicable(option: string, what: string): RowpipeError {
  return new RowpipeError('INVALID_OPTION', `${option} does not apply to ${what}`);
}

const given = (options: FormatOptions): [string, unknown][] =>
  Object.entries(options).filter(([, value]) => value !== undefined);

/** A reader takes a list of null tokens, and a saver writes one. */
function forSaver(name: string, value: unknown): [string, unknown] {
  return name === 'nullTokens' && Array.isArray(value) && value.length === 1 ? ['nullToken', value[0]] : [name, value];
}

/** Gives each option to the source if it takes it, and otherwise to the target. One that neither takes is refused. */
export function routeOptions(
  options: FormatOptions,
  source: Reading,
  target?: Saving,
  targetOptions: FormatOptions = {},
): { reading: FormatOptions; saving: FormatOptions } {
  const { readerOptions } = source;
  const saverOptions = target?.saverOptions ?? [];
  const reading: Record<string, unknown> = {};
  const saving: Record<string, unknown> = {};
  for (const [name, value] of given(options)) {
    const [saverName, saverValue] = forSaver(name, value);
    const [read, saved] = [readerOptions.includes(name), saverOptions.includes(saverName)];
    if (read) reading[name] = value;
    if (saved && (!read || FOR_BOTH.includes(name))) saving[saverName] = saverValue;
    if (read || saved) continue;
    throw notApplicable(`options.${name}`, `reading ${source.kind}${target ? ` or writing ${target.kind}` : ''}`);
  }
  for (const [name, value] of given(targetOptions)) {
    if (!saverOptions.includes(name)) throw notApplicable(`targetOptions.${name}`, `writing ${target?.kind}`);
    saving[name] = value;
  }
  return { reading, saving };
}
