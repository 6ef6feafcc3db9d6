/**
 * What a call may read and change, through every function and macro that it reaches. Most of those never touch the
 * type and are never preprocessed, so this goes by the outline, and assumes the worst where that does not tell.
 */
import { cached } from '../../base/collections.js';
import { Vocabulary } from '../../c/grammar/words.js';
import type { Macro } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { Outline, type Use } from '../../c/outline/index.js';
import { Addresses } from './addresses.js';
import { type Reach, reachOf } from './library.js';

/** Besides these, an object is known by its name: `total`, or `.count` for that member of any struct. */
export const ANYTHING = '?';
export const POINTED_TO = '*';
export const SOME_MEMBER = '.';
/** What the C library keeps to itself. */
export const LIBRARY = '#';

/** What a function or macro does. */
export class Summary {
  /** Whether it reads more than its own variables. */
  reads = false;
  readonly writes = new Set<string>();
  /** The functions and macros that it names. */
  readonly callees = new Set<string>();
}

export class CallGraph {
  readonly outline: Outline;
  readonly addresses: Addresses;
  private readonly own = new Map<string, Summary>();
  private readonly whole = new Map<string, Summary>();
  private readonly reaches = new Map<string, Reach | undefined>();

  /** `isGenerated` knows the functions of earlier runs' blocks, which only compute. */
  constructor(
    sources: SourceStore,
    private readonly isGenerated: (name: string) => boolean,
  ) {
    this.outline = Outline.of(sources);
    this.addresses = new Addresses(this.outline);
  }

  ofCall(name: string): Summary {
    return cached(this.whole, name, () => this.closure(this.addCall(name, new Summary())));
  }

  ofUses(uses: readonly Use[]): Summary {
    const summary = new Summary();
    for (const use of uses) this.add(use, summary);
    return this.closure(summary);
  }

  /** Undefined unless it is a known function of the C library, which the project does not define for itself. */
  reachOfLibrary(name: string): Reach | undefined {
    const { outline } = this;
    const { sources } = outline;
    const isOurs = (): boolean =>
      outline.functionsNamed(sources.intern(name)).some(({ last }) => sources.file(last).owned) ||
      sources.definitionsOf(name).some(({ file }) => file.owned);
    if (!this.reaches.has(name)) {
      const reach = reachOf(name, sources);
      this.reaches.set(name, reach && !isOurs() ? reach : undefined);
    }
    return this.reaches.get(name);
  }

  /** Whether a pointer may lead to `total` or `.count`. */
  isPointedTo(object: string): boolean {
    return /[^.*!#]/.test(object) && this.addresses.isTaken(object.replace(SOME_MEMBER, ''));
  }

  /** All that a store into `total` or `.count` changes. */
  changedWith(object: string): string[] {
    const own = object.startsWith(SOME_MEMBER) ? [object, SOME_MEMBER] : [object];
    return this.isPointedTo(object) ? [...own, POINTED_TO] : own;
  }

  /** `reached` grows, up to all functions. It stops at one that may do anything, which in a large program is soon. */
  private closure(start: Summary): Summary {
    const total = new Summary();
    const reached = new Set<Summary | string>([start]);
    for (const next of reached) {
      const { reads, writes, callees } =
        typeof next === 'string' ? (this.whole.get(next) ?? this.ownSummary(next)) : next;
      total.reads ||= reads;
      for (const object of writes) total.writes.add(object);
      if (writes.has(ANYTHING)) return Object.assign(total, { reads: true });
      for (const name of callees) reached.add(name);
    }
    for (const object of [...total.writes].flatMap((stored) => this.changedWith(stored))) total.writes.add(object);
    return total;
  }

  private ownSummary(name: string): Summary {
    if (this.own.has(name)) return this.own.get(name)!;
    const summary = new Summary();
    this.own.set(name, summary);
    if (this.isGenerated(name)) return summary;
    const { outline } = this;
    const { sources } = outline;
    const functions = outline.functionsNamed(sources.intern(name));
    const macros = sources.definitionsOf(name);
    const reach = this.reachOfLibrary(name);
    if (reach) {
      summary.reads = reach !== 'computes';
      if (reach !== 'computes' && reach !== 'reads') summary.writes.add(reach === 'own-state' ? LIBRARY : POINTED_TO);
      return summary;
    }
    for (const use of functions.flatMap((piece) => outline.usesOfFunction(piece))) this.add(use, summary);
    for (const use of macros.flatMap((macro) => outline.usesOfMacro(macro))) this.add(use, summary);
    for (const { parameters, bodyStart, bodyEnd } of macros) {
      // It may stand for a function's name, as in `#define now clock_now`.
      const { kind, text } = Vocabulary.of(sources).word(sources.sym(bodyStart));
      const isAlias = !parameters?.length && bodyEnd === bodyStart + 1 && kind === 'identifier';
      if (isAlias && /[a-z]/.test(text)) this.addCall(text, summary);
    }
    // With `#define f(x) f(x, 0)` and no body for `f`, the function comes from outside.
    if (functions.length === 0 && (macros.length === 0 || summary.callees.has(name))) summary.writes.add(ANYTHING);
    return summary;
  }

  private add({ kind, refers, name }: Use, summary: Summary): void {
    if (kind === 'address' || (refers === 'local' && kind !== 'call')) return;
    // A macro has a summary of its own, and its arguments are read where it is invoked.
    if (kind === 'read') summary.reads ||= name === '##' || (refers !== 'macro' && refers !== 'parameter');
    else if (kind === 'macro') summary.callees.add(name);
    else if (kind === 'call' && (refers === 'global' || refers === 'macro')) this.addCall(name, summary);
    else if (kind !== 'write' || refers === 'macro') summary.writes.add(ANYTHING);
    else summary.writes.add(refers === 'global' ? name : refers === 'member' ? `.${name}` : POINTED_TO);
  }

  /** With `#define tick (*hook)` or `#define tick ops->tick`, `tick()` goes through a pointer. */
  private addCall(name: string, summary: Summary): Summary {
    const isIndirect = ({ parameters, bodyStart, bodyEnd }: Macro): boolean => !parameters && bodyEnd > bodyStart + 1;
    if (this.outline.sources.definitionsOf(name).some(isIndirect)) summary.writes.add(ANYTHING);
    summary.callees.add(name);
    return summary;
  }
}
