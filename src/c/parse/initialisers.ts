/**
 * Reads initialiser lists, and finds the subobject that each element initialises (C11 6.7.9).
 *
 * A walk is a stack of aggregates, each with the index of its current subobject. The bottom one belongs to
 * the braces; designators and elided braces push more.
 */
import type { Word } from '../grammar/words.js';
import type { Parser } from './parser.js';
import { compatible, isAggregate, memberPath, UNKNOWN } from '../types/derive.js';
import { readAssignment, readConstant } from './expressions.js';
import { countOf } from '../typing/fold.js';
import { type Constant, numberConstant } from '../typing/literals.js';
import type { Expression, Initialiser, InitialiserList, InitialiserValue, Span } from '../syntax/syntax.js';
import { withoutGroups } from '../syntax/walk.js';
import { bare, type CType, type Member } from '../types/types.js';

type Designation = Pick<Initialiser, 'designators' | 'indices'>;

/** The limit on a table's size is checked between rows, so no row may be endless. */
const LONGEST_ROW = 100_000;

const UNDESIGNATED: Designation = { designators: [], indices: [] };

interface Level {
  readonly type: CType;
  index: number;
  /** Whether it stands for a wrapper's struct, whose only subobject is its contents. See `Listener.wrapperOf`. */
  readonly wraps: boolean;
  /** Where its first value starts, if its braces are elided. */
  readonly elidedAt?: number;
}

export function initialiserValue(
  target: CType,
  expression: Expression,
  designation = UNDESIGNATED,
  opensElided = false,
): InitialiserValue {
  const { first, last } = expression;
  const { designators, indices } = designation;
  return { kind: 'value', first, last, target, opensElided, designators, indices, expression };
}

/** Completes an array type of unknown length. A typedef name is kept, and its length left unknown. */
export function withLength(type: CType, length: number | undefined): CType {
  return type.kind === 'array' && type.length === undefined && length !== undefined ? { ...type, length } : type;
}

/** The elements of a list, with a temporary node for each number in an `InitialiserValue.row`. */
export function* elementsOf({ elements }: InitialiserList): Generator<Initialiser> {
  for (const element of elements) {
    yield element;
    let at = element.last;
    for (const { type, value } of (element.kind === 'value' && element.row) || []) {
      at += 2;
      yield initialiserValue(element.target, { kind: 'literal', first: at, last: at, type, value, string: false });
    }
  }
}

/** The current subobject, or undefined past the last. Steps over unnamed bit-fields, which take no value. */
function subobject({ listener }: Parser, level: Level): CType | undefined {
  const shape = bare(level.type);
  if (level.wraps || (shape.kind !== 'array' && shape.kind !== 'record'))
    return level.index === 0 ? listener.contentsOf(level.type) : undefined;
  if (shape.kind === 'array') return level.index < (shape.length ?? Infinity) ? shape.of : undefined;
  const members = shape.structure.members ?? [];
  const isPadding = (member?: Member): boolean => member?.bitWidth !== undefined && member.name === undefined;
  while (isPadding(members[level.index])) level.index++;
  return members[level.index]?.type;
}

function advance(level: Level): void {
  const shape = bare(level.type);
  level.index = shape.kind === 'record' && shape.structure.keyword === 'union' ? Infinity : level.index + 1;
}

function isString(expression: Expression): boolean {
  const inner = withoutGroups(expression);
  return inner.kind === 'literal' && inner.string;
}

/** Whether an expression initialises all of an aggregate, and not just its first scalar. */
function fills({ listener }: Parser, target: CType, expression: Expression): boolean {
  const shape = bare(target);
  if (shape.kind === 'array') {
    if (isString(expression)) return bare(shape.of).kind === 'integer';
    const wrapper = listener.wrapperOf(target);
    return wrapper !== undefined && wrapper === listener.wrapperOf(expression.type);
  }
  return shape.kind !== 'record' || !shape.structure.members?.length || compatible(target, expression.type) === true;
}

