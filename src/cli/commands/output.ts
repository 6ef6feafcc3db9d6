/** Standard output carries the chosen format; standard error is for people, whatever the format. */
import { existsSync, readdirSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { failure, finding } from '../../run/api/diagnostics.js';
import { inspect, patch, type Diagnostic, type Listing, type Plan } from '../../index.js';
import { SETTINGS_FILE } from '../../project/files/own-files.js';
import { kindOf } from '../../base/system/paths.js';
import { briefLines, type Told } from '../report/brief.js';
import { diffLines } from '../report/diff.js';
import { github } from '../report/github.js';
import { listingJson, planJson } from '../report/json.js';
import { sarif } from '../report/sarif.js';
import { tableLines } from '../report/table.js';
import { asText, colorsFor } from '../report/text.js';
import type { Format, Settings } from './settings.js';

export const EXIT = { done: 0, refused: 1, failed: 2, interrupted: 130 } as const;

const { stdout, stderr } = process;
const NO_PLAN = {
  root: '',
  ok: false,
  files: [],
  sources: {},
  types: [],
  mixes: [],
  retyped: [],
  markedMixes: [],
  unanalysed: [],
};

const columnsOf = (stream: NodeJS.WriteStream) =>
  stream.isTTY && stream.columns ? Math.max(40, stream.columns) : Infinity;

let printed: Promise<NodeJS.ErrnoException | null | undefined> | undefined;

/** Node crashes on a stream error that has no listener. `flush` reports those that matter. */
export function watchStreams(): void {
  for (const stream of [stdout, stderr]) stream.on('error', () => {});
}

/** Each run prints one document. */
function print(data: string | Uint8Array): void {
  if (data.length > 0) printed ??= new Promise((resolve) => stdout.write(data, resolve));
}

/** Waits until the reader has the whole output, or has closed the pipe. */
export async function flush(): Promise<void> {
  const error = await printed;
  if (error && error.code !== 'EPIPE')
    throw failure('cannot-print', `cannot write to standard output: ${error.message}`);
}

/** Prints the diagnostics and the summary. Call it once in a run, so that they share one screen. */
export function tell(told: Told, verbose = false): void {
  const lines = briefLines(told, { colors: colorsFor(stderr), width: columnsOf(stderr), verbose });
  if (lines.length === 0) return;
  // A pipe takes a long document in pieces, and may be the same for both streams.
  if (printed) void printed.then(() => stderr.write(asText(lines)));
  else stderr.write(asText(lines));
}

/** SARIF needs a file for each result. For those about the whole run, picks strongify.json, or else a source. */
function anchorAmong(paths: readonly string[]): string {
  const known = [SETTINGS_FILE, ...paths.filter((path) => !isAbsolute(path))].find((path) => existsSync(path));
  const names = known ? [] : readdirSync('.').filter((name) => kindOf(name) === 'file');
  return known ?? names.find((name) => /\.[ch]$|^README/.test(name)) ?? names[0] ?? SETTINGS_FILE;
}

function annotations(format: 'sarif' | 'github', diagnostics: readonly Diagnostic[], paths: readonly string[]): string {
  const places = diagnostics.flatMap(({ location }) => location?.path ?? []);
  return format === 'github' ? github(diagnostics) : sarif(diagnostics, anchorAmong([...paths, ...places]));
}

/** Returns diagnostics about the output itself, such as that a patch is binary. */
export function printPlan(plan: Plan, format: Format, written: boolean): readonly Diagnostic[] {
  if (format === 'json') print(planJson(plan, inspect(plan), written));
  else if (format !== 'diff') {
    const unanalysed = plan.unanalysed.map(({ reason, location }) => finding('not-analysed', reason, location));
    const paths = plan.types.flatMap(({ files }) => files);
    print(annotations(format, [...plan.diagnostics, ...unanalysed], paths));
  } else if (written) return [];
  else if (stdout.isTTY) print(asText(diffLines(inspect(plan), colorsFor(stdout))));
  else {
    const { bytes, diagnostics } = patch(plan);
    print(bytes);
    return diagnostics;
  }
  return [];
}

export const printPaths = (paths: readonly string[]): void => print(asText(paths));

export function printListing(listing: Listing, format: Format): void {
  const paths = listing.typedefs.map(({ location }) => location.path);
  if (format === 'json') print(listingJson(listing));
  else if (format !== 'diff') print(annotations(format, listing.diagnostics, paths));
  else if (listing.typedefs.length > 0) {
    const [heading, ...rows] = tableLines(listing.typedefs, columnsOf(stdout));
    const { bold, dim } = colorsFor(stdout);
    print(asText([bold(heading), ...rows.map((row, i) => (listing.typedefs[i]!.widthAlias ? dim(row) : row))]));
  }
}

/** A program that reads the output still gets a whole document, with the reason in it. */
export function printFailure(
  diagnostics: readonly Diagnostic[],
  command: 'list' | 'migrate',
  { format = 'diff', verbose }: Settings,
): void {
  tell({ diagnostics }, verbose);
  if (command === 'list') printListing({ typedefs: [], diagnostics }, format);
  else printPlan({ ...NO_PLAN, diagnostics }, format, false);
}
