import { ArmSet } from '../../c/lex/arm-set.js';
import type { Definition } from '../../c/lex/definition.js';
import type { LexedFile } from '../../c/lex/directives.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { Rank } from '../../c/syntax/reading.js';
import type { Options, Unit } from '../../project/model.js';
import type { Reach } from '../relevance/reach.js';
import { Dependencies } from './dependencies.js';
import { Uses } from './uses.js';

/** A unit, or a file that is read alone because no unit includes it, with what its passes have found. */
export class Job {
  /** Whether its primary pass has been made. */
  done = false;
  /** The arms that the primary pass took, and the `Definition.id` of each macro in force at its end. */
  readonly taken = new ArmSet();
  baseline: Int32Array = new Int32Array(0);
  /** `basesOf` the primary pass. */
  bases = '';
  /** The files that the primary pass entered. */
  readonly entered = new Set<LexedFile>();
  /** The `{` of each body that the primary pass left out as irrelevant. */
  leftOut: SourceToken[] = [];
  readonly uses = new Uses();
  readonly dependencies = new Dependencies();
  /** For a header that another configuration includes through a macro, the name in that macro's definition. */
  readonly namedBy = new Map<LexedFile, SourceToken>();
  /** The macros that it borrows from the rest of the project, because some header is missing. */
  standIns: ReadonlyMap<Sym, Definition> | undefined;

  constructor(
    readonly main: LexedFile,
    readonly options: Options,
    readonly reach: Reach,
    /** It falls to `SALVAGED` if the job is found to have errors, unless a database lists it. */
    public rank: Rank,
    /** Undefined for a file that is read alone. */
    readonly unit: Unit | undefined,
  ) {}
}
