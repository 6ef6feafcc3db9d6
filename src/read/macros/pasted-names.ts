/**
 * Tells whether `##` may make a name, in any configuration. Each chain of `##` is followed out through the
 * invocations of its macro, until none of its parts is a parameter:
 *
 *     #define GLUE(a, b) a##b
 *     #define GAIN(mode) GLUE(GAIN_, mode)
 *     GAIN(LOW)         makes GAIN_LOW
 *     GAIN(MODE)        makes any name that starts with GAIN_, if the build defines MODE
 */
import { cached, groupBy } from '../../base/collections.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { CLOSE, COMMA, OPEN, PASTE } from '../../c/lex/symbols.js';
import { enclosingCalls, splitAtCommas } from '../../c/outline/calls.js';
import { tokensFrom } from '../../c/outline/tree.js';
import { usesOfArgument } from './assertions.js';

/** The parts that are not known: one word that is spelled somewhere, a word or two, and whatever a build likes. */
const [WORD, WORDS, ANYTHING] = ['<word>', '<words>', '<anything>'];
const isOpen = (part: Part): boolean => part === WORD || part === WORDS || part === ANYTHING;
/** Longer patterns, and more choices for one invocation, are taken to make any name that consists of known words. */
const [MAX_PARTS, MAX_CHOICES] = [12, 256];

/** Text, or the argument for a parameter: its first or last token, after it is expanded or as it is written. */
type Part = string | { readonly parameter: number; readonly edge: 'first' | 'last'; readonly expanded: boolean };
type Pattern = readonly Part[];

interface Outside {
  /** Whether a build may define the word as it likes. */
  isSetting(word: string): boolean;
  /** Whether a file that is not read as C spells the word. */
  isNamed(word: string): boolean;
}

interface Made {
  readonly names: Set<string>;
  readonly patterns: (readonly string[])[];
}