class Walk {
  private readonly levels: Level[];
  /** The number of elements that the bottom array has been given. */
  length = 0;
  /** Whether the element being read has a designator. */
  private designated = false;
  private reported = false;
  readonly elided: Span[] = [];
  /** Where the latest element ends. */
  private last = 0;

  constructor(
    private readonly p: Parser,
    private readonly target: CType,
    wraps: boolean,
  ) {
    this.levels = [{ type: target, index: 0, wraps }];
  }

  get wraps(): boolean {
    return this.levels[0]!.wraps;
  }

  readElement(): Initialiser {
    const { p, levels } = this;
    const designation = this.readDesignation();
    let element: Initialiser;
    let target = this.current();
    if (p.cursor.at('{')) element = readInitialiserList(p, target, designation).list;
    else {
      const expression = readAssignment(p);
      const [bottom] = levels as [Level];
      if (designation === UNDESIGNATED && levels.length === 1 && bottom.index === 0 && this.isWholeValue(expression)) {
        levels[0] = { ...bottom, wraps: true };
        target = p.listener.contentsOf(this.target);
      }
      const depth = levels.length;
      while (!fills(p, target, expression)) {
        levels.push({ type: target, index: 0, wraps: false, elidedAt: expression.first });
        target = subobject(p, levels.at(-1)!) ?? UNKNOWN;
      }
      element = initialiserValue(target, expression, designation, levels.length > depth);
    }
    this.last = element.last;
    const row = element.kind === 'value' && designation === UNDESIGNATED ? this.readRow(target) : undefined;
    if (row) element = { ...(element as InitialiserValue), row };
    p.listener.usesType(target);
    this.length = Math.max(this.length, levels[0]!.index + 1);
    advance(levels.at(-1)!);
    return element;
  }

  /** Reads the bare numbers that follow in a table such as `{ 0, 1, 2, 3 }`, without making a node for each. */
  private readRow(target: CType): Constant[] | undefined {
    const { cursor, stream, platform, standard } = this.p;
    const level = this.levels.at(-1)!;
    const shape = bare(level.type);
    if (shape.kind !== 'array' || level.wraps || level.index === 0 || isAggregate(target)) return undefined;
    let row: Constant[] | undefined;
    while (cursor.at(',') && cursor.peek().kind === 'number' && level.index + 1 < (shape.length ?? Infinity)) {
      const at = cursor.position + 1;
      const { kind } = cursor.peek(2);
      if ((kind !== ',' && kind !== '}') || stream.spelledAt(at) !== stream.origin(at)) break;
      (row ??= []).push(numberConstant(cursor.peek().text, platform, standard));
      cursor.seek(at + 1);
      level.index++;
      this.last = at;
      if (row.length === LONGEST_ROW) break;
    }
    return row;
  }

  /** Ends all but the outermost `depth` aggregates. */
  leave(depth: number): void {
    while (this.levels.length > depth) {
      const { elidedAt } = this.levels.pop()!;
      if (elidedAt !== undefined) this.elided.push({ first: elidedAt, last: this.last });
    }
  }

  /** Whether it is the one value in `{ "text" }` for a character array, or in `{ record }` for a wrapped struct. */
  private isWholeValue(expression: Expression): boolean {
    const { kind } = bare(this.target);
    if (kind === 'array') return isString(expression) && fills(this.p, this.target, expression);
    const isWrapper = this.p.listener.wrapperOf(this.target) !== undefined;
    return kind === 'record' && isWrapper && compatible(this.target, expression.type) === true;
  }

  private current(): CType {
    const { p, levels } = this;
    for (;;) {
      const level = levels.at(-1)!;
      const shape = bare(level.type);
      const overrunsUnknown =
        levels.length > 1 && shape.kind === 'array' && shape.length === undefined && level.index > 0;
      if (overrunsUnknown && !this.designated && !this.reported && p.listener.caresFor(this.target, true)) {
        this.reported = true;
        const message = 'cannot tell which member this value initialises';
        p.listener.problem({ id: 'unclear-initialiser', message, position: p.cursor.position });
      }
      const type = subobject(p, level);
      if (type || levels.length === 1) return type ?? UNKNOWN;
      this.leave(levels.length - 1);
      advance(levels.at(-1)!);
    }
  }

