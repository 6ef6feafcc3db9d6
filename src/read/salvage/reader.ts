/** Reads one fragment with the usual checker, in the scope and with the macros that a unit has around it. */
import { Parser, TopLevel } from '../../c/parse/parser.js';
import { involves } from '../../c/types/derive.js';
import { readExpression } from '../../c/parse/expressions.js';
import { type CheckedUnit, checkAll, readExternalDeclaration } from '../../c/parse/index.js';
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
import { type Form, formOf } from '../../c/outline/as-written.js';
import type { Fragment } from './fragments.js';
import { inferParameters, placeholderFor, withoutGuesses } from './parameters.js';

export interface Salvaged {
  readonly stream: UnitStream;
  readonly checked: CheckedUnit;
}

/** `LOG(("%d", t))` passes a list of arguments as one. */
function valuesIn(expression: Expression): Expression[] {
  const inner = withoutGroups(expression);
  return inner.kind === 'binary' && inner.operator === ','
    ? [...valuesIn(inner.left), ...valuesIn(inner.right)]
    : [expression];
}

/** Whoever fills the macro in expects the base, and may print it or assign to it. */
function readDropped(c: Parser): void {
  const before = c.touches;
  const values = valuesIn(readExpression(c));
  if (!c.reader.at('end')) c.reader.fail('the end of the argument');
  if (!c.conclude(before)) return;
  for (const expression of values) {
    const isObject = ['name', 'access', 'subscript'].includes(withoutGroups(expression).kind);
    c.emit({ kind: 'expression', role: isObject ? 'asm-output' : 'value', expression });
  }
}

/** A macro gives what the function that it stands in for gives, or else what it says. */
function readBody(c: Parser, returns: CType | undefined): void {
  const before = c.touches;
  if (returns) c.see(returns);
  const expression = readExpression(c);
  c.reader.accept(';');
  if (!c.reader.at('end')) c.reader.fail('the end of the macro');
  if (!c.conclude(before)) return;
  if (returns) c.emit({ kind: 'expression', role: 'return', returns, expression });
  else c.emit({ kind: 'expression', role: 'macro-body', expression });
}

export class FragmentReader {
  private readonly workspace: Workspace;

  constructor(private readonly run: Run) {
    this.workspace = new Workspace(run.sources, run.workspace.macros);
  }

  /** The result lasts until the next is read. */
  read(fragment: Fragment, around: Parser): Salvaged {
    const { sources } = this.run;
    const tokens: SourceToken[] = [];
    for (let token = fragment.first; token < fragment.end; token++)
      if (
        fragment.kind === 'macro'
          ? !/^##?$/.test(sources.text(token)) && sources.text(token - 1) !== '##'
          : !sources.inDirective(token)
      )
        tokens.push(token);
    const form = formOf(tokens, this.formsFor(fragment, around), sources);
    if (fragment.kind === 'macro') return this.readMacro(fragment.macro, form, around);
    const { first, end } = fragment;
    const text = { ...sources.lexedAt(first), first, end, directives: [], guard: 0, problem: undefined };
    return this.check([text], around, form === 'expressions' ? readDropped : form);
  }

  private formsFor({ kind }: Fragment, { scopes }: Parser): Form[] {
    if (kind === 'macro') return ['expressions', 'declarations', 'statements'];
    const whole = scopes.depth > 0 ? 'statements' : 'declarations';
    return kind === 'argument' ? ['expressions', whole] : [whole];
  }

  /** Reads an invocation that is made up for the purpose. */
  private readMacro(macro: Definition, form: Form, around: Parser): Salvaged {
    const { sources, known, workspace } = this.run;
    const stubbed = known.stubbedBy(macro);
    const names = macro.parameters?.map(placeholderFor);
    const text = sources.tokensOfText('<invocation>', `${macro.name}${names ? `(${names.join(', ')})` : ''};`);
    const returns = stubbed && bare(stubbed.returns).kind !== 'void' ? stubbed.returns : undefined;
    const read = (types: ReadonlyMap<string, CType>): Salvaged =>
      this.check([text], around, form === 'expressions' ? (c) => readBody(c, returns) : form, types);
    workspace.macros.push(macro.sym);
    workspace.macros.define(macro);
    const given = new Map(stubbed?.parameters.map((type, i) => [names![i]!, type]));
    let salvaged = read(given);
    const inferred = inferParameters(salvaged.checked);
    if (inferred.size > 0) salvaged = read(new Map([...given, ...inferred]));
    workspace.macros.pop(macro.sym);
    return { ...salvaged, checked: withoutGuesses(salvaged.checked, sources) };
  }

  /** `parameters` is given for a macro's body. */
  private check(
    files: readonly LexedFile[],
    around: Parser,
    how: Exclude<Form, 'expressions'> | ((c: Parser) => void),
    parameters?: ReadonlyMap<string, CType>,
  ): Salvaged {
    const { project, known, sources } = this.run;
    const { options, mainFile, inDoubt } = around.options;
    const stream = new UnitStream(this.workspace, project, { files, options, continues: true });
    const reading = { ...inDoubt, rank: SALVAGED, uncompiled: true } as const;
    const lender = known.lenderFor(mainFile, parameters !== undefined);
    const settings = { ...around.options, reading, inDoubt: reading, lender, alignment: undefined, pause: undefined };
    const c = new Parser(stream, { ...settings, taint: () => undefined, taintHolder: () => undefined }, around);
    const { depth } = c.scopes;
    if (depth > 0) c.returns = around.returns;
    c.scopes.enter();
    for (const [name, type] of parameters ?? [])
      c.scopes.bind(sources.intern(name), {
        kind: 'automatic',
        type,
        involved: involves(type),
        value: undefined,
        linkage: undefined,
      });
    const read = how === 'statements' ? readStatements : how === 'declarations' ? readExternalDeclaration : how;
    const checked = checkAll(c, (position) => new TopLevel(true, true, position), read);
    c.scopes.unwind(depth);
    return { stream, checked };
  }
}

/** An arm may close a block that it did not open, or begin with `else`. */
function readStatements(c: Parser): void {
  while (!c.reader.at('end')) if (!c.reader.accept('}') && !c.reader.accept('else')) readStatement(c);
}
