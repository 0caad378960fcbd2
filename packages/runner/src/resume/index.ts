export { isLostRace } from './claim-job.ts';
export { type PagePlace, RejectPages, readPages, rejectsTable, removePages } from './reject-pages.ts';
export { hashOf, isRepeatable, type ResumableJob } from './resumable-job.ts';
export { REMEMBERS } from './resumable-steps.ts';
export { copyName, resumeCopy } from './resume-copy.ts';
export { importName, resumeImports } from './resume-imports.ts';

export { formatsOfSamples, type SampleRow, samplesOfFormats } from './sample-rows.ts';
export { storedText, storedValue } from './stored-text.ts';
export { isUnreadable, notingUnreadable } from './unreadable.ts';
