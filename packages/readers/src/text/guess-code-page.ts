import { isWestern } from './alphabets.ts';
import { plainName } from './decoders.ts';

/** Each code page that is tried, the likelier first, with the names under which chardet knows its text. */
const CODE_PAGES: Readonly<Record<string, readonly string[]>> = {
  'windows-1252': ['iso88591'],
  'windows-1250': ['iso88592'],
  'windows-1254': ['iso88599'],
  'iso-8859-2': [],
  macintosh: [],
  cp850: [],
  'windows-1251': [],
  'koi8-r': [],
  'windows-1253': ['iso88597'],
  'windows-1255': ['iso88598'],
  'windows-1256': [],
  shift_jis: [],
  'euc-jp': [],
  'euc-kr': [],
  gb18030: [],
  big5: [],
};
const LATIN = Object.keys(CODE_PAGES).slice(0, 6);

/** chardet's confidence, out of 100, below which it says nothing about a short list of names. */
const CONFIDENT = 30;

const IMPOSSIBLE = /[\ufffd\x80-\x9f\p{Co}]/u;
const ALPHABET = String.raw`[\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Hebrew}\p{sc=Arabic}]`;
const SYLLABLE = String.raw`[\p{sc=Han}\p{sc=Hangul}]`;

/** What text seldom holds, unless it was decoded with the wrong code page. */
const ODDITIES = new RegExp(
  [
    '[À-ɏ](?=[À-ɏ]{3})',
    String.raw`(?<=\p{Ll})(?![A-Z])\p{Lu}|(?<=\p{Ll})(?<![a-z])[A-Z]`,
    `(?<=[A-Za-z])${ALPHABET}|${ALPHABET}(?=[A-Za-z])`,
    `(?<=[a-z])${SYLLABLE}|${SYLLABLE}(?=[a-z])`,
    String.raw`(?<=\p{L})[¡-©«-¬®-³¶¸¹»-¿×÷„…•™](?=\p{L})|(?<=\p{L})[¡£¥¿±¹]|[³¼-¾](?=\p{Ll})`,
    '[¡-©¬®-´¶-¹¼-¾×÷]{2}',
    // Czech and Polish letters, as windows-1252 shows them.
    'ø[áí]|[áí]ø|ì[a-z]|è[aeiouáí]|ñ[b-df-hj-np-tv-z]',
    '[¤¦¨¬¯¸ƒˆ˜ˇ˘˙˛˝‚†‡‰‹›\u2200-\u22ff\u2500-\u259f\uff61-\uff9f]',
  ].join('|'),
  'gu',
);

function odditiesIn(text: string): number {
  // Turkish shows as Icelandic letters, but without the acute accents that Icelandic is full of.
  const turkish = /[áíóú]/.test(text) ? null : text.match(/[ðýþÐÝÞ]/g);
  // Hungarian's ő and ű show as õ and û, where Portuguese has `õe`, Estonian has ä, and French has no á or ö.
  const hungarian =
    /[áíóúö]|gy|sz/i.test(text) && !/[äã]/.test(text) ? text.match(/õ(?!e)|(?<![oa])û(?![rtl])/gi) : null;
  return (text.match(ODDITIES)?.length ?? 0) + (turkish?.length ?? 0) + (hungarian?.length ?? 0);
}

/** A word of the file as one encoding reads it. */
export type Reading = { readonly encoding: string; readonly text: string };

export interface CodePageGuess {
  /** One, or several that fit equally, or none. */
  readonly encodings: readonly string[];
  /** A word that the likeliest encodings read differently. */
  readonly readings?: readonly Reading[];
}

interface Candidate {
  readonly name: string;
  readonly text: string;
  readonly oddities: number;
}

const MOST_SHOWN = 40;
const CAPITALISED = /(?<!\p{L})(?:[А-Я][а-я]{3,}|[Α-Ω][ά-ώ]{3,})/gu;

function readingsOf(candidates: readonly Candidate[]): Reading[] | undefined {
  const words = candidates.map(({ text }) => text.split(/[\0- !-/:;<=>?]+/));
  const at = words.length < 2 ? -1 : words[0].findIndex((word, index) => word !== words[1][index]);
  if (at < 0) return undefined;
  return candidates.map(({ name }, one) => ({ encoding: name, text: (words[one][at] ?? '').slice(0, MOST_SHOWN) }));
}

/** Chooses among encodings in which the text looks equally sound, by how often its letters follow each other. */
async function likeliestOf(sound: readonly Candidate[], sample: Buffer): Promise<readonly Candidate[]> {
  // Any two Cyrillic or Greek letters are also some Chinese character, but bytes do not form capitalised words by chance.
  const cased = sound.filter(({ text }) => new Set(text.match(CAPITALISED)).size > 1);
  const plausible = cased.length > 0 ? cased : sound;
  const [first] = plausible;
  if (plausible.every(({ text }) => text === first?.text)) return plausible.slice(0, 1);
  const { analyse } = await import('chardet');
  // Ids, dates and English headers would drown the words that tell the language.
  const cells = sample.toString('latin1').split(/[,;\t\r\n"]+/);
  const words = cells.filter((cell) => /[\x80-\xff]/.test(cell)).join(' ');
  const matches = analyse(Buffer.from(words, 'latin1'));
  const confidenceIn = ({ name }: Candidate): number =>
    matches.find((match) => [plainName(name), ...CODE_PAGES[name]].includes(plainName(match.name)))?.confidence ?? 0;
  const ranked = plausible.toSorted((a, b) => confidenceIn(b) - confidenceIn(a));
  const best = confidenceIn(ranked[0]);
  if (!LATIN.includes(first.name)) return best > 10 && best > 1.5 * confidenceIn(ranked[1]) ? [ranked[0]] : ranked;
  // A list of names is too unlike running text for chardet to overrule a language that has all of its letters.
  if (first.name === 'windows-1252' && isWestern(first.text)) return [first];
  return [best >= CONFIDENT && best > 1.5 * confidenceIn(first) ? ranked[0] : first];
}

/** The likeliest legacy encodings of bytes that are not UTF-8. */
export async function guessCodePage(sample: Buffer): Promise<CodePageGuess> {
  const { default: iconv } = await import('iconv-lite');
  const fitting = Object.keys(CODE_PAGES)
    .flatMap((name) => {
      const text = iconv.getDecoder(name).write(sample);
      return IMPOSSIBLE.test(text) || text === '' ? [] : [{ name, text, oddities: odditiesIn(text) }];
    })
    .sort((a, b) => a.oddities - b.oddities);
  const likeliest = await likeliestOf(
    fitting.filter(({ oddities }) => oddities === fitting[0].oddities),
    sample,
  );
  const encodings = likeliest.map(({ name }) => name);
  if (likeliest.length !== 1) return { encodings, readings: readingsOf(likeliest) };
  // Latin code pages differ in a few letters only, so a wrong one is easily overlooked.
  const [chosen] = likeliest;
  const rivals = fitting.filter(
    ({ name, text }) => text !== chosen.text && LATIN.includes(name) === LATIN.includes(chosen.name),
  );
  const rival =
    rivals.find(({ name }) => LATIN.slice(0, 3).includes(name)) ??
    rivals.find(({ oddities }) => oddities === chosen.oddities);
  return { encodings, readings: rival && readingsOf([chosen, rival]) };
}
