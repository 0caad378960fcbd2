const USER_INFO = /(:\/\/[^\s:/@]{0,256}):[^\s/]{0,1024}@/g;
const SECRET_PARAMETER = /([?&][\w-]{0,40}(?:password|passwd|pwd|token|secret|signature|api[_-]?key)=)[^&\s"]*/gi;

/** Hides the passwords and tokens of any URLs in a text. */
export function redact(text: string): string {
  return text.replace(USER_INFO, '$1:***@').replace(SECRET_PARAMETER, '$1***');
}
