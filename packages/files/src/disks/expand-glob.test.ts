import { win32 } from 'node:path';
import { expect, test } from 'vitest';
import { expandGlob } from './expand-glob.ts';

const FILES = [
  ...['C:\\top.csv', 'C:\\data\\a.csv', 'C:\\data\\B.CSV', 'C:\\data\\c.txt', 'C:\\data\\2026\\d.csv'],
  ...['C:\\work\\here.csv', '\\\\nas\\share\\e.csv', '\\\\?\\C:\\long\\f.csv'],
];

/** Lists folders as Windows does from C:\work, where `C:` alone means that folder. */
const disk = {
  list(folder) {
    const prefix = win32.resolve('C:\\work', folder).replace(/\\?$/, '\\');
    const below = FILES.filter((file) => file.startsWith(prefix)).map((file) => file.slice(prefix.length).split('\\'));
    return below.map(([name, deeper]) => ({ name, type: deeper ? 'folder' : 'file' }));
  },
};

test.each([
  ['C:\\data\\*.csv', ['C:\\data\\a.csv', 'C:\\data\\B.CSV']],
  ['C:/data/a*', ['C:/data\\a.csv']],
  ['C:\\*.csv', ['C:\\top.csv']],
  ['C:\\data\\**\\d.*', ['C:\\data\\2026\\d.csv']],
  ['*.csv', ['here.csv']],
  ['..\\data\\?.txt', ['..\\data\\c.txt']],
  ['\\\\nas\\share\\*.csv', ['\\\\nas\\share\\e.csv']],
  ['\\\\?\\C:\\long\\*.csv', ['\\\\?\\C:\\long\\f.csv']],
])('on Windows, %s matches its files', async (path, files) => {
  expect(await expandGlob({ disk, path }, { signal: new AbortController().signal }, true)).toEqual(files);
});