  private readDesignation(): Designation {
    const { p, levels } = this;
    const { cursor } = p;
    const oldStyle = cursor.at('identifier') && cursor.peek().kind === ':';
    this.designated = oldStyle || cursor.at('.') || cursor.at('[');
    if (!this.designated) return UNDESIGNATED;
    const designators: Designation['designators'][number][] = [];
    const indices: Designation['indices'][number][] = [];
    this.leave(0);
    let of = this.target;
    do {
      const at = cursor.position;
      if (cursor.accept('[')) {
        indices.push({ bracket: at, of });
        levels.push({ type: of, index: this.readIndex(), wraps: false });
      } else {
        if (!oldStyle) cursor.next();
        if (this.select(of, cursor.name(), at)) designators.push({ dot: at, of });
      }
      of = subobject(p, levels.at(-1)!) ?? UNKNOWN;
    } while (!oldStyle && (cursor.at('.') || cursor.at('[')));
    cursor.accept(oldStyle ? ':' : '=');
    return { designators, indices };
  }

  private readIndex(): number {
    const { p } = this;
    let index = readConstant(p);
    if (p.cursor.accept('...')) index = readConstant(p);
    p.cursor.expect(']');
    if (countOf(index) === undefined) this.length = NaN;
    return countOf(index) ?? 0;
  }

  /** Moves to a designated member. False if that is the member of a wrapper. */
  private select(of: CType, name: Word, at: number): boolean {
    if (this.p.listener.wrapperOf(of)?.member === name.text) {
      this.levels.push({ type: of, index: 0, wraps: true });
      return false;
    }
    const shape = bare(of);
    const path = shape.kind === 'record' ? memberPath(shape.structure, name.text) : undefined;
    if (!path) {
      if (shape.kind === 'record' && shape.structure.members) {
        const message = `the ${shape.structure.keyword} has no member '${name.text}'`;
        this.p.listener.problem({ id: 'unknown-member', message, position: at });
      }
      this.levels.push({ type: UNKNOWN, index: 0, wraps: false });
    }
    let type = of;
    for (const index of path ?? []) {
      this.levels.push({ type, index, wraps: false });
      type = subobject(this.p, this.levels.at(-1)!)!;
    }
    return true;
  }
}

/** Whether the list at the cursor is `{ { ... } }`, for a wrapper around an array or a struct. */
function opensWrapper({ cursor, listener }: Parser, target: CType): boolean {
  if (cursor.peek().kind !== '{' || !isAggregate(target) || !listener.wrapperOf(target)) return false;
  const after = cursor.closing(cursor.position + 1) + 1;
  return cursor.kindAt(cursor.kindAt(after) === ',' ? after + 1 : after) === '}';
}

/** Gives the list, and the initialised type as the list completes it. */
export function readInitialiserList(
  p: Parser,
  target: CType,
  { designators, indices } = UNDESIGNATED,
): { list: InitialiserList; type: CType } {
  const { cursor } = p;
  const walk = new Walk(p, target, opensWrapper(p, target));
  const elements: Initialiser[] = [];
  const isKept = p.listener.caresFor(target, true);
  cursor.descend();
  const first = cursor.expect('{');
  while (!cursor.at('}')) {
    elements.push(walk.readElement());
    // A table that is too large ends the unit here, before it has filled the memory.
    if (isKept) p.stream.requireRoom(first, cursor.position);
    if (!cursor.accept(',')) break;
  }
  const last = cursor.expect('}');
  cursor.ascend();
  walk.leave(1);
  const { elided } = walk;
  const wrapper = walk.wraps && isAggregate(target) && p.listener.wrapperOf(target) !== undefined;
  const only = walk.wraps && elements[0]?.kind === 'value' ? bare(elements[0].expression.type) : undefined;
  const length = only?.kind === 'array' ? only.length : Number.isFinite(walk.length) ? walk.length : undefined;
  return {
    list: { kind: 'list', first, last, target, opensElided: false, designators, indices, wrapper, elements, elided },
    type: withLength(target, length),
  };
}
