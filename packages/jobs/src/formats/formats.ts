import { RowpipeError, suggestName } from '@rowpipe/core';
import { BUILT_IN_FORMATS } from './built-in-formats.ts';
import { fileNameOf } from './file-name.ts';
import type { Format } from './format.ts';

/** A format that is known to have a reader, or a saver. */
export type FormatWith<Role extends 'reader' | 'saver'> = Format & Required<Pick<Format, Role>>;

/** The built-in formats and, before them, the user's. */
export class Formats {
  readonly #formats: readonly Format[];

  constructor(added: readonly Format[] = []) {
    this.#formats = [...added, ...BUILT_IN_FORMATS];
  }

  has(format: Format): boolean {
    return this.#formats.includes(format);
  }

  /** The format of that name that can be read, if there is one. */
  readable(name: string | undefined): FormatWith<'reader'> | undefined {
    return name !== undefined && this.namesWith('reader').includes(name) ? this.named(name, 'reader') : undefined;
  }

  namesWith(role: 'reader' | 'saver'): string[] {
    return [...new Set(this.#formats.filter((format) => format[role]).map(({ name }) => name))];
  }

  named<Role extends 'reader' | 'saver'>(name: string, role: Role): FormatWith<Role> {
    const matches = this.#formats.filter((format) => format.name.toLowerCase() === name.toLowerCase());
    const found = matches.find((format): format is FormatWith<Role> => format[role] !== undefined);
    if (found) return found;
    const names = this.namesWith(role);
    if (matches.length === 0) {
      throw new RowpipeError('INVALID_OPTION', `there is no format "${name}"`, { hint: suggestName(name, names) });
    }
    throw new RowpipeError('INVALID_OPTION', `${name} cannot be ${role === 'reader' ? 'read' : 'written'}`, {
      hint: `These can: ${names.join(', ')}.`,
    });
  }

  /** The name of the format with the longest extension that ends a path or URL. */
  nameFor(location: unknown): string | undefined {
    const file = fileNameOf(location)?.toLowerCase() ?? '';
    const matches = this.#formats
      .flatMap(({ name, extensions = [] }) => extensions.map((extension) => ({ name, extension })))
      .filter(({ extension }) => file.endsWith(extension.toLowerCase().replace(/^\.?/, '.')));
    return matches.sort((a, b) => b.extension.length - a.extension.length)[0]?.name;
  }
}
