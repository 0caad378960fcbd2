/** The letters past ASCII of the languages that Windows 1252 was made for. */
const WESTERN = [
  'áéíñóúü',
  'àâçèéêëîïôùûœ',
  'äéöüß',
  'àáâãçéêíóôõú',
  'àèéìòù',
  'åæéø',
  'äåéö',
  'àçèéíïòóúü',
  'áæðéíóöúýþ',
];

/** Whether one Western language has all the letters of a text. */
export function isWestern(text: string): boolean {
  const letters = [...new Set(text.toLowerCase().match(/[^\0-\x7f\P{L}]/gu))];
  return WESTERN.some((alphabet) => letters.every((letter) => alphabet.includes(letter)));
}
