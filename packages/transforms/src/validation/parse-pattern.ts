import { messageOf } from '@rowpipe/core';
import type { RuleUse } from './rule.ts';

const DELIMITED = /^([/#~%@!])(.*)\1([a-zA-Z]*)$/s;
/** PHP's own escapes, which JavaScript would quietly take for letters. */
const FOREIGN = /^(?:\\[aeGhHKQRVX]|\[:\^?[a-z]+:\])$/;
const ANCHORS: Readonly<Record<string, string>> = { '\\A': '(?<![^])', '\\z': '(?![^])', '\\Z': '(?=\\n?(?![^]))' };

/** A pattern as PHP writes it, such as `/^\pL+$/u`. */
export function parsePattern(text: string, refuse: RuleUse['refuse']): RegExp {
  const match = DELIMITED.exec(text);
  if (!match) {
    throw refuse(
      'needs a pattern between slashes',
      "Where the pattern has a |, write the rules as a list: ['required', 'regex:/a|b/'].",
    );
  }
  const flags = new Set(match[3].replace(/[Ddgy]/g, ''));
  if ([...flags].some((flag) => !'imsuv'.includes(flag))) throw refuse('may have only the flags i, m, s and u');
  const source = match[2].replace(/\\[pP][A-Z]|\\x\{|\\.|\[:\^?[a-z]+:\]/gs, (piece) => {
    if (FOREIGN.test(piece)) throw refuse(`has ${piece}, which JavaScript's patterns lack`);
    if (/^\\(?:[pP]|x\{)/.test(piece) && !flags.has('v')) flags.add('u');
    if (/^\\[pP][A-Z]$/.test(piece)) return `${piece.slice(0, 2)}{${piece[2]}}`;
    if (piece === '\\x{') return '\\u{';
    // With the flag u, JavaScript refuses an escape that is not needed.
    return /^\\[ !"#%&',:;<=>@_`~-]$/.test(piece)
      ? `\\x${piece.charCodeAt(1).toString(16)}`
      : (ANCHORS[piece] ?? piece);
  });
  try {
    return new RegExp(source, [...flags].join(''));
  } catch (error) {
    throw refuse(`is not a valid pattern (${messageOf(error)})`);
  }
}
