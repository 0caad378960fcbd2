export { needsFormulaEscape, unescapeFormula } from './formula-escape.ts';
