/** `--format sarif`: SARIF 2.1.0, which code-scanning services read. */
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import manifest from '../../../package.json' with { type: 'json' };
import type { Diagnostic, Location } from '../../run/api/types.js';
import { catalogue, type DiagnosticId } from '../../base/diagnostics/index.js';
import { toJson } from './json.js';

function physicalLocation({ path, line, column }: Omit<Location, 'excerpt'>) {
  const artifactLocation = isAbsolute(path)
    ? { uri: pathToFileURL(path).href }
    : { uri: path.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' };
  return { artifactLocation, region: { startLine: line, startColumn: column } };
}

/** Braces mark placeholders in a SARIF message (section 3.11.5). */
const plain = (text: string) => ({ text: text.replace(/[{}]/g, '$&$&') });

function rule(id: string) {
  const { meaning, advice, severity } = catalogue[id as DiagnosticId];
  return {
    id,
    shortDescription: plain(meaning.replace(/(?<=\.) [A-Z].*/s, '')),
    fullDescription: plain(meaning),
    help: plain(advice),
    defaultConfiguration: { level: severity },
  };
}

/** GitHub refuses a run with more results than this. */
const MAX_RESULTS = 25_000;
const LEVELS = ['error', 'warning', 'note'];

const isInProject = (location: Location | undefined): location is Location =>
  location !== undefined && !isAbsolute(location.path) && !location.path.startsWith('<');

/**
 * Code scanning wants each result at a file of the repository. One that has no such place goes to the start of the
 * file that `anchor` names, and keeps its own as a related location.
 */
export function sarif(all: readonly Diagnostic[], anchor: string): string {
  const gravest = () => LEVELS.flatMap((level) => all.filter(({ severity }) => severity === level));
  const diagnostics = all.length > MAX_RESULTS ? gravest().slice(0, MAX_RESULTS) : all;
  const ids = [...new Set(diagnostics.map(({ id }) => id))].sort();
  const results = diagnostics.map(({ id, severity, message, location, related }) => {
    const place = [location, ...related.map((note) => note.location)].find(isInProject);
    const notes = location && location !== place ? [{ message, location }, ...related] : related;
    return {
      ruleId: id,
      ruleIndex: ids.indexOf(id),
      level: severity,
      message: plain(message),
      locations: [{ physicalLocation: physicalLocation(place ?? { path: anchor, line: 1, column: 1 }) }],
      relatedLocations: notes.map((note, index) => ({
        id: index,
        message: plain(note.message),
        physicalLocation: physicalLocation(note.location),
      })),
    };
  });
  const driver = { name: manifest.name, version: manifest.version, rules: ids.map(rule) };
  return toJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, columnKind: 'unicodeCodePoints', results }],
  });
}
