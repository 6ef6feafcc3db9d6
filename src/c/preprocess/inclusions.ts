/** The files that one unit enters, and how each was found. */
import type { Options, Project } from '../../project/model.js';
import type { LexedFile } from '../lex/directives.js';
import { type HeaderName, type Search, SearchPath } from './includes.js';
import { LIMITS, LimitExceeded } from '../lex/limits.js';
import type { SourceToken } from '../lex/provenance.js';
import { type FrameRecord, INCLUSION } from '../macros/records.js';
import type { Workspace } from './workspace.js';

export interface Entered {
  readonly lexed: LexedFile;
  /** The `#` that included it, or else 0. */
  readonly hash: SourceToken;
}

export interface Inclusion extends Entered {
  readonly frame: FrameRecord;
  /** As in `Found`. */
  readonly folder: number;
  /** Where to go on, while another file is read. */
  resumeAt: SourceToken;
  /** The next directive. */
  cursor: number;
  /** What `#line` has set: the number of the line after a token, and the string for `__FILE__`. */
  renumbered: { readonly after: SourceToken; readonly line: number } | undefined;
  name: string | undefined;
}

/** Told of each header, so that it may supply a cached result instead. */
export interface HeaderWatcher {
  /**
   * True if it has done all that the header would. If not, the header is read, and then `left` is called.
   * `diverted` says that its text is not put out as it stands: it goes into a macro's arguments, or is dropped.
   */
  replays(header: Entered, folder: number, diverted: boolean): boolean;
  left(): void;
}

export class Inclusions {
  readonly path: SearchPath;
  /** The files entered, each with the `#` that first included it. */
  readonly entered = new Map<LexedFile, SourceToken>();
  /** Every inclusion and every search so far, in order. */
  readonly all: Entered[] = [];
  readonly searches: Search[] = [];
  readonly stack: Inclusion[] = [];
  /** How many tokens the files entered so far have, each counted once. */
  written = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
    options: Options,
  ) {
    this.path = SearchPath.of(options);
  }

  /** Looks for a header that the present file names, or with `next` for the one after itself. */
  search(header: HeaderName, next: boolean): Search {
    const { lexed, folder } = this.stack.at(-1)!;
    const [includer, after] = [lexed.file.path, next ? folder : -1];
    const found = this.path.find(this.project, header, includer, after);
    this.searches.push({ path: this.path, header, includer, after, found });
    return this.searches.at(-1)!;
  }

  /** Whether the file has been entered, and left again. */
  hasPassed(lexed: LexedFile): boolean {
    return this.entered.has(lexed) && !this.stack.some((each) => each.lexed === lexed);
  }

  enter(lexed: LexedFile, folder: number, hash: SourceToken): Inclusion {
    const { records, sources } = this.workspace;
    if (this.stack.length >= LIMITS.includeDepth)
      throw new LimitExceeded(`includes nest more than ${LIMITS.includeDepth} deep`, hash);
    this.count({ lexed, hash });
    const frame = records.addFrame(INCLUSION, hash, lexed.first, 0, ++sources.instances);
    this.stack.push({ lexed, hash, frame, folder, resumeAt: 0, cursor: 0, renumbered: undefined, name: undefined });
    return this.stack.at(-1)!;
  }

  count(entered: Entered): void {
    const { lexed, hash } = entered;
    if (this.all.push(entered) > LIMITS.inclusionsPerUnit)
      throw new LimitExceeded(`more than ${LIMITS.inclusionsPerUnit} files are included`, hash);
    if (this.entered.has(lexed)) return;
    this.entered.set(lexed, hash);
    this.written += lexed.end - lexed.first;
    if (this.written > LIMITS.unitSize)
      throw new LimitExceeded(`the unit has more than ${LIMITS.unitSize} tokens`, hash || lexed.first);
  }
}
