import { STYLE } from './styles.ts';

const DAY = 86_400_000;
/** The serial number of 1970-01-01. */
const UNIX_DAY = 25_569;
/** 1900-03-01. Spreadsheets disagree about the two months before it, and Excel has nothing earlier. */
const FIRST_DAY = 61;

const CLOCK = String.raw`([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,3})0*)?`;
const TIME = new RegExp(`^${CLOCK}$`);
const DATE = new RegExp(String.raw`^([1-9]\d{3})-(0[1-9]|1[0-2])-(\d\d)(?:T${CLOCK}(Z)?)?$`);

function clockOf(match: RegExpExecArray, at: number): number {
  const seconds = (Number(match[at]) * 60 + Number(match[at + 1])) * 60 + Number(match[at + 2]);
  return seconds * 1000 + Number((match[at + 3] ?? '').padEnd(3, '0'));
}

const cell = (style: number, day: number, clock: number): string =>
  ` s="${clock % 1000 === 0 ? style : style + STYLE.milliseconds}"><v>${day + clock / DAY}</v></c>`;

/** The XML of a date or time cell after its reference, or undefined if such a cell cannot hold this ISO text. */
export function dateCell(text: string): string | undefined {
  const date = DATE.exec(text);
  if (!date) {
    const time = TIME.exec(text);
    return time ? cell(STYLE.time, 0, clockOf(time, 1)) : undefined;
  }
  const [year, month, dayOfMonth] = [Number(date[1]), Number(date[2]), Number(date[3])];
  const midnight = Date.UTC(year, month - 1, dayOfMonth);
  const day = midnight / DAY + UNIX_DAY;
  if (day < FIRST_DAY || dayOfMonth === 0 || (dayOfMonth > 28 && midnight >= Date.UTC(year, month, 1)))
    return undefined;
  if (date[4] === undefined) return cell(STYLE.date, day, 0);
  return cell(date[8] ? STYLE.instant : STYLE.datetime, day, clockOf(date, 4));
}
