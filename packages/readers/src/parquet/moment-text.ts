const DAY = 86_400;
/** The days of 0000-01-01 and 9999-12-31, counted from 1970. */
const [FIRST_DAY, LAST_DAY] = [-719_528, 2_932_896];

const two = (number: number): string => (number < 10 ? `0${number}` : `${number}`);

/** A day as ISO text, if its year has four digits. */
export function dayText(days: number): string | undefined {
  if (days < FIRST_DAY || days > LAST_DAY) return undefined;
  const date = new Date(days * DAY * 1000);
  return `${String(date.getUTCFullYear()).padStart(4, '0')}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
}

/** A time of day, counted in units of which a second has 10 to the power of `digits`. */
export function clockText(units: number, digits: number): string {
  const fraction = units % 10 ** digits;
  const seconds = (units - fraction) / 10 ** digits;
  const clock = `${two(Math.floor(seconds / 3600))}:${two(Math.floor(seconds / 60) % 60)}:${two(seconds % 60)}`;
  return fraction === 0 ? clock : `${clock}.${String(fraction).padStart(digits, '0').replace(/0+$/, '')}`;
}

/** Makes what turns a count of such units since 1970 into ISO text, which ends in `zone`. */
export function timestampText(digits: number, zone: string): (units: bigint) => string | undefined {
  const perDay = BigInt(DAY * 10 ** digits);
  return (units) => {
    const rest = units % perDay;
    const day = dayText(Number(units / perDay) - (rest < 0n ? 1 : 0));
    return day && `${day}T${clockText(Number(rest < 0n ? rest + perDay : rest), digits)}${zone}`;
  };
}

/** Parquet's interval, which counts months, days and milliseconds, as an ISO duration. */
export function intervalText(bytes: Buffer): string {
  return `P${bytes.readUInt32LE(0)}M${bytes.readUInt32LE(4)}DT${bytes.readUInt32LE(8) / 1000}S`;
}
