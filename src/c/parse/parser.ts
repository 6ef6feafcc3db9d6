/** The state of the parser, which every function of the recursive descent takes as `p`. */
import type { Word } from '../grammar/words.js';
import type { Sym } from '../lex/provenance.js';
import type { UnitStream } from '../preprocess/stream.js';
import type { Expression, FullExpression } from '../syntax/syntax.js';
import { UNKNOWN } from '../types/derive.js';
import { Platform } from '../types/platform.js';
import type { CType, IntegerType, Structure } from '../types/types.js';
import type { Value } from '../typing/fold.js';
import { Cursor } from '../grammar/cursor.js';
import type { Listener, TopLevel } from './listener.js';
import type { Binding, Scopes } from '../typing/scopes.js';

export class Parser {
  readonly cursor: Cursor;
  readonly platform: Platform;
  /** The year of the C standard. */
  readonly standard: number;
  /** The enums that have been named, but not yet defined. */
  readonly earlyEnums = new Map<Sym, IntegerType>();
  /** The tagged structs and unions defined so far, by their members. See `redefinitions.ts`. */
  readonly definitions = new Map<string, Structure>();
  readonly implicitlyDeclared = new Set<Sym>();

  top: TopLevel = { owned: false, detailed: false };
  /** While the parser waits for the first token of a construct at file scope, its position. Otherwise -1. */
  boundary = -1;
  /** The type of the function being read, and its return type. */
  signature: CType = UNKNOWN;
  returns: CType = UNKNOWN;
  /** The operand of the innermost `switch`, if the listener wanted it. */
  switched: Expression | undefined;

  constructor(
    readonly stream: UnitStream,
    readonly scopes: Scopes,
    readonly listener: Listener,
  ) {
    const { options } = stream.reader;
    this.platform = Platform.of(options);
    this.standard = options.compiler.standard;
    this.cursor = new Cursor(stream, (sym) => scopes.lookUp(sym) !== undefined);
  }

  /** Reports a full expression that began at the checkpoint, if the listener wants it. */
  offer(checkpoint: number, item: FullExpression): boolean {
    const wanted = this.listener.wanted(checkpoint);
    if (wanted) this.listener.expression(item);
    return wanted;
  }

  lookUp(word: Word): Binding | undefined {
    return this.scopes.lookUp(word.sym) ?? this.listener.lendName(word);
  }

  declare(name: Word, kind: Binding['kind'], type: CType, linkage?: Binding['linkage'], value?: Value): void {
    this.scopes.bind(name.sym, { kind, type, value, linkage, enumeration: undefined, shared: false });
    this.listener.declared(name, type, false);
  }

  /** The type that a word names, if it is a typedef name here. */
  typeNamed(word: Word): CType | undefined {
    if (word.kind !== 'identifier') return undefined;
    const binding = this.lookUp(word);
    if (!binding) return this.platform.predeclaredType(word.text);
    return binding.kind === 'typedef' ? binding.type : undefined;
  }

  isUndeclared(word: Word): boolean {
    return word.kind === 'identifier' && !this.lookUp(word) && !this.platform.predeclaredType(word.text);
  }
}
