import { SPREADSHEET, XML_HEAD } from './workbook-parts.ts';

/** The most decimals for which there is a style. */
export const MOST_DECIMALS = 15;

const withClock = (clock: string): string[] => [
  clock,
  `yyyy\\-mm\\-dd\\ ${clock}`,
  `yyyy\\-mm\\-dd\\ ${clock}\\ &quot;UTC&quot;`,
];

const FORMATS = [
  // Without it LibreOffice shows a boolean as 1 or 0.
  '&quot;TRUE&quot;;&quot;TRUE&quot;;&quot;FALSE&quot;',
  'yyyy\\-mm\\-dd',
  ...withClock('hh:mm:ss'),
  ...withClock('hh:mm:ss.000'),
  '0',
  ...Array.from({ length: MOST_DECIMALS }, (_, index) => `0.${'0'.repeat(index + 1)}`),
];

/** Style numbers. From `boolean` on they follow `FORMATS`. */
export const STYLE = {
  header: 1,
  /** Shows line breaks. */
  wrapped: 2,
  boolean: 3,
  date: 4,
  time: 5,
  datetime: 6,
  instant: 7,
  /** Added to one of the three above, it shows milliseconds. */
  milliseconds: 3,
  /** Add the number of decimals. */
  fixed: 11,
} as const;

const FIRST_CUSTOM_ID = 164;

export function stylesXml(): string {
  const font = (extra: string): string => `<font>${extra}<sz val="11"/><name val="Calibri"/><family val="2"/></font>`;
  const style = (format: number, fontId: number, extra: string): string =>
    `<xf numFmtId="${format}" fontId="${fontId}" fillId="0" borderId="0"${extra}/>`;
  return [
    `${XML_HEAD}<styleSheet xmlns="${SPREADSHEET}"><numFmts count="${FORMATS.length}">`,
    ...FORMATS.map((code, index) => `<numFmt numFmtId="${FIRST_CUSTOM_ID + index}" formatCode="${code}"/>`),
    `</numFmts><fonts count="2">${font('')}${font('<b/>')}</fonts>`,
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
    `<cellStyleXfs count="1">${style(0, 0, '')}</cellStyleXfs>`,
    `<cellXfs count="${FORMATS.length + STYLE.boolean}">${style(0, 0, ' xfId="0"')}${style(0, 1, ' xfId="0" applyFont="1"')}`,
    '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0" applyAlignment="1"><alignment wrapText="1"/></xf>',
    ...FORMATS.map((_, index) => style(FIRST_CUSTOM_ID + index, 0, ' xfId="0" applyNumberFormat="1"')),
    '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
  ].join('');
}
