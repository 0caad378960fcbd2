/** What a cell's number format says about the meaning of its number. */
export type NumberFormat =
  | { readonly kind: 'number' | 'date' | 'time' | 'datetime' | 'instant' | 'duration' }
  /** Digits with leading zeros, such as a postal code. Each `0` or `#` of the mask stands for one digit. */
  | { readonly kind: 'padded'; readonly mask: string };

export const PLAIN: NumberFormat = { kind: 'number' };

/** The formats that a workbook uses without spelling them out; from 27 on they are East Asian and Thai. */
const BUILT_IN = {
  date: [14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81],
  time: [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80],
  datetime: [22, 77],
  duration: [46, 79],
} as const;

export function builtInFormat(id: number): NumberFormat {
  for (const kind of ['date', 'time', 'datetime', 'duration'] as const) {
    if ((BUILT_IN[kind] as readonly number[]).includes(id)) return { kind };
  }
  return PLAIN;
}

/** Excel allows 255 characters. */
const LONGEST_CODE = 1000;
const TOKEN = /"[^"]*"|\[[^\]]*\]|[\\_*].|general|am\/pm|a\/p|e[+-]|./gis;

/** Reads a format code such as `dd/mm/yyyy` or `00000`. Only its first section counts. */
export function parseNumberFormat(code: string): NumberFormat {
  let symbols = '';
  let shown = '';
  let conditional = false;
  for (const [token] of code.slice(0, LONGEST_CODE).matchAll(TOKEN)) {
    if (token === ';') break;
    if (/^\[(?:h+|m+|s+)\]$/i.test(token)) return { kind: 'duration' };
    if (/^\[[<>=]/.test(token)) conditional = true;
    else if (token[0] === '"') shown += token.slice(1, -1);
    else if (token[0] === '\\') shown += token.slice(1);
    else if (token.length === 1) {
      symbols += token.toLowerCase();
      shown += token;
    }
  }

  // In a code with digit places, letters are a unit that was not put in quotes, as in `0.0 m`.
  if (symbols.includes('yy') || !/[0#?]/.test(symbols.replace(/s[.,]0+/, 's'))) {
    const time = /[hs]/.test(symbols);
    const date = /[yd]|mmm/.test(symbols) || (!time && symbols.includes('m'));
    if (date && time) return { kind: /(?:UTC|Z)$/.test(shown) ? 'instant' : 'datetime' };
    if (date || time) return { kind: date ? 'date' : 'time' };
  }

  return !conditional && !/[./]/.test(symbols) && isMask(shown) ? { kind: 'padded', mask: shown } : PLAIN;
}

/** Whether a format shows leading zeros, as those of postal codes, phone numbers and article numbers do. */
function isMask(shown: string): boolean {
  // One dot or space among digits would read as a decimal point or as thousands.
  if (/^0+[. ]0+$/.test(shown)) return false;
  return /^(?:\(0[0#]*\) ?)?0(?:[-./ ]?[0#])+$|^\p{L}+[-_/]?00+(?:[-/]0+)*$/u.test(shown);
}

/** A whole number in a mask. Digits for which the mask has no room go before its first place. */
export function fillMask(digits: string, mask: string): string {
  const first = mask.indexOf('0');
  let left = digits.length;
  let filled = '';
  for (let index = mask.length - 1; index >= first; index--) {
    const sign = mask[index];
    if (left > 0 && (sign === '0' || sign === '#')) filled = digits[--left] + filled;
    else if (sign !== '#') filled = sign + filled;
  }
  return mask.slice(0, first) + digits.slice(0, left) + filled;
}
