import { elementsOf } from '../../../src/c/parse/initialisers.js';
import { Collector } from '../../../src/read/sites/collector.js';
import { skippingPlainExpressions } from '../../../src/read/sites/involvement.js';
import { type ParsedUnit, UnitTables } from '../../../src/read/sites/model.js';
import type { Diagnostic } from '../../../src/base/diagnostics/index.js';
import { NAMED } from '../../../src/c/syntax/reading.js';
import type { Expression, Initialiser, Item } from '../../../src/c/syntax/syntax.js';
import { ATOMIC, CONST, type CType, VOLATILE } from '../../../src/c/types/types.js';
import { generatedRegions } from '../../../src/project/files/markers.js';
import type { UnitStream } from '../../../src/c/preprocess/index.js';
import type { Options } from '../../../src/project/model.js';
import { streamOf } from '../preprocess/support.js';

const READING = { rank: NAMED, unit: 'main.c', flags: '' } as const;

export interface Checked extends ParsedUnit {
  readonly diagnostics: readonly Diagnostic[];
  readonly stream: UnitStream;
  readonly items: readonly Item[];
  readonly marked: ReadonlySet<string>;
  /** The tokens of a span, parted by spaces. */
  readonly text: (span: { first: number; last: number }) => string;
}

export function checkStream(stream: UnitStream, tracks: (name: string) => boolean, tables = new UnitTables()): Checked {
  const { sources } = stream;
  const marked = new Set<string>();
  const regions = new Map<string, ReturnType<typeof generatedRegions>>();
  const settings = {
    mainFile: 'main.c',
    reading: READING,
    guessedReading: READING,
    tracks,
    isGenerated(token: number) {
      const { path, text } = sources.file(token);
      if (!regions.has(path)) regions.set(path, generatedRegions(text));
      return regions.get(path)!.some(({ start, end }) => start <= sources.start(token) && sources.start(token) < end);
    },
    onInvolved: (sym: number) => marked.add(sources.spelling(sym)),
    onHolder: (sym: number) => marked.add(sources.spelling(sym)),
  };
  Object.assign(stream.skipping, skippingPlainExpressions(tables, settings));
  const unit = new Collector(stream, tables, settings).collect();
  const diagnostics = unit.faults.map(({ diagnostic }) => diagnostic);
  const text: Checked['text'] = ({ first, last }) =>
    Array.from({ length: last - first + 1 }, (_, index) => sources.spelling(stream.sym(first + index))).join(' ');
  return { ...unit, diagnostics, stream, items: unit.sites.flatMap((site) => site.items), marked, text };
}

/** Checks `main.c`, tracking the typedefs `T`, `U` and `V` unless told otherwise. */
export function check(
  texts: string | Record<string, string>,
  tracked = ['T', 'U', 'V'],
  settings: Partial<Options> = {},
): Checked {
  return checkStream(streamOf(texts, settings), (name) => tracked.includes(name));
}

export function showType(type: CType): string {
  const qualifiers = [
    [CONST, 'const '],
    [VOLATILE, 'volatile '],
    [ATOMIC, 'atomic '],
  ] as const;
  const prefix = qualifiers.map(([bit, word]) => (type.qualifiers & bit ? word : '')).join('');
  switch (type.kind) {
    case 'void':
    case 'unknown':
      return prefix + type.kind;
    case 'integer':
      return prefix + type.name;
    case 'floating':
      return `${prefix}${type.complex ? '_Complex ' : ''}${type.name}`;
    case 'pointer':
      return `${prefix}*${showType(type.to)}`;
    case 'array':
      return `[${type.length ?? ''}]${showType(type.of)}`;
    case 'function':
      return `(${[...type.parameters.map(showType), ...(type.variadic ? ['...'] : [])].join(', ')}) ${showType(type.returns)}`;
    case 'record':
      return `${prefix}${type.structure.keyword} ${type.structure.tag ?? '{}'}`;
    case 'named':
      return prefix + type.typedef.name;
    case 'inferred':
      return `${prefix}typeof ${showType(type.inference.type)}`;
  }
}

/** An initialiser as `value:target`, with `^` where braces are elided and `!` after a wrapper. */
export function showInitialiser(checked: Checked, initialiser: Initialiser): string {
  if (initialiser.kind === 'value')
    return `${initialiser.opensElided ? '^' : ''}${checked.text(initialiser)}:${showType(initialiser.target)}`;
  return `{${[...elementsOf(initialiser)].map((each) => showInitialiser(checked, each)).join(', ')}}${initialiser.wrapper ? '!' : ''}`;
}

/** Each item on a line: its role or context, and its tokens. */
export function showItems(checked: Checked): string[] {
  return checked.items.map((item) =>
    item.kind === 'declaration'
      ? `${item.context}: ${checked.text(item)}`
      : `${item.role}: ${checked.text(item.expression)}`,
  );
}

export function expressionsOf(checked: Checked): Expression[] {
  return checked.items.flatMap((item) => (item.kind === 'expression' ? [item.expression] : []));
}

export function problemsOf({ diagnostics }: Checked): string[] {
  return diagnostics.map(
    ({ id, severity, place }) => `${place!.file.text.slice(0, place!.offset).split('\n').length}: ${severity} ${id}`,
  );
}
