/** A project that has not been configured lacks headers. That is one cause, so it is said once, and first. */
import { basename } from 'node:path';
import { diagnostic, type Diagnostic } from '../../base/diagnostics/index.js';
import { someOf } from '../../base/system/paths.js';

/** Replaces the diagnostics for the missing headers named in `unmade` by one, which is an error if any of them was. */
export function withUnconfigured(diagnostics: readonly Diagnostic[], unmade: readonly string[]): Diagnostic[] {
  if (unmade.length === 0) return [...diagnostics];
  const isSymptom = ({ id, message }: Diagnostic): boolean =>
    id === 'missing-header' && unmade.includes(basename(/'(.*?)'/.exec(message)?.[1] ?? ''));
  const refusal = diagnostics.find((found) => isSymptom(found) && found.severity === 'error');
  const message = `the project must be configured first: its build has not yet made ${someOf(unmade)}`;
  return [
    diagnostic('not-configured', message, refusal?.place, { severity: refusal ? 'error' : 'warning' }),
    ...diagnostics.filter((found) => !isSymptom(found)),
  ];
}
