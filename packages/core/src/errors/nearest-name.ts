import { RowpipeError } from './rowpipe-error.ts';

/** A name without its case, accents, spaces and punctuation: `E-Mail` and `email` fold alike. */
export function foldName(name: string): string {
  const folded = name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}]/gu, '');
  return folded || name;
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    previous = current;
  }
  return previous[b.length];
}

/** The candidate that was probably meant, if any is close. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = foldName(name).slice(0, 100);
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(wanted.length / 2)) + 1;
  for (const candidate of candidates) {
    const folded = foldName(candidate).slice(0, 100);
    const contained =
      Math.min(folded.length, wanted.length) > 2 && (folded.includes(wanted) || wanted.includes(folded));
    const distance = Math.min(editDistance(wanted, folded), contained ? 2 : least);
    if (distance < least && distance < wanted.length) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/** A hint that names the nearest candidate, or else lists them. */
export function suggestName(name: string, candidates: readonly string[]): string {
  const nearest = nearestName(name, candidates);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  if (candidates.length === 0) return 'There are none.';
  return `There are: ${candidates.slice(0, 20).join(', ')}${candidates.length > 20 ? ', …' : '.'}`;
}

/** The candidate with this name, or else the only one that folds alike. */
export function matchName(name: string, candidates: readonly string[]): string | undefined {
  if (candidates.includes(name)) return name;
  const folded = foldName(name);
  const matches = candidates.filter((candidate) => foldName(candidate) === folded);
  return matches.length === 1 ? matches[0] : undefined;
}

/** The error for a column or field that is none of `known`, with the nearest of them as its hint. */
export function unknownColumn(message: string, name: string, known: readonly string[], source?: string): RowpipeError {
  return new RowpipeError('COLUMN_MISMATCH', message, { source, hint: suggestName(name, known) });
}
