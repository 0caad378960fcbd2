import ts from 'typescript';
import { expect, test } from 'vitest';
import { projectFiles, readProjectFile } from '../package/checkout.ts';

const CODE = /^[A-Z][A-Z_]{3,}$/;
/** The names of properties, variables and tables that hold codes. */
const HOLDS_CODES = /^(code|reasonCode|ErrorCode|[A-Z_]*(REASON|NOTICE)[A-Z_]*)$/;
/** The functions and classes that take a code as an argument. */
const TAKES_CODE =
  /(notice|noticeOf|fail|failure|reject|Rule|aboutStored|CoercionError|RowpipeError|BadCell|BadValue)$/;
/** What Node and the drivers call their own errors. */
const FOREIGN = /^(E[A-Z]+|(ERR|SQLITE|Z)_\w+)$/;
/** The codes of HTTP responses, which the web handler's own page lists. */
const HTTP_LAYER = /^packages\/web\/src\/(?!uploads\/upload-source)/;

/** Whether a literal's value ends up as a code, also through `a ? b : c`, `a ?? b` or a table of codes. */
function isCode(node) {
  const { parent } = node;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return TAKES_CODE.test(parent.expression.getText());
  if (ts.isBinaryExpression(parent) && /[=!]==/.test(parent.operatorToken.getText())) return false;
  if (parent.name && HOLDS_CODES.test(parent.name.getText())) return true;
  return !ts.isStatement(parent) && isCode(parent);
}

function codesIn(path) {
  const codes = [];
  const visit = (node) => {
    if (ts.isStringLiteralLike(node) && CODE.test(node.text) && isCode(node)) codes.push(node.text);
    ts.forEachChild(node, visit);
  };
  const text = readProjectFile(path);
  if (/'[A-Z_]{4,}'/.test(text)) visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  return codes;
}

test('the page of codes lists every code of the source, and no other', () => {
  const sources = projectFiles().filter(
    (path) => /^packages\/[^/]+\/src\/.*\.ts$/.test(path) && !path.includes('.test') && !HTTP_LAYER.test(path),
  );
  const used = new Set(sources.flatMap(codesIn));
  const listed = new Set(readProjectFile('docs/reference/codes.md').match(/(?<=^\| `)[A-Z_]+(?=` +\|)/gm));

  expect({
    notOnThePage: [...used].filter((code) => !listed.has(code) && !FOREIGN.test(code)),
    notInTheSource: [...listed].filter((code) => !used.has(code)),
  }).toEqual({ notOnThePage: [], notInTheSource: [] });
});
