const DAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAY_MS = 86_400_000;

const padded = (value: number, width = 2): string => String(value).padStart(width, '0');

/** UTC and a plain offset are their own names. */
function zoneName(time: number, timeZone: string, timeZoneName: 'longOffset' | 'short'): string {
  if (/^(?:UTC|[+-])/.test(timeZone)) return timeZone;
  const parts = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName }).formatToParts(time);
  return parts.find(({ type }) => type === 'timeZoneName')?.value ?? timeZone;
}

/** In minutes east of Greenwich. */
function offsetAt(time: number, timeZone: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d?):?(\d\d)?/.exec(zoneName(time, timeZone, 'longOffset')) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** A time in the notation of PHP's `date()`. A backslash keeps a letter as it is. */
export function phpDate(format: string, time: number, timeZone: string): string {
  const offset = offsetAt(time, timeZone);
  const clock = new Date(time + offset * 60_000);
  const [year, month, day] = [clock.getUTCFullYear(), clock.getUTCMonth(), clock.getUTCDate()];
  const [hour, weekday] = [clock.getUTCHours(), clock.getUTCDay()];
  const dayOfYear = (date: Date): number => Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0)) / DAY_MS);
  // A week belongs to the year of its Thursday.
  const thursday = new Date(Date.UTC(year, month, day + 4 - (weekday || 7)));
  const zone = `${offset < 0 ? '-' : '+'}${padded(Math.floor(Math.abs(offset) / 60))}:${padded(Math.abs(offset) % 60)}`;
  const letters: Readonly<Record<string, () => string | number>> = {
    d: () => padded(day),
    D: () => DAYS[weekday].slice(0, 3),
    j: () => day,
    l: () => DAYS[weekday],
    N: () => weekday || 7,
    S: () => (day > 10 && day < 14 ? 'th' : (['th', 'st', 'nd', 'rd'][day % 10] ?? 'th')),
    w: () => weekday,
    z: () => dayOfYear(clock),
    W: () => padded(Math.floor(dayOfYear(thursday) / 7) + 1),
    F: () => MONTHS[month],
    m: () => padded(month + 1),
    M: () => MONTHS[month].slice(0, 3),
    n: () => month + 1,
    t: () => new Date(Date.UTC(year, month + 1, 0)).getUTCDate(),
    L: () => Number(new Date(Date.UTC(year, 1, 29)).getUTCMonth() === 1),
    o: () => thursday.getUTCFullYear(),
    X: () => `+${year}`,
    x: () => year,
    Y: () => year,
    y: () => padded(year % 100),
    a: () => (hour < 12 ? 'am' : 'pm'),
    A: () => (hour < 12 ? 'AM' : 'PM'),
    B: () => padded(Math.floor(((time + 3_600_000) % DAY_MS) / 86_400), 3),
    g: () => hour % 12 || 12,
    G: () => hour,
    h: () => padded(hour % 12 || 12),
    H: () => padded(hour),
    i: () => padded(clock.getUTCMinutes()),
    s: () => padded(clock.getUTCSeconds()),
    u: () => padded(clock.getUTCMilliseconds() * 1000, 6),
    v: () => padded(clock.getUTCMilliseconds(), 3),
    e: () => timeZone,
    I: () => Number([0, 6].some((season) => offsetAt(Date.UTC(year, season), timeZone) < offset)),
    O: () => zone.replace(':', ''),
    P: () => zone,
    p: () => (offset === 0 ? 'Z' : zone),
    T: () => zoneName(time, timeZone, 'short').replace(/.*[+-].*/, zone),
    Z: () => offset * 60,
    c: () => phpDate('Y-m-d\\TH:i:sP', time, timeZone),
    r: () => phpDate('D, d M Y H:i:s O', time, timeZone),
    U: () => Math.floor(time / 1000),
  };
  return format.replace(/\\(.)|[a-z]/gis, (sign, kept?: string) => kept ?? String(letters[sign]?.() ?? sign));
}
