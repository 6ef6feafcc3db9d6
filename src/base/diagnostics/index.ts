import { check } from './check.js';
import type { Severity } from './entry.js';
import { generate } from './generate.js';
import { merge } from './merge.js';
import { migration } from './migration.js';
import { preprocess } from './preprocess.js';
import { project } from './project.js';
import { usage } from './usage.js';
import { verify } from './verify.js';
import { write } from './write.js';

export const catalogue = {
  ...usage,
  ...project,
  ...preprocess,
  ...check,
  ...generate,
  ...migration,
  ...merge,
  ...verify,
  ...write,
};

export type DiagnosticId = keyof typeof catalogue;

/** An offset into a file's text, whatever `#line` says. */
export interface Place {
  readonly file: { readonly path: string; readonly display: string; readonly text: string };
  readonly offset: number;
}

export interface Diagnostic {
  readonly id: DiagnosticId;
  readonly severity: Severity;
  readonly message: string;
  readonly place?: Place | undefined;
  /** Further places, such as the chain of macro expansions. */
  readonly related?: readonly { readonly place: Place; readonly message: string }[];
  /** The migrated types it concerns; absent when it concerns the whole run. */
  readonly types?: readonly string[];
}

export function diagnostic(
  id: DiagnosticId,
  message: string,
  place?: Place,
  more: Partial<Pick<Diagnostic, 'severity' | 'related' | 'types'>> = {},
): Diagnostic {
  return { id, severity: catalogue[id].severity, message, place, ...more };
}

/** Wrong usage or environment, which ends the run with exit 2. */
export class Failure extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export const isError = ({ severity }: { readonly severity: string }): boolean => severity === 'error';
