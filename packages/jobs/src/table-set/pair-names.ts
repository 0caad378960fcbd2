import { matchName } from '@rowpipe/core';

/** Gives names their partners among `others`: the same name, or else the only one that differs in case or punctuation. */
export function pairNames(names: readonly string[], others: readonly string[]): Map<string, string> {
  const [known, taken] = [new Set(others), new Set(names)];
  const spare = others.filter((other) => !taken.has(other));
  const single = names.filter((name) => !known.has(name));
  const pairs = new Map<string, string>();
  for (const name of names) {
    const partner = known.has(name) ? name : matchName(name, spare);
    if (partner === name || (partner !== undefined && matchName(partner, single) === name)) pairs.set(name, partner);
  }
  return pairs;
}
