/** A token in Luxon's notation, or text to match as it stands. `token` is `?` for one that is not understood. */
export interface Part {
  readonly token?: string;
  readonly text: string;
}

function table(pairs: string): ReadonlyMap<string, string> {
  return new Map(pairs.split(' ').map((pair) => [pair.split('=')[0], pair.split('=').at(-1) as string]));
}

const STRFTIME = table(
  'Y=yyyy y=yy m=MM -m=M b=MMM h=MMM B=MMMM d=dd -d=d e=d j=ooo a=EEE A=EEEE H=HH -H=H k=H I=hh -I=h l=h M=mm S=ss f=SSSSSS L=SSS p=a z=ZZZ :z=ZZ',
);
const PHP = table(
  'Y=yyyy y=yy m=MM n=M M=MMM F=MMMM d=dd j=d D=EEE l=EEEE H=HH G=H h=hh g=h i=mm s=ss u=SSSSSS v=SSS A=a a P=ZZ p=ZZ O=ZZZ e=z',
);
/** Luxon's own tokens, and those of Moment, Java and spreadsheets that can mean nothing else among them. */
const LUXON = table(
  'yyyy yy y=yyyy YYYY=yyyy YY=yy Y=yyyy M MM MMM MMMM L=M LL=MM LLL LLLL mmm=MMM mmmm=MMMM MON=MMM d dd D=d DD=dd o ooo EEE EEEE ccc=EEE cccc=EEEE ddd=EEE dddd=EEEE H HH h hh m mm s ss a A=a tt=a u=S uu=SS uuu=S Z=ZZ ZZ ZZZ XXX=ZZ z',
);

const known = (tokens: ReadonlyMap<string, string>, name: string, text = name): Part => ({
  token: tokens.get(name) ?? '?',
  text,
});

function strftimeParts(format: string): Part[] {
  const spelled = format.replace(
    /%[%FTR]/g,
    (short) => ({ F: '%Y-%m-%d', T: '%H:%M:%S', R: '%H:%M' })[short[1]] ?? short,
  );
  return [...spelled.matchAll(/%([-:]?.?)|[^%]+/gs)].map(([text, name]) => {
    if (name === '%') return { text: '%' };
    return name === undefined ? { text } : known(STRFTIME, name, text);
  });
}

function phpParts(format: string): Part[] {
  return [...format.matchAll(/\\(.)|([a-z])|./gis)].map(([text, escaped, letter]) =>
    letter ? known(PHP, letter) : { text: escaped ?? text },
  );
}

/** People write `mm` and `MM` for both month and minute, and `SS` for seconds; the neighbours tell which. */
function byNeighbours(part: Part, parts: readonly Part[]): Part {
  const tokens = parts.filter(({ token }) => token);
  const at = tokens.indexOf(part);
  const before = tokens[at - 1]?.text ?? '';
  const others = (pattern: RegExp): boolean => tokens.some((other) => other !== part && pattern.test(other.text));
  if (part.text === 'MM' && /^h/i.test(before) && others(/^[ML]/) && !others(/^mm?$/)) return { ...part, token: 'mm' };
  if (/^mm?$/.test(part.text) && !/^h/i.test(before) && !others(/^[ML]/)) {
    return { ...part, token: part.text.toUpperCase() };
  }
  return part.text === 'SS' && /^m/i.test(before) ? { ...part, token: 'ss' } : part;
}

function luxonParts(format: string): Part[] {
  const parts = [...format.matchAll(/'([^']*)'|\[([^\]]*)\]|(MON|([a-zA-Z])\4*)|./gs)].map(
    ([text, quoted, bracketed, letters]): Part => {
      if (!letters || letters === 'T') return { text: quoted === '' ? "'" : (quoted ?? bracketed ?? text) };
      return letters[0] === 'S' ? { token: letters, text } : known(LUXON, letters);
    },
  );
  return parts.map((part) => (part.token ? byNeighbours(part, parts) : part));
}

/** PHP's tokens are single letters, among them some that would make no sense in Luxon's notation. */
function isPhp(format: string): boolean {
  const letters = format.replace(/\\.|'[^']*'/g, ' ');
  if (/([a-z])\1/i.test(letters) || (letters.includes('D') && !/[dj]/.test(letters))) return false;
  return /[YijnF]/.test(letters) || (letters.includes('m') && !/[MLHh]/.test(letters));
}

/** Splits a format in Luxon's notation, or in that of strftime, PHP, Moment or a spreadsheet. */
export function partsOfFormat(format: string): Part[] {
  if (format.includes('%')) return strftimeParts(format);
  return isPhp(format) ? phpParts(format) : luxonParts(format);
}
