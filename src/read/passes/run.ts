/** The parts that the steps of one reading consult. Each owns its state, and a step names those that it needs. */
import type { SourceStore } from '../../c/lex/sources.js';
import type { Relevance } from '../relevance/marks.js';
import type { ProjectText } from '../text.js';
import type { Coverage } from './coverage.js';
import type { Findings } from './findings.js';
import type { KnownNames } from './lender.js';

export interface Run {
  readonly sources: SourceStore;
  readonly text: ProjectText;
  /** What each name has to do with the tracked types. */
  readonly relevance: Relevance;
  /** Which files, arms and tokens the passes have read. */
  readonly coverage: Coverage;
  /** The sites and declarations that they have found. */
  readonly findings: Findings;
  /** What a pass may borrow from the earlier ones. */
  readonly known: KnownNames;
}
