import { decodePart } from '@rowpipe/files/http';

/** A web server might run a file with such an extension, or a click might. */
const RUNNABLE =
  /^(ph(p\d?|ps|t|tml|ar)|as[hmp]x?|jspx?|cgi|pl|py|rb|sh|shtml?|cfm|exe|com|scr|bat|cmd|ps1|vbs|hta|lnk)$/;

/**
 * A name that is safe on any disk and in a URL: the file's own in plain letters, for people, and the digest of its
 * whole address, so that two addresses never share one.
 */
export function storedName(url: URL, digest: string): string {
  const own = decodePart(url.pathname.slice(url.pathname.lastIndexOf('/') + 1)).toLowerCase();
  const extension = /\.([a-z\d]{1,8})$/.exec(own)?.[1];
  const stem = (extension ? own.slice(0, -extension.length - 1) : own)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '');
  return `${stem || 'file'}-${digest}${extension && !RUNNABLE.test(extension) ? `.${extension}` : ''}`;
}

/** Whether a name of the user's, which may come from the source, names a file in the folder that nothing would run. */
export function isSafeName(name: unknown): name is string {
  if (
    typeof name !== 'string' ||
    !/^[^./\\:*?"<>|#%\p{Cc}][^/\\:*?"<>|#%\p{Cc}]{0,199}$/u.test(name) ||
    /[. ]$/.test(name)
  )
    return false;
  return !name
    .toLowerCase()
    .split('.')
    .slice(1)
    .some((extension) => RUNNABLE.test(extension));
}
