import { posix } from 'node:path';
import { RowpipeError, suggestName } from '@rowpipe/core';
import type { ZipArchive } from './zip-archive.ts';

const MOST_NAMED = 10;
/** Folders, and the files that macOS and Windows add by themselves. */
const NO_DATA = /\/$|(?:^|\/)(?:__MACOSX\/|\._[^/]*$|(?:\.DS_Store|Thumbs\.db|desktop\.ini)$)/i;

/** The path of the member that was asked for, by path or by file name, or else of the archive's only file. */
export function chooseMember({ name: source, paths }: ZipArchive, wanted: string | undefined): string {
  const files = paths.filter((path) => !NO_DATA.test(path));
  if (files.length === 0) throw new RowpipeError('MALFORMED_INPUT', 'the zip archive holds no file', { source });
  const members = wanted === undefined ? files : matching(files, wanted);
  if (members.length === 1) return members[0];
  if (members.length === 0) {
    throw new RowpipeError('NOT_FOUND', `the zip archive has no member ${JSON.stringify(wanted)}`, {
      source,
      hint: suggestName(String(wanted), files),
      facts: { members: files.slice(0, 100) },
    });
  }
  const listed = members.slice(0, MOST_NAMED).join(', ') + (members.length > MOST_NAMED ? ' and more' : '');
  throw new RowpipeError('AMBIGUOUS_INPUT', `the zip archive holds several files: ${listed}`, {
    source,
    hint: 'Set member to the one to read.',
    facts: { members: members.slice(0, 100), options: ['member'] },
  });
}

function matching(files: readonly string[], wanted: string): string[] {
  // macOS stores an accent apart from its letter.
  const fold = (path: string): string => path.normalize().toLowerCase();
  const attempts = [
    files.filter((path) => path === wanted),
    files.filter((path) => fold(path) === fold(wanted)),
    files.filter((path) => fold(posix.basename(path)) === fold(wanted)),
  ];
  return attempts.find((found) => found.length > 0) ?? [];
}
