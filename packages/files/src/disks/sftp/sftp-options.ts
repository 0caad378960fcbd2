import type { ServerOptions } from '../remote/file-session.ts';

export interface SftpDiskOptions extends ServerOptions {
  /** The key's text, not its path. With neither a key nor a password, `~/.ssh/id_*` and the SSH agent are tried. */
  readonly privateKey?: string;
  /** Unlocks `privateKey`. */
  readonly passphrase?: string;
  /** The host keys to accept, as `ssh-keygen -l` shows them: `SHA256:…`. */
  readonly fingerprint?: string | readonly string[];
  /** Without `fingerprint`, the file that lists host keys; by default OpenSSH's own. */
  readonly knownHosts?: string;
}
