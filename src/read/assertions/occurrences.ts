/** Follows names through raw text: from a macro to the functions that expand it, and from an argument to its parameter. */
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { Outline } from '../../c/outline/index.js';
import { isDeclared } from '../../c/outline/names.js';
import { childFor, enclosing, type Node, tokensFrom } from '../../c/outline/tree.js';

/** Each occurrence costs the parsing of a function, and a name that is so common tells nothing. */
const MOST_OCCURRENCES = 200;

export const leafAt = (token: SourceToken, sources: Sources): Node | undefined =>
  Outline.of(sources).leavesAt(token).at(0);

/** Where code or a macro's body spells the name. */
export function inCode(name: string, sources: Sources): SourceToken[] {
  return sources.occurrencesOf(name).filter((token) => {
    const macro = sources.macroAt(token);
    return macro ? token >= macro.bodyStart && !macro.parameters?.includes(name) : !sources.inDirective(token);
  });
}

export const invocationsOf = ({ name, parameters }: Macro, sources: Sources): SourceToken[] =>
  inCode(name, sources).filter((token) => !parameters || sources.text(token + 1) === '(');

/** The places in files where a token ends up: itself, or the outermost invocations of its macro. */
export function placesOf(token: SourceToken, sources: Sources): SourceToken[] {
  const [tokens, seen] = [[token], new Set<string>()];
  for (const each of tokens) {
    const macro = sources.macroAt(each);
    if (!macro || seen.has(macro.name)) continue;
    seen.add(macro.name);
    for (const invocation of invocationsOf(macro, sources)) tokens.push(invocation);
  }
  return tokens.filter((each) => !sources.macroAt(each));
}

/** The function around a token. A macro's body counts as one. */
export const functionAround = (token: SourceToken, sources: Sources): Node | undefined =>
  enclosing(leafAt(token, sources), /^function_definition$/);

/** The name that a declaration or definition declares. */
export function nameIn(node: Node): Node {
  const inner = childFor(node, /^declarator$/);
  return inner ? nameIn(inner) : node;
}

const parametersOf = (definition: Node): Node[] =>
  childFor(nameIn(definition).parent!, /^parameters$/)?.children.filter(({ type }) => /_declaration$/.test(type)) ?? [];

/** Where some text spells a name, as far as it is a function's or macro's own. */
export function spelling(name: string, within: Node, sources: Sources): SourceToken[] {
  const sym = sources.intern(name);
  return tokensFrom(within.first, within.last + 1).filter((token) => sources.sym(token) === sym);
}

/** The tokens of a macro's body that an argument takes the place of. */
export function usesOfArgument(macro: Macro, argument: number, sources: Sources): SourceToken[] {
  const { parameterSyms, variadic, bodyStart, bodyEnd } = macro;
  const parameter = parameterSyms[variadic ? Math.min(argument, parameterSyms.length - 1) : argument];
  return tokensFrom(bodyStart, bodyEnd).filter((token) => sources.sym(token) === parameter);
}

/** For each definition of a macro or function, where it uses an argument. None for what the project does not define. */
export function usesInCallee(name: string, argument: number, sources: Sources): (SourceToken[] | undefined)[] {
  const macros = sources.definitionsOf(name);
  if (macros.length > 0) return macros.map((macro) => macro.parameters && usesOfArgument(macro, argument, sources));
  return Outline.of(sources)
    .functionsNamed(sources.intern(name))
    .map(({ body }) => {
      const definition = body === undefined ? undefined : functionAround(body, sources);
      const parameter = definition && parametersOf(definition)[argument];
      const own = parameter && nameIn(parameter);
      return own && own !== parameter
        ? spelling(sources.text(own.first), definition.children.at(-1)!, sources)
        : undefined;
    });
}

/** Whether the token names a parameter of the macro or function around it. */
export function isParameter(token: SourceToken, sources: Sources): boolean {
  const macro = sources.macroAt(token);
  if (macro) return macro.parameterSyms.includes(sources.sym(token));
  const definition = functionAround(token, sources);
  return (
    !!definition && parametersOf(definition).some((each) => sources.sym(nameIn(each).first) === sources.sym(token))
  );
}

/** The occurrences of a name in the function around `place`, if that declares a variable of the name. */
export function ofLocal(name: string, place: SourceToken, sources: Sources): SourceToken[] | undefined {
  const definition = functionAround(place, sources);
  const tokens = definition ? spelling(name, definition, sources) : [];
  const declares = (leaf: Node | undefined): boolean => leaf?.type === 'identifier' && isDeclared(leaf);
  return tokens.some((token) => declares(leafAt(token, sources))) ? tokens : undefined;
}

/** The occurrences of a global, member or function, as the file of `place` sees it. Undefined if there are too many. */
export function ofShared(name: string, place: SourceToken, sources: Sources): SourceToken[] | undefined {
  const all = inCode(name, sources);
  const here = all.filter((token) => sources.file(token) === sources.file(place));
  const isStatic = (token: SourceToken): boolean => {
    const { head = [] } = (sources.macroAt(token) ? undefined : Outline.of(sources).pieceAt(token)) ?? {};
    return head.includes(token) && head.some((word) => sources.text(word) === 'static');
  };
  const isPrivate = sources.file(place).path.endsWith('.c') && here.some(isStatic);
  const tokens = isPrivate
    ? all.filter((token) => sources.file(token) === sources.file(place) || sources.macroAt(token))
    : all;
  return tokens.length > MOST_OCCURRENCES ? undefined : tokens;
}
