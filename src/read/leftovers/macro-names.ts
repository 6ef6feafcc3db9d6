/** Tells whether every use of a macro is a token of the project's C files, so that a use can be given another name. */
import { cached } from '../../base/collections.js';
import type { Definition } from '../../c/lex/definition.js';
import { EXPANDED, READ } from '../../c/lex/lexer.js';
import { calleeOf } from '../../c/outline/calls.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import { OPEN } from '../../c/lex/symbols.js';
import type { Paste } from '../relevance/pastes.js';
import type { Run } from '../passes/run.js';

export class MacroNames {
  private foreignWords: ReadonlySet<string> | undefined;
  private readonly users = new Map<Definition, ReadonlySet<string>>();

  constructor(private readonly run: Pick<Run, 'sources' | 'text' | 'relevance'>) {}

  areAllSpelled(name: string): boolean {
    const { sources, relevance } = this.run;
    const isOtherThing = (token: SourceToken): boolean => (sources.tokens.flags[token]! & (READ | EXPANDED)) === READ;
    return (
      !(this.foreignWords ??= this.readForeignWords()).has(name) &&
      !sources.occurrencesOf(name).some((token) => !sources.inDirective(token) && isOtherThing(token)) &&
      !relevance.pastes.fitting(sources.symbols.find(name)).some((paste) => this.makes(paste, name))
    );
  }

  /** The names of the project's macros in text that is never edited. */
  private readForeignWords(): Set<string> {
    const { sources } = this.run;
    const { project, tracked } = this.run.text;
    const words = new Set<string>();
    for (const { file, first, end } of sources.files)
      if (!file.owned)
        for (const sym of new Set(sources.tokens.syms.subarray(first, end))) words.add(sources.spelling(sym));
    const types = tracked.map((sym) => sources.spelling(sym));
    const textOf = (path: string): string => project.read(path)?.text ?? '';
    const holdingC = project.textFiles.filter((path) => /#(?<=^[ \t]*#)[ \t]*include\b/m.test(project.peek(path)));
    for (const text of [...project.otherFiles, ...project.excluded, ...holdingC].map(textOf)) {
      // A file that names a tracked type is listed, and needs work by hand in any case.
      if (!types.some((type) => text.includes(type))) for (const word of text.match(/\w+/g) ?? []) words.add(word);
    }
    return words;
  }

  /** Whether the arguments that the project passes can make the paste give this name. */
  private makes(paste: Paste, name: string): boolean {
    const middle = name.slice(paste.prefix.length, name.length - paste.suffix.length);
    const isPassed = (part: string): boolean => this.isPassedTo(paste.macro, part);
    if (paste.simple) return isPassed(middle);
    const cuts = Array.from(middle, (_, i) => i).slice(1);
    return cuts.some((i) => isPassed(middle.slice(0, i))) && cuts.some((i) => isPassed(middle.slice(i)));
  }

  /** Whether the word may become an argument of the macro, by way of others or as what a macro expands to. */
  private isPassedTo(macro: Definition, word: string): boolean {
    const { sources } = this.run;
    const users = this.usersOf(macro);
    const isHandedOn = sources
      .occurrencesOf(macro.name)
      .some((token) => sources.sym(token + 1) !== OPEN && sources.text(token - 1) !== 'undef');
    return sources.occurrencesOf(word).some((token) => {
      const around = sources.macroAt(token);
      if (around && around.bodyEnd === around.bodyStart + 1 && users.size > 1) return token === around.bodyStart;
      const callee = calleeOf(token, sources);
      return (
        callee !== undefined && (users.has(callee) || (isHandedOn && around?.parameters?.includes(callee) === true))
      );
    });
  }

  /** The macro's own name, and those of the macros that lead to it. */
  private usersOf(macro: Definition): ReadonlySet<string> {
    const { sources } = this.run;
    return cached(this.users, macro, () => {
      const names = new Set([macro.name]);
      for (const name of names)
        for (const token of sources.occurrencesOf(name)) names.add(sources.macroAt(token)?.name ?? name);
      return names;
    });
  }
}
