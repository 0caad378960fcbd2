export { isLostRace } from './claim-job.ts';
export {
  BY_ID,
  checkVersion,
  ensureTables,
  findOne,
  hasTable,
  LONG_TEXT,
  type OwnTable,
  SHORT_TEXT,
} from './own-table.ts';
export { type PagePlace, RejectPages, readPages, rejectsTable, removePages } from './reject-pages.ts';
export { hashOf, isRepeatable, RESUME_OPTIONS, type ResumableJob, type ResumeOptions } from './resumable-job.ts';
export { Resumption } from './resumption.ts';
export { fileFingerprint, sourceName } from './source-identity.ts';
export { storedText, storedValue } from './stored-text.ts';
export { withMembers } from './with-members.ts';
export { type Witness, Witnesses } from './witnesses.ts';
