import type { Command } from 'commander';
import ts from 'typescript';
import { compilerOptions } from './checkout.ts';

const printer = ts.createPrinter({ removeComments: true });
const withoutSuffix = (text: string) => text.replace(/(?<=\w)\$\d+\b/g, '');

/** The exports of each entry point with their declarations, and then the types that those mention. */
export function describeExports(declarationFiles: Record<string, string>) {
  const program = ts.createProgram(Object.values(declarationFiles), { ...compilerOptions(), paths: undefined });
  const checker = program.getTypeChecker();
  const resolved = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const statementsOf = (symbol: ts.Symbol) =>
    (symbol.declarations ?? [])
      .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter((node) => node.parent && ts.isSourceFile(node.parent))
      .filter((node) => !node.getSourceFile().fileName.includes('/node_modules/'));
  const declare = (symbol: ts.Symbol) =>
    statementsOf(symbol).map((node) =>
      withoutSuffix(printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
        .replace(/^(export )?(declare )?/, '')
        .replace(/^type ErrorCode = .*/s, (codes) => codes.replace(/\s*\| /g, '\n    | ')),
    );

  const reached = new Set<ts.Symbol>();
  const sections = Object.entries(declarationFiles).map(([entry, path]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(path) as ts.SourceFile) as ts.Symbol;
    const symbols = checker.getExportsOfModule(module).sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const symbol of symbols) reached.add(resolved(symbol));
    return [
      `# ${entry}`,
      ...symbols.map((symbol) => [`export ${symbol.name}`, ...declare(resolved(symbol))].join('\n')),
    ];
  });

  const exported = reached.size;
  const visit = (node: ts.Node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reached.add(resolved(symbol));
    node.forEachChild(visit);
  };
  for (const symbol of reached) statementsOf(symbol).forEach(visit);
  const mentioned = [...reached].slice(exported).flatMap(declare).sort();
  return [...sections.flat(), '# Types that the exports mention', ...mentioned].join('\n\n');
}

/** Each command with its arguments and flags. */
export function describeCommands(command: Command, path = command.name()): string {
  const operands = command.registeredArguments.map((one) => (one.required ? ` <${one.name()}>` : ` [${one.name()}]`));
  const flags = command.options
    .map(({ flags, argChoices }) => `    ${flags}${argChoices ? `: ${argChoices.join(' | ')}` : ''}`)
    .sort();
  const commands = command.commands.map((inner) => describeCommands(inner, `${path} ${inner.name()}`)).sort();
  return [[path + operands.join(''), ...flags].join('\n'), ...commands].join('\n\n');
}