export class PastedNames {
  private readonly made = new Map<Macro, Made>();
  private inLibraries: Map<string, SourceToken[]> | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly outside: Outside,
  ) {}

  mayMake(macro: Macro, name: string): boolean {
    const { names, patterns } = cached(this.made, macro, () => this.follow(macro));
    return names.has(name) || patterns.some((pattern) => this.matches(pattern, name));
  }

  private matches([part, ...rest]: readonly string[], text: string): boolean {
    if (part === undefined) return text === '';
    if (!isOpen(part)) return text.startsWith(part) && this.matches(rest, text.slice(part.length));
    const fits = (start: string): boolean =>
      part === ANYTHING ||
      this.sources.symbols.find(start) !== 0 ||
      (part === WORDS && this.matches([WORD, WORD], start));
    for (let cut = part === ANYTHING ? 0 : 1; cut <= text.length; cut++)
      if (fits(text.slice(0, cut)) && this.matches(rest, text.slice(cut))) return true;
    return false;
  }

  private follow(start: Macro): Made {
    const made: Made = { names: new Set(), patterns: [] };
    const seen = new Set<string>();
    const work: { macro: Macro; name: string; pattern: Pattern }[] = [];
    const add = (macro: Macro | undefined, pattern: Pattern, name = macro?.name): void => {
      const texts = pattern.filter((part) => typeof part === 'string');
      const isDone = texts.length === pattern.length;
      const key = JSON.stringify([pattern, isDone || [macro!.id, name]]);
      if (seen.size === seen.add(key).size) return;
      if (pattern.length > MAX_PARTS || (isDone && texts.every(isOpen))) made.patterns.push([WORD, WORD]);
      else if (!isDone) work.push({ macro: macro!, name: name!, pattern });
      else if (texts.some(isOpen)) made.patterns.push(texts);
      else made.names.add(texts.join(''));
    };
    const { sources } = this;
    for (let token = start.bodyStart; token < start.bodyEnd; token++)
      if (sources.sym(token + 1) === PASTE && sources.sym(token - 1) !== PASTE) add(start, this.chainAt(token, start));
    // A pattern is added once for each macro, and its length is limited, so this ends.
    for (const { macro, name, pattern } of work) {
      const filledWith = (open: string): Pattern => pattern.map((part) => (typeof part === 'string' ? part : open));
      if (this.outside.isNamed(name)) add(undefined, filledWith(ANYTHING));
      const mentions = new Set(this.mentionsOf(name));
      for (const token of mentions) {
        const around = sources.macroAt(token);
        if (around && token < around.bodyStart) continue;
        if (sources.sym(token + 1) === OPEN)
          for (const each of this.invoked(macro, pattern, token) ?? [filledWith(WORDS)]) add(around, each);
        else if (around && !around.parameters && token === around.bodyEnd - 1) add(macro, pattern, around.name);
        else {
          const parameters = this.handedOn(token);
          if (!parameters) add(undefined, filledWith(WORD));
          for (const parameter of parameters ?? []) mentions.add(parameter);
        }
      }
    }
    return made;
  }

  /**
   * For a macro's name with no arguments, the parameters that it is passed for, as `X` is in `#define PINS(X) X(RED)`.
   * Undefined if it may be invoked in some other way.
   */
  private handedOn(token: SourceToken): SourceToken[] | undefined {
    const { sources } = this;
    const around = sources.macroAt(token);
    const isReplaced = (word: string): boolean =>
      around?.parameters?.includes(word) === true || sources.definitionsOf(word).length > 0;
    if (around && (token === around.bodyEnd - 1 || isReplaced(sources.text(token + 1)))) return undefined;
    const [call] = enclosingCalls(token, sources);
    if (!call || !isReplaced(call.name) || ![COMMA, CLOSE].includes(sources.sym(token + 1))) return [];
    const macros = sources.definitionsOf(call.name);
    if (macros.length === 0 || macros.some(({ parameters, variadic }) => !parameters || variadic)) return undefined;
    return macros.flatMap((macro) => usesOfArgument(macro, call.argument, sources));
  }

  /** Where the project's files, or the macros of a library, spell a macro's name. */
  private mentionsOf(name: string): SourceToken[] {
    const { sources } = this;
    const macrosIn = ({ file, bodyStart, bodyEnd }: Macro): SourceToken[] =>
      file.owned ? [] : tokensFrom(bodyStart, bodyEnd).filter((at) => sources.definitionsOfSym(sources.sym(at)).length);
    this.inLibraries ??= groupBy(sources.definitions.flatMap(macrosIn), (token) => sources.text(token));
    return [...sources.occurrencesOf(name), ...(this.inLibraries.get(name) ?? [])];
  }

  /** The operands of the chain of `##` that the token is part of. */
  private chainAt(token: SourceToken, macro: Macro): Pattern {
    const { sources } = this;
    while (sources.sym(token - 1) === PASTE) token -= 2;
    const parts: Part[] = [];
    for (; parts.length === 0 || sources.sym(token - 1) === PASTE; token += 2) {
      const parameter = macro.parameterSyms.indexOf(sources.sym(token));
      const edge = parts.length === 0 ? 'last' : 'first';
      parts.push(parameter < 0 ? sources.text(token) : { parameter, edge, expanded: false });
    }
    return parts;
  }

  /** The patterns with the arguments of one invocation filled in. Undefined if those cannot be told apart. */
  private invoked(macro: Macro, pattern: Pattern, name: SourceToken): Pattern[] | undefined {
    const { sources } = this;
    const around = sources.macroAt(name);
    const pieces = splitAtCommas(name + 2, (around?.bodyEnd ?? sources.lexedAt(name).end) - 1, sources);
    let patterns: Pattern[] = [[]];
    for (const part of pattern) {
      let choices: Pattern[] = [[part]];
      if (typeof part !== 'string') {
        const isRest = macro.variadic && part.parameter === macro.parameterSyms.length - 1;
        const piece = isRest && part.edge === 'last' ? pieces.at(-1) : pieces[part.parameter];
        // One `__VA_ARGS__` may bring several arguments.
        if (!piece && around?.variadic) return undefined;
        choices = piece && piece.first <= piece.last ? this.valuesAt(piece[part.edge], part, new Set()) : [[]];
      }
      patterns = patterns.flatMap((before) => choices.map((choice) => [...before, ...choice]));
      if (patterns.length > MAX_CHOICES) return undefined;
    }
    return patterns;
  }

  /** What the token at the edge of an argument may have become when it is pasted. */
  private valuesAt(token: SourceToken, part: Exclude<Part, string>, active: ReadonlySet<string>): Pattern[] {
    const { sources } = this;
    const around = sources.macroAt(token);
    const isPasted = sources.sym(token - 1) === PASTE || sources.sym(token + 1) === PASTE;
    if (around && isPasted) return [this.chainAt(token, around), ...(part.expanded ? [[WORDS]] : [])];
    const parameter = around?.parameterSyms.indexOf(sources.sym(token)) ?? -1;
    if (parameter >= 0) return [[{ parameter, edge: part.edge, expanded: true }]];
    const word = sources.text(token);
    if (!part.expanded || active.has(word)) return [[word]];
    if (sources.sym(token) === CLOSE) return [[WORDS]];
    if (this.outside.isSetting(word)) return [[ANYTHING]];
    const macros = sources.definitionsOf(word);
    const inner = new Set([...active, word]);
    const valuesOf = ({ parameters, bodyStart, bodyEnd }: Macro): Pattern[] => {
      if (parameters || active.size > MAX_PARTS) return [[WORDS]];
      return bodyStart === bodyEnd ? [[]] : this.valuesAt(part.edge === 'first' ? bodyStart : bodyEnd - 1, part, inner);
    };
    return [[word], ...macros.flatMap(valuesOf)];
  }
}
