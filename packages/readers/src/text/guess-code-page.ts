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
  return (text.match(ODDITIES)?.length ?? 0) + (turkish?.length ?? 0);
}

/** The likeliest legacy encodings of bytes that are not UTF-8: one, or several that fit equally, or none. */
export async function guessCodePage(sample: Buffer): Promise<string[]> {
  const [{ default: iconv }, { analyse }] = await Promise.all([import('iconv-lite'), import('chardet')]);
  const fitting = Object.keys(CODE_PAGES).flatMap((name) => {
    const text = iconv.getDecoder(name).write(sample);
    return IMPOSSIBLE.test(text) || text === '' ? [] : [{ name, text, oddities: odditiesIn(text) }];
  });
  const fewest = Math.min(...fitting.map(({ oddities }) => oddities));
  const plausible = fitting.filter(({ oddities }) => oddities === fewest);
  if (plausible.every(({ text }) => text === plausible[0].text)) return plausible.slice(0, 1).map(({ name }) => name);

  // Ids, dates and English headers would drown the words that tell the language.
  const cells = sample.toString('latin1').split(/[,;\t\r\n"]+/);
  const matches = analyse(Buffer.from(cells.filter((cell) => /[\x80-\xff]/.test(cell)).join(' '), 'latin1'));
  const confidenceIn = (name: string): number =>
    matches.find((match) => [plainName(name), ...CODE_PAGES[name]].includes(plainName(match.name)))?.confidence ?? 0;
  const ranked = plausible.map(({ name }) => name).sort((a, b) => confidenceIn(b) - confidenceIn(a));
  const best = confidenceIn(ranked[0]);
  const likeliest = plausible[0].name;
  if (LATIN.includes(likeliest)) {
    return [best >= CONFIDENT && best > 1.5 * confidenceIn(likeliest) ? ranked[0] : likeliest];
  }
  return best > 10 && best > 1.5 * confidenceIn(ranked[1]) ? [ranked[0]] : ranked;
}
