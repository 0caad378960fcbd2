import { expect, it } from 'vitest';
import { dateFormatReader, dateFormatWriter, openTimeZone, parseDateFormat, toUtc } from './index.ts';

it.each([
  ...['dd/MM/yyyy', 'DD/MM/YYYY', 'dd/mm/yyyy', '%d/%m/%Y', 'd/m/Y'].map((format) => [
    format,
    '05/04/2021',
    '2021-04-05',
  ]),
  ['M/D/Y', '4/5/2021', '2021-04-05'],
  ['d/m/y', '05/04/21', '2021-04-05'],
  ['Ymd', '20210405', '2021-04-05'],
  ['D, j F Y', 'Mon, 5 April 2021', '2021-04-05'],
  ["d 'of' MMM ''yy", "5 of Apr '21", '2021-04-05'],
  ['yyyy-MM', '2021-04', '2021-04-01'],
  ['H:i', '13:05', '13:05:00'],
  ['dd/mm/yyyy hh:mm', '05/04/2021 13:07', '2021-04-05T13:07:00'],
  ['YYYY-MM-DD HH:MM:SS', '2021-04-05 13:07:09', '2021-04-05T13:07:09'],
  ['MM/DD/YYYY h:mm A', '04/05/2021 1:07 PM', '2021-04-05T13:07:00'],
  ['dd.MM.yyyy HH.mm.ss.SSSSSS', '05.04.2021 13.07.09.000456', '2021-04-05T13:07:09.000456'],
  ['yyyy-MM-dd HH:mm a', '2021-04-05 01:07 PM', '2021-04-05T13:07:00'],
  ['yyyyMMddHHmmssSSS', '20210405130709120', '2021-04-05T13:07:09.120'],
  ['%FT%T.%f%z', '2021-04-05T13:07:09.123456+0200', '2021-04-05T13:07:09.123456+02:00'],
  ['Y-m-d\\TH:i:sP', '2021-04-05T13:07:09-03:30', '2021-04-05T13:07:09-03:30'],
  ["yyyy-MM-dd'T'HH:mm:ss'Z'", '2021-04-05T13:07:09Z', '2021-04-05T13:07:09Z'],
])('reads and writes the format %s', async (format, text, iso) => {
  expect((await dateFormatReader(format))(text)).toBe(iso);
  expect((await dateFormatWriter(format))(iso)).toBe(text);
});

it('reads days without their zero, but no other text', async () => {
  const read = await dateFormatReader('dd/MM/y');
  expect(read(' 5/4/2021')).toBe('2021-04-05');
  expect(['31/04/2021', '05/04/21', '05/04/2021 13:00', ''].filter(read)).toEqual([]);
});

it('takes a short fraction for tenths, not for milliseconds', async () => {
  expect((await dateFormatReader('HH:mm:ss.S'))('13:07:09.5')).toBe('13:07:09.5');
});

it("reads the names of months in a locale's language", async () => {
  expect((await dateFormatReader('d. MMMM yyyy', 'de'))('5. März 2021')).toBe('2021-03-05');
});

it.each(['dd/MM', 'DD', 'dd/MM/yyyy HH24:MI', '%d/%q', 'dd/dd/yyyy', '--', 'MM/dd/yyyy mm'])(
  'refuses the format %s, and shows the right spelling',
  (format) => expect(() => parseDateFormat(format)).toThrow('dd/MM/yyyy HH:mm:ss'),
);

it('moves between zones with every digit, and knows the hours that clocks skip and repeat', async () => {
  const berlin = await openTimeZone('Europe/Berlin');
  expect(berlin.instantsOf('2021-07-01T12:00:00.123456')).toEqual(['2021-07-01T10:00:00.123456Z']);
  expect(berlin.instantsOf('2021-03-28T02:30:00')).toEqual([]);
  expect(berlin.instantsOf('2021-10-31T02:30:00')).toEqual(['2021-10-31T00:30:00Z', '2021-10-31T01:30:00Z']);
  expect(berlin.datetimeOf('2021-12-31T23:30:00.000001Z')).toBe('2022-01-01T00:30:00.000001');
  expect((await openTimeZone('+05:30')).offsetOf('2021-01-01T00:00:00Z')).toBe('+05:30');
  expect(toUtc('2021-01-01T00:30:00.123456+02:00')).toBe('2020-12-31T22:30:00.123456Z');
});

it('reads no offset that no zone has', async () => {
  expect((await dateFormatReader('yyyy-MM-dd HH:mm ZZ'))('2021-04-05 13:07 +99:00')).toBeUndefined();
});
