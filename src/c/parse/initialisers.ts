/**
 * Reads initialiser lists, and finds the subobject that each element initialises (C11 6.7.9).
 *
 * A walk is a stack of aggregates, each with the index of its current subobject. The bottom one belongs to
 * the braces; designators and elided braces push more.
 */
import type { Word } from '../grammar/words.js';
import type { Parser } from './parser.js';
import {
  compatible,
  holdsTracked,
  isAggregate,
  memberPath,
  migratedTypedef,
  qualified,
  trackedTypedef,
  UNKNOWN,
} from '../types/derive.js';
import { readAssignment, readConstant } from './expressions.js';
import { countOf } from '../typing/fold.js';
import { type Constant, numberConstant } from '../typing/literals.js';
import type { Expression, Initialiser, InitialiserList, InitialiserValue, Span } from '../syntax/syntax.js';
import { bare, type CType, qualifiersOf } from '../types/types.js';

type Designation = Pick<Initialiser, 'designators' | 'indices'>;

/** The size of a table is checked between its rows. */
const LONGEST_ROW = 100_000;

const UNDESIGNATED: Designation = { designators: [], indices: [] };

interface Level {
  readonly type: CType;
  index: number;
  /** Whether it stands for the struct of a migrated type, whose only subobject is the base. */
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

/** With a node, which lasts no longer than its use, for each number of a row. */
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

function baseOf(type: CType): CType {
  const typedef = migratedTypedef(type) ?? trackedTypedef(type);
  return typedef ? qualified(typedef.type, qualifiersOf(type)) : type;
}

/** The current subobject, or undefined past the last. Steps over unnamed bit-fields, which take no value. */
function subobject(level: Level): CType | undefined {
  const shape = bare(level.type);
  if (level.wraps || (shape.kind !== 'array' && shape.kind !== 'record'))
    return level.index === 0 ? baseOf(level.type) : undefined;
  if (shape.kind === 'array') return level.index < (shape.length ?? Infinity) ? shape.of : undefined;
  const members = shape.structure.members ?? [];
  while (
    level.index < members.length &&
    members[level.index]!.name === undefined &&
    members[level.index]!.bitWidth !== undefined
  ) {
    level.index++;
  }
  return members[level.index]?.type;
}

function advance(level: Level): void {
  const shape = bare(level.type);
  level.index = shape.kind === 'record' && shape.structure.keyword === 'union' ? Infinity : level.index + 1;
}

function isString(expression: Expression): boolean {
  return expression.kind === 'group'
    ? isString(expression.operand)
    : expression.kind === 'literal' && expression.string;
}

/** Whether an expression initialises all of an aggregate, and not just its first scalar. */
function fills(target: CType, expression: Expression): boolean {
  const shape = bare(target);
  if (shape.kind === 'array') {
    if (isString(expression)) return bare(shape.of).kind === 'integer';
    const migrated = migratedTypedef(target);
    return migrated !== undefined && migrated === migratedTypedef(expression.type);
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
    private readonly c: Parser,
    private readonly target: CType,
    wraps: boolean,
  ) {
    this.levels = [{ type: target, index: 0, wraps }];
  }

  get wraps(): boolean {
    return this.levels[0]!.wraps;
  }

  readElement(): Initialiser {
    const { c, levels } = this;
    const designation = this.readDesignation();
    let element: Initialiser;
    let target = this.current();
    if (c.reader.at('{')) element = readList(c, target, designation).list;
    else {
      const expression = readAssignment(c);
      const [bottom] = levels as [Level];
      if (designation === UNDESIGNATED && levels.length === 1 && bottom.index === 0 && this.isWholeValue(expression)) {
        levels[0] = { ...bottom, wraps: true };
        target = baseOf(this.target);
      }
      const depth = levels.length;
      while (!fills(target, expression)) {
        levels.push({ type: target, index: 0, wraps: false, elidedAt: expression.first });
        target = subobject(levels.at(-1)!) ?? UNKNOWN;
      }
      element = initialiserValue(target, expression, designation, levels.length > depth);
    }
    this.last = element.last;
    const row = element.kind === 'value' && designation === UNDESIGNATED ? this.readRow(target) : undefined;
    if (row) element = { ...(element as InitialiserValue), row };
    c.see(target);
    this.length = Math.max(this.length, levels[0]!.index + 1);
    advance(levels.at(-1)!);
    return element;
  }

  /** After an element of an array of scalars, other than its first. Undefined if no bare number follows. */
  private readRow(target: CType): Constant[] | undefined {
    const { reader, stream, platform, standard } = this.c;
    const level = this.levels.at(-1)!;
    const shape = bare(level.type);
    if (shape.kind !== 'array' || level.wraps || level.index === 0 || isAggregate(target)) return undefined;
    let row: Constant[] | undefined;
    while (reader.at(',') && reader.peek().kind === 'number' && level.index + 1 < (shape.length ?? Infinity)) {
      const at = reader.position + 1;
      const { kind } = reader.peek(2);
      if ((kind !== ',' && kind !== '}') || stream.spelledAt(at) !== stream.origin(at)) break;
      (row ??= []).push(numberConstant(reader.peek().text, platform, standard));
      reader.seek(at + 1);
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

  /** `{ "text" }` for a character array, or `{ record }` for a migrated struct. */
  private isWholeValue(expression: Expression): boolean {
    const { kind } = bare(this.target);
    if (kind === 'array') return isString(expression) && fills(this.target, expression);
    return (
      kind === 'record' &&
      migratedTypedef(this.target) !== undefined &&
      compatible(this.target, expression.type) === true
    );
  }

  private current(): CType {
    const { c, levels } = this;
    for (;;) {
      const level = levels.at(-1)!;
      const shape = bare(level.type);
      const overrunsUnknown =
        levels.length > 1 && shape.kind === 'array' && shape.length === undefined && level.index > 0;
      if (overrunsUnknown && !this.designated && !this.reported && holdsTracked(this.target)) {
        this.reported = true;
        c.report('unclear-initialiser', 'cannot tell which member this value initialises', c.reader.position, 'error');
      }
      const type = subobject(level);
      if (type || levels.length === 1) return type ?? UNKNOWN;
      this.leave(levels.length - 1);
      advance(levels.at(-1)!);
    }
  }

  private readDesignation(): Designation {
    const { c, levels } = this;
    const { reader } = c;
    const oldStyle = reader.at('identifier') && reader.peek().kind === ':';
    this.designated = oldStyle || reader.at('.') || reader.at('[');
    if (!this.designated) return UNDESIGNATED;
    const designators: Designation['designators'][number][] = [];
    const indices: Designation['indices'][number][] = [];
    this.leave(0);
    let of = this.target;
    do {
      const at = reader.position;
      if (reader.accept('[')) {
        indices.push({ bracket: at, of });
        levels.push({ type: of, index: this.readIndex(), wraps: false });
      } else {
        if (!oldStyle) reader.next();
        if (this.select(of, reader.name(), at)) designators.push({ dot: at, of });
      }
      of = subobject(levels.at(-1)!) ?? UNKNOWN;
    } while (!oldStyle && (reader.at('.') || reader.at('[')));
    reader.accept(oldStyle ? ':' : '=');
    return { designators, indices };
  }

  private readIndex(): number {
    const { c } = this;
    let index = readConstant(c);
    if (c.reader.accept('...')) index = readConstant(c);
    c.reader.expect(']');
    if (countOf(index) === undefined) this.length = NaN;
    return countOf(index) ?? 0;
  }

  /** Moves to a member, and tells whether it is one that the program declares. */
  private select(of: CType, name: Word, at: number): boolean {
    if (migratedTypedef(of)?.member === name.text) {
      this.levels.push({ type: of, index: 0, wraps: true });
      return false;
    }
    const shape = bare(of);
    const path = shape.kind === 'record' ? memberPath(shape.structure, name.text) : undefined;
    if (!path) {
      if (shape.kind === 'record' && shape.structure.members) {
        this.c.unknowns.push({
          message: `the ${shape.structure.keyword} has no member '${name.text}'`,
          position: at,
        });
      }
      this.levels.push({ type: UNKNOWN, index: 0, wraps: false });
    }
    let type = of;
    for (const index of path ?? []) {
      this.levels.push({ type, index, wraps: false });
      type = subobject(this.levels.at(-1)!)!;
    }
    return true;
  }
}

/** Whether the list at the cursor is `{ { ... } }`, for a migrated array or struct. */
function opensWrapper({ reader }: Parser, target: CType): boolean {
  if (reader.peek().kind !== '{' || !isAggregate(target) || !migratedTypedef(target)) return false;
  const after = reader.closing(reader.position + 1) + 1;
  return reader.kindAt(reader.kindAt(after) === ',' ? after + 1 : after) === '}';
}

function readList(
  c: Parser,
  target: CType,
  { designators, indices }: Designation,
): { list: InitialiserList; type: CType } {
  const { reader } = c;
  const walk = new Walk(c, target, opensWrapper(c, target));
  const elements: Initialiser[] = [];
  const isKept = holdsTracked(target);
  reader.descend();
  const first = reader.expect('{');
  while (!reader.at('}')) {
    elements.push(walk.readElement());
    // A table that is too large ends the unit here, before it has filled the memory.
    if (isKept) c.stream.requireRoom(first, reader.position);
    if (!reader.accept(',')) break;
  }
  const last = reader.expect('}');
  reader.ascend();
  walk.leave(1);
  const { elided } = walk;
  const wrapper = walk.wraps && isAggregate(target) && migratedTypedef(target) !== undefined;
  const only = walk.wraps && elements[0]?.kind === 'value' ? bare(elements[0].expression.type) : undefined;
  const length = only?.kind === 'array' ? only.length : Number.isFinite(walk.length) ? walk.length : undefined;
  return {
    list: { kind: 'list', first, last, target, opensElided: false, designators, indices, wrapper, elements, elided },
    type: withLength(target, length),
  };
}

/** Gives the list, and the target's type as the list completes it. */
export function readInitialiserList(c: Parser, target: CType): { list: InitialiserList; type: CType } {
  return readList(c, target, UNDESIGNATED);
}
