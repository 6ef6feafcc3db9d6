/**
 * Finds the typedef in `#if` arms that no configuration reached, such as one for another compiler.
 * The uses are shared by all arms, so it must become a struct in those too.
 */
import type { CType, TypedefShape, Typedef } from '../../c/types/types.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import type { Survey } from '../../read/model.js';
import { generatedRegions } from '../../project/files/regions.js';
import { isIdentifier } from './text.js';

const CLOSERS: Readonly<Record<string, string | undefined>> = { '(': ')', '[': ']', '{': '}' };

/** The file-scope typedefs of one file's conditional arms, each as its tokens. `#if 0` is a comment. */
function conditionalTypedefs(sources: Sources, first: SourceToken, end: SourceToken): SourceToken[][] {
  const found: SourceToken[][] = [];
  const arms: { dead: boolean; depth: number }[] = [];
  let open: SourceToken[] | undefined;
  let depth = 0;
  for (let token = first; token < end; token++) {
    const text = sources.text(token);
    if (sources.inDirective(token)) {
      if (text !== '#' || token + 1 === end) continue;
      const directive = sources.text(token + 1);
      const arm = arms.at(-1);
      const dead = token + 3 < end && sources.text(token + 2) === '0' && sources.text(token + 3) !== '||';
      if (directive === 'endif') arms.pop();
      else if (/^if(n?def)?$/.test(directive)) arms.push({ dead, depth });
      else if (/^el(se|if(n?def)?)$/.test(directive) && arm) [arm.dead, depth] = [dead, arm.depth];
      continue;
    }
    if (text === 'typedef' && depth === 0 && arms.length > 0 && !arms.some(({ dead }) => dead)) open = [];
    open?.push(token);
    // The braces of `extern "C" {` open no scope.
    if (text === '{' && !sources.text(Math.max(first, token - 1)).startsWith('"')) depth++;
    if (text === '}' && depth > 0) depth--;
    if (text === ';' && depth === 0 && open) {
      found.push(open);
      open = undefined;
    }
  }
  return found;
}

/** The shape of a declaration of `name` alone, whose declarator has at most stars and array bounds. */
function shapeOf(sources: Sources, source: readonly SourceToken[], name: string): TypedefShape | undefined {
  const tokens = source.map((origin) => ({ origin, spelledAt: origin, text: sources.text(origin) }));
  const outer: number[] = [];
  const nesting: string[] = [];
  for (const [i, { text }] of tokens.entries()) {
    if (text === nesting.at(-1)) nesting.pop();
    if (nesting.length === 0) outer.push(i);
    const closer = CLOSERS[text];
    if (closer) nesting.push(closer);
  }
  const at = (text: string): number | undefined => outer.find((i) => tokens[i]!.text === text);
  const nameAt = outer.findLast((i) => tokens[i]!.text === name);
  if (nameAt === undefined || at(',') !== undefined || !/^(;|\[|__attribute__)$/.test(tokens[nameAt + 1]!.text))
    return undefined;
  const first = at('*') ?? nameAt;
  const brace = at('{');
  const before = tokens[first - 1]!.text;
  return {
    tokens,
    keyword: 0,
    fromMacro: false,
    complete: true,
    specifiers: { first: 0, last: first - 1 },
    typedefAt: isIdentifier(before) ? first - 1 : undefined,
    body: brace === undefined ? undefined : { first: brace, last: at('}')! },
    declarators: [{ name, nameAt, first, last: tokens.length - 2 }],
  };
}

/** As much of the base as its spelling tells: enough to choose the block's operations. */
function guessBase(survey: Survey, { tokens, declarators, body, typedefAt }: TypedefShape): CType {
  const unknown = { kind: 'unknown', qualifiers: 0 } as const;
  const words = tokens.filter((_, i) => !body || i < body.first || i > body.last).map(({ text }) => text);
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  if (tokens[declarators[0]!.nameAt + 1]!.text === '[') return { kind: 'array', qualifiers: 0, of: unknown, length: 1 };
  if (has(/^\*$/)) return { kind: 'pointer', qualifiers: 0, to: unknown };
  if (has(/^(struct|union)$/))
    return {
      kind: 'record',
      qualifiers: 0,
      structure: { keyword: 'struct', tag: undefined, members: [], holdsTracked: false },
    };
  if (has(/^(float|double)$/))
    return { kind: 'floating', qualifiers: 0, name: 'double', precision: 53, complex: has(/^_?[Cc]omplex$/) };
  const integer = (name: string, bits: number): CType => ({
    kind: 'integer',
    qualifiers: 0,
    name,
    rank: 0,
    bits,
    signed: bits > 1,
  });
  if (has(/^(_Bool|bool)$/)) return integer('_Bool', 1);
  if (has(/^char$/)) return integer('char', 8);
  if (has(/^(short|int|long|(un)?signed|enum|__int\d+)$/)) return integer('int', 32);
  const named = survey.typedefs.find(
    ({ typedef, fileScope }) => fileScope && typedef.name === tokens[typedefAt ?? 0]!.text,
  );
  return named ? { kind: 'named', qualifiers: 0, typedef: named.typedef, slot: undefined } : unknown;
}

export function unreadTypedefs(survey: Survey, name: string, analysed: readonly Typedef[]): Typedef[] {
  const { sources } = survey;
  const seen = new Set(analysed.map(({ nameToken }) => nameToken));
  const mayDeclare = (token: SourceToken): boolean =>
    !seen.has(token) && token + 1 < sources.count && /^(;|\[|__attribute__)$/.test(sources.text(token + 1));
  const files = new Set(
    sources
      .occurrencesOf(name)
      .filter(mayDeclare)
      .map((token) => sources.file(token)),
  );
  return [...files].flatMap((file) => {
    const { first, end } = sources.tokensOf(file);
    const regions = generatedRegions(file.text);
    return conditionalTypedefs(sources, first, end).flatMap((tokens) => {
      const shape = tokens.some((token) => seen.has(token)) ? undefined : shapeOf(sources, tokens, name);
      const at = sources.start(tokens[0]!);
      if (!shape || regions.some((region) => region.start <= at && at < region.end)) return [];
      const nameToken = tokens[shape.declarators[0]!.nameAt]!;
      const type = guessBase(survey, shape);
      return [
        {
          name,
          type,
          nameToken,
          shape,
          owned: true,
          generated: false,
          tracked: true,
          involved: true,
          attributes: [],
          member: undefined,
        },
      ];
    });
  });
}
