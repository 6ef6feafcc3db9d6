/** `--format sarif`: SARIF 2.1.0, which code-scanning services read. */
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import manifest from '../../package.json' with { type: 'json' };
import type { Diagnostic, Location } from '../api/types.js';
import { catalogue, type DiagnosticId } from '../diagnostics/index.js';
import { toJson } from './json.js';

function physicalLocation({ path, line, column }: Location) {
  const artifactLocation = isAbsolute(path)
    ? { uri: pathToFileURL(path).href }
    : { uri: path.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' };
  return { artifactLocation, region: { startLine: line, startColumn: column } };
}

/** Braces mark placeholders in a SARIF message (section 3.11.5). */
const plain = (text: string) => ({ text: text.replace(/[{}]/g, '$&$&') });

function rule(id: string) {
  const { meaning, advice, severity } = catalogue[id as DiagnosticId];
  return { id, fullDescription: plain(meaning), help: plain(advice), defaultConfiguration: { level: severity } };
}

export function sarif(diagnostics: readonly Diagnostic[]): string {
  const ids = [...new Set(diagnostics.map(({ id }) => id))].sort();
  const results = diagnostics.map(({ id, severity, message, location, related }) => ({
    ruleId: id,
    ruleIndex: ids.indexOf(id),
    level: severity,
    message: plain(message),
    locations: location ? [{ physicalLocation: physicalLocation(location) }] : [],
    relatedLocations: related.map((note, index) => ({
      id: index,
      message: plain(note.message),
      physicalLocation: physicalLocation(note.location),
    })),
  }));
  const driver = { name: manifest.name, version: manifest.version, rules: ids.map(rule) };
  return toJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, columnKind: 'unicodeCodePoints', results }],
  });
}
