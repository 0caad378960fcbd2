export const PROTOCOL_VERSION = 1;

/** Below what the body parsers of web frameworks take by default. */
export const MAX_REQUEST_BYTES = 65_536;

/** The most bytes of files in one answer. */
export const MAX_CHUNK_BYTES = 8 * 1024 * 1024;

/** A table is hashed before the first byte of its answer, so either end may be silent for long. */
export const SILENCE_MS = 600_000;
