const EXPONENTIAL = /^\s*[+-]?[1-9](?:[.,](\d+))?e\+(\d{2,3})\s*$/i;
/** Spreadsheets write numbers of 12 digits or more with an exponent. */
const LEAST_EXPONENT = 11;

export const SHORTENED = {
  reason: 'was shortened by a spreadsheet, and has lost its last digits; export the column as text',
  reasonCode: 'SHORTENED_NUMBER',
} as const;

/** Whether text such as `4.00638E+12` lacks the last digits of the whole number that it stands for. */
export function isShortened(text: string): boolean {
  const [, fraction = '', exponent] = EXPONENTIAL.exec(text) ?? [];
  return Number(exponent) >= LEAST_EXPONENT && fraction.length < Number(exponent);
}
