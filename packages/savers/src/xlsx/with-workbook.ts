import { checkOptions, type Saver } from '@rowpipe/core';
import { type LocationOptions, openTarget, type TargetLocation } from '@rowpipe/files/disks';
import { sheetWriter, XLSX_SAVER_OPTIONS, type XlsxSaverOptions } from './xlsx-saver.ts';
import { ZipWriter } from './zip-writer.ts';

/**
 * Writes one workbook from several runs, which `work` starts one after the other with savers from `sheetSaver`. The
 * file appears once `work` has resolved, or not at all.
 */
export async function withWorkbook(
  location: TargetLocation,
  options: LocationOptions,
  signal: AbortSignal,
  work: (sheetSaver: (options: XlsxSaverOptions) => Saver<unknown>) => Promise<void>,
): Promise<void> {
  const file = await openTarget(location, options, { signal, dryRun: false });
  const sheets: string[] = [];
  let zip: ZipWriter | undefined;
  try {
    const opened = await ZipWriter.create((bytes) => file.write(bytes));
    zip = opened;
    await work((sheetOptions) => {
      checkOptions('xlsxSaver', sheetOptions, XLSX_SAVER_OPTIONS);
      return {
        open(context) {
          const { save, finish, close } = sheetWriter(
            { name: file.name, sheets, zip: async () => opened },
            sheetOptions,
            context,
          );
          return { undo: 'abort', save, finish, commit: close, abort: close };
        },
      };
    });
    const { finishWorkbook } = await import('./workbook-writer.ts');
    await finishWorkbook(opened, sheets);
    await file.finish();
    await file.commit();
  } catch (error) {
    zip?.abort();
    await file.abort();
    throw error;
  }
}
