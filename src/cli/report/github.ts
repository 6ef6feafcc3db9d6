/** `--format github`: workflow commands, which GitHub Actions shows as annotations. */
import type { Diagnostic } from '../../run/api/types.js';
import { placeOf } from './diagnostics.js';
import { asText, visible } from './text.js';

const COMMANDS = { error: 'error', warning: 'warning', note: 'notice' };

const escapeData = (text: string) => visible(text.replace(/[%\r\n]/g, encodeURIComponent));
const escapeProperty = (text: string) => escapeData(text).replace(/[:,]/g, encodeURIComponent);

function annotation({ id, severity, message, location, related, advice }: Diagnostic): string {
  const properties = {
    ...(location && { file: location.path, line: location.line, col: location.column }),
    title: `strongify: ${id}`,
  };
  const list = Object.entries(properties).map(([key, value]) => `${key}=${escapeProperty(String(value))}`);
  const body = [message, ...related.map((note) => `${placeOf(note.location)}: ${note.message}`), advice];
  return `::${COMMANDS[severity]} ${list.join(',')}::${escapeData(body.join('\n'))}`;
}

export const github = (diagnostics: readonly Diagnostic[]): string => asText(diagnostics.map(annotation));
