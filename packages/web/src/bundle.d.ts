/** A module of the page with all that it imports, as the text of one script. See scripts/page-bundle.ts. */
declare module '*?bundle' {
  const script: string;
  export default script;
}
