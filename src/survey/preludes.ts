/**
 * Reads a unit's first includes once for all the passes that see them alike, as a precompiled header would.
 *
 *     #define IN_EDITOR
 *     #include "project.h"        a prelude, if another unit with the same flags starts with the same two lines
 *     static int count;
 *
 * Its sites and declarations are kept by the pass that records it. A later pass starts from its macros and its scope.
 */
import { dirname } from 'node:path';
import type { FileScope } from '../check/context.js';
import { type Reading, weightOf } from '../check/reading.js';
import type { Checkpoint } from '../preprocess/checkpoint.js';
import type { Directive, LexedFile } from '../preprocess/directives.js';
import { literalHeaderName } from '../preprocess/includes.js';
import type { Configuration } from '../preprocess/macro-table.js';
import type { SourceStore } from '../preprocess/sources.js';
import { NUMBER } from '../preprocess/symbols.js';
import type { Options } from '../project/model.js';
import type { Job } from './run.js';

export interface Prelude {
  readonly checkpoint: Checkpoint;
  readonly scope: FileScope;
}

/** What a pass is to do about its prelude: start from it, or record it. */
export type Start =
  | { readonly kind: 'resume'; readonly prelude: Prelude }
  | { readonly kind: 'record'; readonly directives: number; keep(prelude: Prelude): void };

/** A prelude that comes up once is not worth recording, and one with errors cannot be. */
const LAST_TRY = 6;

interface Entry {
  /** How many passes have found no prelude here. */
  misses: number;
  prelude?: Prelude;
  /** That of the reading which recorded it. */
  weight: number;
}

/** Some first directives, and the jobs that share them. */
interface Opening {
  readonly directives: number;
  jobs: number;
  /** By sym: whether the headers that they may include spell it. */
  spelled?: Uint8Array;
  /** By configuration. */
  readonly entries: Map<string, Entry>;
}

export class Preludes {
  private readonly byText = new Map<Options, Map<string, Opening>>();
  /** From the shortest. Empty for a job that must be read from its start. */
  private readonly openings = new Map<Job, Opening[]>();

  constructor(private readonly sources: SourceStore) {}

  add(job: Job): void {
    const { main, options } = job;
    if (!this.byText.has(options)) this.byText.set(options, new Map());
    const known = this.byText.get(options)!;
    const openings: Opening[] = [];
    let [text, next] = [dirname(main.file.path), main.first];
    for (const directive of main.directives) {
      if (directive.hash !== next || !this.isShareable(directive)) break;
      next = directive.end;
      text += `\n${main.file.text.slice(this.sources.start(directive.hash + 1), this.sources.end(next - 1))}`;
      if (!directive.includes) continue;
      if (!known.has(text)) known.set(text, { directives: directive.index + 1, jobs: 0, entries: new Map() });
      known.get(text)!.jobs++;
      openings.push(known.get(text)!);
    }
    this.openings.set(job, openings);
  }

  startFor(job: Job, configuration: Configuration | undefined, reading: Reading): Start | undefined {
    const openings = this.openings.get(job) ?? [];
    // One more header is not worth the many units that would no longer share it.
    const opening = openings.findLast(({ jobs }) => jobs > 1 && jobs * 4 > Math.min(openings[0]!.jobs, 16));
    if (!opening) return undefined;
    const key = configuration ? this.keyOf(configuration, job, opening) : '';
    const { entries, directives } = opening;
    if (!entries.has(key)) entries.set(key, { misses: 0, weight: 0 });
    const [entry, weight] = [entries.get(key)!, weightOf(reading)];
    const { prelude } = entry;
    if (prelude && entry.weight >= weight)
      return prelude.checkpoint.entered.has(job.main) ? undefined : { kind: 'resume', prelude };
    if (++entry.misses === 1 || entry.misses > LAST_TRY) return undefined;
    return { kind: 'record', directives, keep: (recorded) => void Object.assign(entry, { prelude: recorded, weight }) };
  }

  /** For a job that completes a struct which its prelude left open, and so would change it for the others. */
  withdraw(job: Job): void {
    this.openings.delete(job);
  }

  /** A macro that a header may expand must have no body that could need an edit. */
  private isShareable({ kind, operand, end, definition }: Directive): boolean {
    const { sources } = this;
    if (kind === 'include') return operand < end && literalHeaderName(sources, operand) !== undefined;
    if (!definition || definition.parameters) return false;
    return end === operand + 1 || (end === operand + 2 && sources.symbols.kinds[sources.sym(end - 1)] === NUMBER);
  }

  /** Leaves out what only the rest of the unit can notice. */
  private keyOf({ pins, standIns, forced }: Configuration, job: Job, opening: Opening): string {
    const { sources } = this;
    const spelled = (opening.spelled ??= this.spelledBefore(job, opening));
    const isInMain = ({ hash }: Directive): boolean => hash >= job.main.first && hash < job.main.end;
    const parts = [...forced].flatMap((arm) => (isInMain(arm) ? [] : `#${arm.hash}`));
    for (const [sym, pin] of pins) if (spelled[sym] !== 0) parts.push(`${sym}=${pin}`);
    for (const [sym, { id, standIn, bodyStart }] of standIns)
      if (spelled[sym] !== 0) parts.push(`${sym}:${standIn ? sources.text(bodyStart) : `@${id}`}`);
    return parts.sort().join();
  }

  private spelledBefore({ main, reach }: Job, { directives }: Opening): Uint8Array {
    const { sources } = this;
    const ndebug = sources.intern('NDEBUG');
    const spelled = new Uint8Array(sources.symbols.spellings.length);
    const mark = ({ first, end }: Pick<LexedFile, 'first' | 'end'>): void => {
      for (const sym of sources.tokens.syms.subarray(first, end)) spelled[sym] = 1;
    };
    for (const lexed of reach.files.keys()) if (lexed !== main) mark(lexed);
    mark({ first: main.first, end: main.directives[directives - 1]!.end });
    spelled[ndebug] = 1;
    return spelled;
  }
}
