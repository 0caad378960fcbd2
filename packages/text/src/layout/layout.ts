/** One column of a fixed-width file. */
export interface LayoutColumn {
  readonly name: string;
  /** By default it reaches to the next column's start or, for the last column, to the end of the line. */
  readonly width?: number;
  /** Counted from 1, or from 0 in a layout that has a start of 0. By default where the column before ends. */
  readonly start?: number;
  /**
   * The side on which the value stands; padding is taken off the other side only. By default a value is
   * written on the left (with zeros, on the right), and spaces are taken off both sides.
   */
  readonly align?: 'left' | 'right';
  /** The character that fills the column. A space by default. */
  readonly pad?: string;
}

/** A layout in full. */
export interface LayoutSettings {
  readonly columns: readonly LayoutColumn[];
  /** What widths and starts count: Unicode `characters` (the default), or `bytes` in the file's encoding. */
  readonly unit?: 'characters' | 'bytes';
  /** The length of a line, where that goes on after the last column. */
  readonly length?: number;
  /** When reading, lines may have lost their trailing spaces, or have more of them. */
  readonly ragged?: boolean;
}

/**
 * Where the columns of a fixed-width file are, as plain JSON data: widths by name, a list of columns, or
 * that list with settings.
 *
 * @example
 * const layout = [{ name: 'id', width: 6, pad: '0' }, { name: 'city', width: 20 }];
 */
export type Layout = Readonly<Record<string, number>> | readonly LayoutColumn[] | LayoutSettings;
