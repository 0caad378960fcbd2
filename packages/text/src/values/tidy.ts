const UNUSUAL = /[^!-~]/;
const FULL_WIDTH = /[\uff01-\uff5e]/g;

/**
 * Text with single plain spaces, and ASCII for full-width characters and the minus sign. Unicode's own
 * normalisation would go too far: it turns `10²` into `102`.
 */
export function tidy(text: string): string {
  if (!UNUSUAL.test(text)) return text;
  return text
    .replace(/[\u200e\u200f]/g, '')
    .replace(FULL_WIDTH, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replaceAll('\u2212', '-')
    .replace(/[^\S\r\n]+/g, ' ')
    .trim();
}
