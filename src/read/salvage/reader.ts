/** Parses one fragment, in the scope and with the macros that a unit has at that point. */
import type { Parser } from '../../c/parse/parser.js';
import { readExpression } from '../../c/parse/expressions.js';
import { readExternalDeclaration } from '../../c/parse/index.js';
import { SALVAGED } from '../../c/syntax/reading.js';
import { readStatement } from '../../c/parse/statements.js';
import type { Expression } from '../../c/syntax/syntax.js';
import { bare, type CType } from '../../c/types/types.js';
import { withoutGroups } from '../../c/syntax/walk.js';
import type { Definition } from '../../c/lex/definition.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { UnitStream, Workspace } from '../../c/preprocess/index.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { Run } from '../passes/run.js';
import { Collector } from '../sites/collector.js';
import type { ParsedUnit } from '../sites/model.js';
import { type Form, formOf } from '../../c/outline/as-written.js';
import type { Fragment } from './fragments.js';
import { inferParameters, placeholderFor, withoutGuesses } from './parameters.js';

interface Salvaged {
  readonly stream: UnitStream;
  readonly parsed: ParsedUnit;
}

/** `LOG(("%d", t))` passes a list of arguments as one. */
function valuesIn(expression: Expression): Expression[] {
  const inner = withoutGroups(expression);
  return inner.kind === 'binary' && inner.operator === ','
    ? [...valuesIn(inner.left), ...valuesIn(inner.right)]
    : [expression];
}

/** Whoever gives the empty macro a body will expect the base type, and may print the argument or assign to it. */
function readDropped(p: Parser): void {
  const { checkpoint } = p.listener;
  const values = valuesIn(readExpression(p));
  if (!p.cursor.at('end')) p.cursor.fail('the end of the argument');
  if (!p.listener.wanted(checkpoint)) return;
  for (const expression of values) {
    const isObject = ['name', 'access', 'subscript'].includes(withoutGroups(expression).kind);
    p.listener.expression({ kind: 'expression', role: isObject ? 'asm-output' : 'value', expression });
  }
}

/** A macro that stands in for a function must give that function's type. Any other gives the type of its body. */
function readBody(p: Parser, returns: CType | undefined): void {
  const { checkpoint } = p.listener;
  if (returns) p.listener.usesType(returns);
  const expression = readExpression(p);
  p.cursor.accept(';');
  if (!p.cursor.at('end')) p.cursor.fail('the end of the macro');
  if (!p.listener.wanted(checkpoint)) return;
  if (returns) p.listener.expression({ kind: 'expression', role: 'return', returns, expression });
  else p.listener.expression({ kind: 'expression', role: 'macro-body', expression });
}

export class FragmentReader {
  private workspace: Workspace | undefined;

  constructor(private readonly run: Pick<Run, 'sources' | 'text' | 'known'>) {}

  /** The result lasts until the next is read. */
  read(fragment: Fragment, around: Collector): Salvaged {
    const { sources } = this.run;
    const { first, end } = fragment;
    const isCode = (token: SourceToken): boolean =>
      fragment.kind === 'macro'
        ? !/^##?$/.test(sources.text(token)) && sources.text(token - 1) !== '##'
        : !sources.inDirective(token);
    const tokens = Array.from({ length: end - first }, (_, i) => first + i).filter(isCode);
    const form = formOf(tokens, this.formsFor(fragment, around), sources);
    if (fragment.kind === 'macro') return this.readMacro(fragment.macro, form, around);
    const text = { ...sources.lexedAt(first), first, end, directives: [], guard: 0, problem: undefined };
    return this.parse([text], around, form === 'expressions' ? readDropped : form);
  }

  private formsFor({ kind }: Fragment, { parser: { scopes } }: Collector): Form[] {
    if (kind === 'macro') return ['expressions', 'declarations', 'statements'];
    const whole = scopes.depth > 0 ? 'statements' : 'declarations';
    return kind === 'argument' ? ['expressions', whole] : [whole];
  }

  /** Reads an invocation that is made up for the purpose. */
  private readMacro(macro: Definition, form: Form, around: Collector): Salvaged {
    const { sources, known } = this.run;
    const { macros } = around.stream.workspace;
    const stubbed = known.stubbedBy(macro);
    const names = macro.parameters?.map(placeholderFor);
    const text = sources.tokensOfText('<invocation>', `${macro.name}${names ? `(${names.join(', ')})` : ''};`);
    const returns = stubbed && bare(stubbed.returns).kind !== 'void' ? stubbed.returns : undefined;
    const read = (types: ReadonlyMap<string, CType>): Salvaged =>
      this.parse([text], around, form === 'expressions' ? (p) => readBody(p, returns) : form, {
        macro,
        parameters: types,
      });
    macros.push(macro.sym);
    macros.define(macro);
    const given = new Map(stubbed?.parameters.map((type, i) => [names![i]!, type]));
    let salvaged = read(given);
    const inferred = inferParameters(salvaged.parsed);
    if (inferred.size > 0) salvaged = read(new Map([...given, ...inferred]));
    macros.pop(macro.sym);
    return { ...salvaged, parsed: withoutGuesses(salvaged.parsed, sources) };
  }

  /** `body` is given for a macro's. */
  private parse(
    files: readonly LexedFile[],
    around: Collector,
    how: Exclude<Form, 'expressions'> | ((p: Parser) => void),
    body?: { readonly macro: Definition; readonly parameters: ReadonlyMap<string, CType> },
  ): Salvaged {
    const { text, known, sources } = this.run;
    const {
      reader,
      workspace,
      skipping: { name, value },
    } = around.stream;
    // The fragment shares the unit's macros, but must not overwrite its tokens.
    this.workspace ??= new Workspace(sources, workspace.macros);
    const { options } = reader;
    const stream = new UnitStream(this.workspace, text.project, {
      files,
      options,
      continues: true,
      skipping: { name, value },
    });
    const { tracks, isGenerated, mainFile, guessedReading } = around.settings;
    const reading = { ...guessedReading, rank: SALVAGED, uncompiled: true } as const;
    const lender = known.lenderFor(mainFile, body?.macro);
    const settings = { tracks, isGenerated, mainFile, reading, guessedReading: reading, lender };
    const collector = new Collector(stream, around.tables, settings, around);
    const { scopes } = collector.parser;
    const { depth } = scopes;
    if (depth > 0) collector.parser.returns = around.parser.returns;
    scopes.enter();
    for (const [parameter, type] of body?.parameters ?? [])
      scopes.bind(sources.intern(parameter), { kind: 'automatic', type, value: undefined, linkage: undefined });
    const read = how === 'statements' ? readStatements : how === 'declarations' ? readExternalDeclaration : how;
    const parsed = collector.collect(read);
    scopes.unwind(depth);
    return { stream, parsed };
  }
}

/** An arm may close a block that it did not open, or begin with `else`. */
function readStatements(p: Parser): void {
  while (!p.cursor.at('end')) if (!p.cursor.accept('}') && !p.cursor.accept('else')) readStatement(p);
}
